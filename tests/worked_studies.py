"""Studies whose runs are made up, on fronts small enough to work by hand."""

import numpy as np

import upmsp
from upmsp.experiments.design import Design, Entrant, Part
from upmsp.experiments.folder import Record

EXAMPLE = upmsp.paper_example()
LEFT, RIGHT, POOR, IDEAL = (10, 40), (20, 0), (20, 40), (5, 0)


def record(*points, **more):
    return Record(np.array(points, float), **more)


def study_of(runs, instances=1, reference="known", parts=None):
    """`runs` gives each algorithm's one point for each seed, the same on every instance."""
    parts = [Part(name, places, range(instances)) for name, places in (parts or {"p": range(len(runs))}).items()]
    entrants, seeds = [Entrant(name, name) for name in runs], range(len(next(iter(runs.values()))))
    design = Design("study", [EXAMPLE] * instances, entrants, parts, seeds, 0, reference=reference)
    return design, {task: record(list(runs.values())[task.entrant][task.seed]) for task in design.tasks()}
