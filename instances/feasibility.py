"""Finds the jobs that can run nowhere, before any solver looks for a schedule."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import NoScheduleError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints, Ticks, fits_alone
from upmsp.instances.windows import last_window, spans, window_at

Margins = Callable[[int], Ints]
"""For a machine, three rows by job: the time that goes before it in window 0, before it in others, and after it."""


def require_room_for_every_job(instance: Instance) -> None:
    """Raise NoScheduleError for a job that fits no window in time, whichever jobs it is put between."""
    ticks = instance.ticks

    @functools.cache
    def alone(i: int) -> Ints:
        return _unbanned(np.array([ticks.initial[i], ticks.setup[i, 0], ticks.setup[i, :, 0]]))

    @functools.cache
    def with_others(i: int) -> Ints:
        heads = [_distances(ticks, i, ticks.setup[i], opening) for opening in (ticks.initial[i], ticks.setup[i, 0])]
        return np.array([*heads, shortest_tails(ticks, i)])

    for job in np.flatnonzero(~fits_alone(ticks).any(axis=0) | (ticks.deadline < NEVER))[1:].tolist():
        machines = np.flatnonzero(ticks.processing[:, job] < CANNOT).tolist()
        latest = min(ticks.deadline.item(job), NEVER - 1)
        ends = (_soonest_end(ticks, i, job, margins) for margins in (alone, with_others) for i in machines)
        if not any(end <= latest for end in ends):
            reason = _reason(instance, job, machines, with_others)
            raise NoScheduleError(f"no schedule exists: job {instance.job_name(job)} {reason}", proven=True)


def _soonest_end(ticks: Ticks, i: int, job: int, margins: Margins) -> int:
    """When the job ends in the first window that it fits with these margins, or NEVER."""
    (first_head, head, tail), release = margins(i)[:, job], ticks.release.item(i, job)
    b, step = window_at(ticks.windows, i, release), 16
    last = max(b, last_window(ticks.windows, i)) + bool(ticks.windows.period[i])
    while b <= last:
        numbers = np.arange(b, min(b + step, last + 1))
        opens, closes = spans(ticks.windows, i, numbers)
        ends = np.maximum(opens + np.where(numbers, head, first_head), release) + ticks.processing[i, job]
        if (fits := ends + tail * (closes < NEVER) <= closes).any():
            return int(ends[fits.argmax()])
        b, step = b + step, 4 * step
    return NEVER


def _reason(instance: Instance, job: int, machines: list[int], margins: Margins) -> str:
    ticks, time = instance.ticks, instance.time
    if not machines:
        return "fits nowhere, as no machine can run it"
    end, i = min((_soonest_end(ticks, i, job, margins), i) for i in machines)
    if end < NEVER:
        release, duration = ticks.release.item(i, job), ticks.processing.item(i, job)
        missed = f"its deadline of {time(ticks.deadline[job])}; on machine {instance.machine_name(i + 1)}, the soonest,"
        if release and release + duration > ticks.deadline[job]:
            return f"is released too late for {missed} it is released at {time(release)} and takes {time(duration)}"
        return f"cannot meet {missed} it ends at {time(end)} at the earliest"
    # Only bans keep a job out of an endless window.
    needed = {i: int(ticks.processing[i, job] + margins(i)[1:, job].sum()) for i in machines if ticks.window[i] < NEVER}
    if min(needed.values(), default=NEVER) >= NEVER:
        return "fits nowhere, as banned changeovers leave no way to start it, or to reach a stop after it"
    i = min(needed, key=lambda i: needed[i] - ticks.window[i])
    return (
        f"fits nowhere; on machine {instance.machine_name(i + 1)}, the nearest fit, it needs at least "
        f"{time(needed[i])} with its setups and the window is {time(ticks.window[i])}"
    )


def earliest_ends(ticks: Ticks, machine: int) -> Ints:
    """[job]: the soonest after any window opens that the job can end. A detour by other jobs may beat its own setup."""
    opening = np.minimum(ticks.initial[machine], ticks.setup[machine, 0])
    ends: Ints = _distances(ticks, machine, ticks.setup[machine], opening) + ticks.processing[machine]
    return ends


def shortest_tails(ticks: Ticks, machine: int) -> Ints:
    """[job]: the least time from the job's end until the machine is ready for a stop. An endless window needs none."""
    return _distances(ticks, machine, ticks.setup[machine].T, ticks.setup[machine, :, 0])


def _distances(ticks: Ticks, machine: int, setup: NDArray[np.int32], direct: NDArray[np.int32]) -> Ints:
    """Dijkstra from a stop over a dense matrix, paying for the jobs passed through. CANNOT where there is no way."""
    distance = _unbanned(direct)
    distance[0] = 0
    unsettled = np.arange(distance.size) > 0
    for _ in range(distance.size - 1):
        job = np.where(unsettled, distance, CANNOT + 1).argmin()
        unsettled[job] = False
        np.minimum(distance, _unbanned(setup[job]) + (distance[job] + ticks.processing[machine, job]), out=distance)
    return distance


def _unbanned(setups: NDArray[np.int32]) -> Ints:
    return np.where(setups == BANNED, CANNOT, setups.astype(np.int64))
