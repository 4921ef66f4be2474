"""One short, cool anneal that makes schedules of a draft: a place for every job, which may break a few rules."""

from collections.abc import Sequence

import numpy as np

from upmsp.heuristics.annealing.candidates import Detours
from upmsp.heuristics.annealing.greedy import Guess
from upmsp.heuristics.annealing.planner import Planner, Recipe
from upmsp.heuristics.annealing.rows import schedule_of
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.runtime.run import Run


def mended(
    instance: Instance,
    places: Sequence[tuple[int, int, int]],
    cap: int,
    moves: int,
    run: Run,
    recipe: Recipe,
    detours: Detours | None = None,
) -> list[Schedule]:
    """The front that it passes through while it presses the makespan to the cap. `places` are as in `from_places`."""
    jobs, machines, windows = np.transpose(places)
    row = np.concatenate([[cap, 0], jobs, windows * instance.machine_count + machines], dtype=np.int64)
    task = Planner(instance, [], Guess(row, 0), run, recipe, detours).mending(moves, cap)
    task.finish(run)
    return [schedule_of(instance, row) for row in task.front]
