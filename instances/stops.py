"""Builds the table of windows from periodic maintenance and downtime."""

from collections.abc import Iterator, Sequence

import numpy as np

from upmsp.instances.errors import InputError
from upmsp.instances.limits import MAX_WINDOWS
from upmsp.instances.ticks import NEVER, Ints, Pair, Windows


def windows_between(window: Ints, period: Ints, first_maintenance: Ints, downtime: Sequence[Ints]) -> Windows:
    """The windows of all machines. `downtime` has sorted [from, to] rows for each."""
    opens, closes, first = [], [], [0]
    for i, stops in enumerate(downtime):
        starts, ends = np.array(list(_uptime(stops)), np.int64).T
        if window[i] < NEVER:
            room = MAX_WINDOWS - first[-1]
            starts, ends = _cut(starts, ends, window.item(i), period.item(i), first_maintenance.item(i), room)
        opens.append(starts)
        closes.append(ends)
        first.append(first[-1] + starts.size)
    repeats = np.where(window < NEVER, period, 0)
    return Windows(np.concatenate(opens), np.concatenate(closes), np.array(first, np.int64), repeats)


def _uptime(stops: Ints) -> Iterator[Pair]:
    opens = 0
    for start, end in stops.tolist():
        if start > opens:
            yield opens, start
        opens = max(opens, end)
    yield opens, NEVER


def _cut(starts: Ints, ends: Ints, window: int, period: int, first_stop: int, room: int) -> tuple[Ints, Ints]:
    """Stretches of uptime cut by maintenance, up to the first whole window in the last stretch.

    Turn k of the cycle closes at `first_stop + k * period`. Turn 0 opens at time 0, and later ones last `window`.
    """
    low = np.maximum(0, (starts - first_stop) // period + 1)
    high = np.maximum(0, (ends + window - first_stop - 1) // period)
    high[-1] = 0 if (starts[-1], first_stop) == (0, window) else max(1, -((first_stop - window - starts[-1]) // period))
    counts = np.maximum(0, high - low + 1)
    if counts.sum() > room:
        raise InputError(
            f"downtime lies too far ahead: up to its end, the machines have more than {MAX_WINDOWS:,} windows in all"
        )
    stretch = np.repeat(np.arange(starts.size), counts)
    turn = np.arange(stretch.size) - (np.cumsum(counts) - counts - low)[stretch]
    closes = first_stop + turn * period
    return np.maximum(starts[stretch], np.where(turn, closes - window, 0)), np.minimum(ends[stretch], closes)
