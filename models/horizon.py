"""How far into the future a model must look to lose no Pareto point.

Closing up an empty window moves later jobs forward and changes nothing else, so every Pareto point has a schedule
in which each machine uses its first windows, with no gaps. All the limits here are for such schedules.
"""

from collections.abc import Iterable

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import CANNOT, NEVER


def horizon(instance: Instance, known: Iterable[Schedule] = ()) -> int:
    """A makespan, in ticks, that no Pareto point exceeds. Known schedules shorten it."""
    latest = _latest_end(instance)
    last_due = int(instance.ticks.due[1:].max())
    for makespan, tardiness in (schedule.pair for schedule in known):
        # A Pareto point with a greater makespan has less tardiness, so none of its jobs is that late.
        latest = min(latest, max(makespan, last_due + tardiness - 1) if tardiness else makespan)
    return latest


def window_counts(instance: Instance, cap: int, most_tardiness: int | None = None) -> list[int]:
    """[machine]: the most windows that it can use in a schedule within that makespan and total tardiness."""
    ticks, counts = instance.ticks, []
    for processing, period in zip(ticks.processing[:, 1:], ticks.period.tolist(), strict=True):
        eligible = processing < CANNOT
        if not eligible.any() or processing.min() > cap:
            counts.append(0)
            continue
        count = min(int(eligible.sum()), (cap - int(processing.min())) // period + 1)
        if most_tardiness is not None:
            # Each window holds a job that ends after it opens. At best, later windows hold later due dates.
            slack = np.sort((ticks.due[1:] - processing)[eligible])
            openings = period * np.arange(count)
            while count and np.maximum(openings[:count] - slack[-count:], 0).sum() > most_tardiness:
                count -= 1
        counts.append(count)
    return counts


def _latest_end(instance: Instance) -> int:
    """When the last job ends at the latest: one job to a window, or without maintenance all on one machine."""
    ticks, latest = instance.ticks, 0
    for i, (window, period) in enumerate(zip(ticks.window.tolist(), ticks.period.tolist(), strict=True)):
        eligible = ticks.processing[i] < CANNOT
        eligible[0] = False
        if window == NEVER:
            latest = max(latest, int((ticks.processing[i] + ticks.setup[i].max(axis=0))[eligible].sum()))
        else:
            latest = max(latest, (int(eligible.sum()) - 1) * period + window)
    return latest
