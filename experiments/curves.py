"""What half of an algorithm's runs reach: in the objectives, and as their budget is spent."""

from collections.abc import Sequence

import numpy as np

from upmsp.experiments.folder import Record
from upmsp.experiments.scores import Yardstick
from upmsp.instances.result import Snapshot
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import union


def median_attainment(fronts: Sequence[Floats]) -> Floats:
    """The best points that at least half of the runs match or beat."""
    return union([_median_of_steps(fronts)])


def median_convergence(runs: Sequence[Record], yardstick: Yardstick, spent: str) -> Floats:
    """Rows of `spent`, which is "seconds" or "evaluations", and the hypervolume that half of the runs have by then."""
    curves = []
    for run in runs:
        end = Snapshot(run.seconds, run.evaluations, tuple(map(tuple, run.front)))
        snapshots = [*(each for each in run.history if each.front and getattr(each, spent) < getattr(end, spent)), end]
        values = yardstick.measure([np.array(each.front, float) for each in snapshots])
        curves.append(
            np.array([[getattr(s, spent), -v["hypervolume"]] for s, v in zip(snapshots, values, strict=True)])
        )
    return _median_of_steps(curves) * [1, -1]


def _median_of_steps(curves: Sequence[Floats]) -> Floats:
    """Each curve falls in steps, and is infinite before its first."""
    places = np.unique(np.vstack(curves)[:, 0])
    heights = [np.append(np.inf, curve[:, 1])[np.searchsorted(curve[:, 0], places, "right")] for curve in curves]
    median = np.sort(heights, axis=0)[(len(curves) - 1) // 2]
    reached = np.isfinite(median)
    return np.column_stack([places[reached], median[reached]])
