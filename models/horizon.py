"""How far into the future a model must look, and at which windows, to lose no Pareto point.

Each limit comes from a move that makes no job end later. Every Pareto point has a schedule with no such move left,
and that schedule keeps all the limits at once.
"""

from collections.abc import Iterable

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints, Ticks
from upmsp.instances.windows import last_window, needed_windows, span, spans
from upmsp.models.symmetry import identical_machines


def horizon(instance: Instance, known: Iterable[Schedule] = ()) -> int:
    """A makespan, in ticks, that no Pareto point exceeds. Known schedules shorten it."""
    ticks = instance.ticks
    latest = max(_last_end(ticks, group[0], len(group)) for group in identical_machines(instance))
    latest = min(latest, int(ticks.deadline[1:].max()))
    for makespan, tardiness in (schedule.pair for schedule in known):
        # A Pareto point with a greater makespan has less tardiness, so none of its jobs is that late.
        in_time = int(latest_ends(ticks, tardiness - 1)[1:].max()) if tardiness else 0
        latest = min(latest, max(makespan, in_time))
    return latest


def latest_ends(ticks: Ticks, most_tardiness: int | None) -> Ints:
    """[job]: when it must have ended, for its deadline and in a schedule with at most that weighted tardiness."""
    if most_tardiness is None:
        return ticks.deadline
    in_time = ticks.due + most_tardiness // np.maximum(ticks.weight, 1)
    return np.where(ticks.weight > 0, np.minimum(in_time, ticks.deadline), ticks.deadline)


def useful_windows(instance: Instance, cap: int, most_tardiness: int | None = None) -> list[Ints]:
    """[machine]: the windows, from 0 and rising, that are enough within that makespan and weighted tardiness."""
    ticks, windows = instance.ticks, []
    latest = np.minimum(latest_ends(ticks, most_tardiness), cap)
    for i, processing in enumerate(ticks.processing):
        last_starts = (latest - processing)[1:]
        numbers = needed_windows(ticks, i, int(last_starts[last_starts >= ticks.release[i, 1:]].max(initial=-1)))
        if most_tardiness is not None and can_close_up(ticks, i):
            numbers = numbers[: _affordable(ticks, i, spans(ticks.windows, i, numbers)[0], most_tardiness)]
        windows.append(numbers)
    return windows


def can_close_up(ticks: Ticks, machine: int) -> bool:
    """Whether the jobs of any window would fit any earlier one and end sooner there, so that no gap can pay."""
    return bool(
        last_window(ticks.windows, machine) == 0
        and ticks.release[machine].max() <= span(ticks.windows, machine, 0)[0]
        and (ticks.initial[machine, 1:] <= ticks.setup[machine, 0, 1:]).all()
    )


def _affordable(ticks: Ticks, machine: int, openings: Ints, most_tardiness: int) -> int:
    """How many windows can each hold a job within the tardiness. At best, later windows hold later due dates."""
    jobs = 1 + np.flatnonzero(ticks.processing[machine, 1:] < CANNOT)
    slack, count = np.sort(ticks.due[jobs] - ticks.processing[machine, jobs]), openings.size
    while count:
        lateness = int(np.maximum(openings[:count] - slack[-count:], 0).sum())
        if int(ticks.weight[jobs].min()) * lateness <= most_tardiness:
            break
        count -= 1
    return count


def _last_end(ticks: Ticks, machine: int, copies: int) -> int:
    """When the last job ends at the latest, on a machine of which there are that many copies."""
    numbers = needed_windows(ticks, machine)
    if not numbers.size:
        return 0
    opens, closes = map(int, span(ticks.windows, machine, numbers.item(-1)))
    if closes < NEVER:
        return closes
    jobs = 1 + np.flatnonzero(ticks.processing[machine, 1:] < CANNOT)
    setups = np.vstack([ticks.setup[machine], ticks.initial[machine]])[:, jobs]
    loads = ticks.processing[machine, jobs] + setups.max(axis=0, where=setups != BANNED, initial=0)
    # Unless that is banned, the last job may as well follow on the copy that is free first.
    sharing = 1 if (setups == BANNED).any() else copies
    longest = int(loads.max())
    return max(opens, int(ticks.release[machine, jobs].max())) + (int(loads.sum()) - longest) // sharing + longest
