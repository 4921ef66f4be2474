"""The best places to break a machine's job sequence for its stops. Closing a window early, or skipping it, can pay."""

import numpy as np
from numpy.typing import NDArray

from upmsp.heuristics.annealing.rows import row_of, schedule_of
from upmsp.heuristics.annealing.slots import Slots
from upmsp.heuristics.archive import BODY
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import BANNED, NEVER, Ints, Ticks
from upmsp.runtime.jit import kernel

_UNREACHED = (1 << 63) - 1
_NUMBER, _OPENS, _CLOSES = range(3)


def resplit(schedule: Schedule, slots: Slots) -> Schedule:
    """The same sequences, split into windows for the least tardiness that keeps within the same makespan."""
    instance, cap, row = schedule.instance, schedule.pair[0], row_of(schedule)
    near = slots.near(row, 0) & (slots.opens <= cap)
    order, used = row[BODY:].reshape(2, -1)
    table = np.column_stack([slots.slot // instance.machine_count, slots.opens, slots.closes])
    for machine in range(instance.machine_count):
        own, windows = used % instance.machine_count == machine, table[near & (slots.machine == machine)]
        if len(windows) > 1:
            numbers = best_split(instance.ticks, machine, order[own], windows, cap)
            used[own] = np.array(numbers) * instance.machine_count + machine
    split = schedule_of(instance, row)
    return split if split.pair < schedule.pair else schedule


def best_split(ticks: Ticks, machine: int, sequence: Ints, windows: Ints, cap: int) -> list[int]:
    """Each job's window, for the least tardiness with no job ending after `cap`, or nothing if no split does that.

    A row of `windows` is a window's number, and when it opens and closes.
    """
    opener = np.zeros((len(windows), sequence.size + 1), np.uint16)
    tardiness = np.full(sequence.size + 1, _UNREACHED, np.int64)
    _shortest_path(ticks, machine, sequence, windows, cap, tardiness, opener)
    if tardiness[-1] == _UNREACHED:
        return []
    numbers, stop = [], sequence.size
    for window in reversed(range(len(windows))):
        if first := int(opener[window, stop]):
            numbers += [int(windows[window, _NUMBER])] * (stop - first + 1)
            stop = first - 1
    return numbers[::-1]


@kernel
def _shortest_path(
    ticks: Ticks, machine: int, sequence: Ints, windows: Ints, cap: int, tardiness: Ints, opener: NDArray[np.uint16]
) -> None:
    """Lower `tardiness[k]`, the least with the first k jobs placed, window by window.

    `opener[b, k]` is the place, from 1, of the job that then opens window b, or 0 if that is left empty.
    """
    tardiness[0] = 0
    for window in range(len(windows)):
        closes = windows[window, _CLOSES]
        # Backwards, so that no path uses this window twice.
        for first in range(sequence.size - 1, -1, -1):
            clock, last, total = windows[window, _OPENS], 0, tardiness[first]
            for position in range(first, first if total == _UNREACHED else sequence.size):
                job = sequence[position]
                is_initial = last == 0 and windows[window, _NUMBER] == 0
                setup = ticks.initial[machine, job] if is_initial else ticks.setup[machine, last, job]
                clock = max(clock + setup, ticks.release[machine, job]) + ticks.processing[machine, job]
                if total > tardiness[-1] or setup == BANNED or clock > min(cap, closes, ticks.deadline[job]):
                    break
                total, last = total + ticks.weight[job] * max(0, clock - ticks.due[job]), job
                closing = ticks.setup[machine, job, 0]
                fits = closes == NEVER or (closing != BANNED and clock + closing <= closes)
                # Of equals, the earliest window wins, and then the one that has been filled most.
                if fits and total - (opener[window, position + 1] > 0) < tardiness[position + 1]:
                    tardiness[position + 1], opener[window, position + 1] = total, first + 1
