"""The best places to break a machine's job sequence for maintenance. Closing a window early can pay."""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import Ints, Ticks
from upmsp.runtime.jit import kernel

_UNREACHED = 1 << 62


def resplit(schedule: Schedule) -> Schedule:
    """The same sequences, split into windows for the least tardiness that keeps within the same makespan."""
    ticks, cap = schedule.instance.ticks, schedule.pair[0]
    layout = [
        best_split(ticks, machine, [job for jobs in windows for job in jobs], cap) or windows
        for machine, windows in enumerate(schedule.machines)
    ]
    split = Schedule(schedule.instance, layout)
    return split if split.pair < schedule.pair else schedule


def best_split(ticks: Ticks, machine: int, sequence: list[int], cap: int) -> list[list[int]]:
    """The sequence's windows of least tardiness with no job ending after `cap`, or none if there is no such split."""
    windows = min(len(sequence), cap // int(ticks.period[machine]) + 1)
    opener = np.zeros((windows, len(sequence) + 1), np.uint16)
    tardiness = np.full((2, len(sequence) + 1), _UNREACHED, np.int64)
    used = _shortest_path(ticks, machine, np.array(sequence, np.int64), cap, tardiness, opener)
    split, stop = [], len(sequence)
    for window in reversed(range(used)):
        first = int(opener[window, stop])
        split.append(sequence[first:stop])
        stop = first
    return split[::-1]


@kernel
def _shortest_path(
    ticks: Ticks, machine: int, sequence: Ints, cap: int, tardiness: Ints, opener: NDArray[np.uint16]
) -> int:
    """Fill `opener[b, k]`, where window b starts if it ends with the first k jobs placed. Returns the windows used."""
    setup, least, used = ticks.setup[machine], _UNREACHED, 0
    tardiness[0, 0] = 0
    for window in range(len(opener)):
        before, after, opens = tardiness[window & 1], tardiness[~window & 1], window * ticks.period[machine]
        for placed in range(after.size):
            after[placed] = _UNREACHED
        for first in range(sequence.size):
            clock, last, total = opens, 0, before[first]
            for position in range(first, sequence.size):
                job = sequence[position]
                clock += setup[last, job] + ticks.processing[machine, job]
                if total >= least or clock > min(cap, opens + ticks.window[machine]):
                    break
                total, last = total + max(0, clock - ticks.due[job]), job
                if clock + setup[job, 0] <= opens + ticks.window[machine] and total < after[position + 1]:
                    after[position + 1], opener[window, position + 1] = total, first
        if after[-1] < least:
            least, used = after[-1], window + 1
    return used
