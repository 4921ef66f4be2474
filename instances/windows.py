"""When a machine's windows open and close. Machines and windows count from 0, and times are in ticks.

`span`, `window_at` and `last_window` call nothing and allocate nothing, so kernels can wrap them with `inline`.
"""

import heapq

import numpy as np

from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Flags, Ints, Pair, Ticks, Windows

__all__ = ["Windows", "last_window", "needed_windows", "span", "spans", "window_at", "windows_at"]


def span(windows: Windows, machine: int, b: int) -> Pair:
    """When window b opens and closes. Past an endless window it is (NEVER, 0), which nothing fits."""
    row, last = windows.first[machine] + b, windows.first[machine + 1] - 1
    if row <= last:
        return windows.opens[row], windows.closes[row]
    if windows.period[machine] == 0:
        return NEVER, 0
    shift = (row - last) * windows.period[machine]
    return windows.opens[last] + shift, windows.closes[last] + shift


def window_at(windows: Windows, machine: int, time: int) -> int:
    """The first window that closes at or after `time`."""
    first, last, period = windows.first[machine], windows.first[machine + 1] - 1, windows.period[machine]
    low, high = first, last
    while low < high:
        middle = (low + high) // 2
        if windows.closes[middle] < time:
            low = middle + 1
        else:
            high = middle
    if period and time > windows.closes[last]:
        low += (time - windows.closes[last] + period - 1) // period
    return int(low - first)


def last_window(windows: Windows, machine: int) -> int:
    """The last listed window: the endless one, or the one that all later windows repeat."""
    return int(windows.first[machine + 1] - windows.first[machine] - 1)


def spans(windows: Windows, machine: int, numbers: Ints) -> tuple[Ints, Ints]:
    """`span` for an array of windows that exist."""
    rows = windows.first[machine] + np.asarray(numbers, np.int64)
    listed = np.minimum(rows, windows.first[machine + 1] - 1)
    shift = (rows - listed) * windows.period[machine]
    return windows.opens[listed] + shift, windows.closes[listed] + shift


def windows_at(windows: Windows, machine: int, times: Ints) -> Ints:
    """`window_at` for an array of times."""
    closes, period = windows.closes[windows.first[machine] : windows.first[machine + 1]], windows.period[machine]
    numbers: Ints = np.searchsorted(closes[:-1], times)
    return numbers + np.maximum(0, -((closes[-1] - times) // period)) if period else numbers


def needed_windows(ticks: Ticks, machine: int, until: int = NEVER) -> Ints:
    """The windows, opening by `until`, that are enough for this machine to reach every Pareto point.

    Windows do not affect each other. So the jobs of a finite window can move together into an earlier, empty one that
    opens after their releases and is long enough, and none ends later. The result holds every window that a schedule
    can still use once no such move is left. Window 0 takes no such jobs if some initial setup is longer than usual.
    """
    windows, jobs = ticks.windows, np.flatnonzero(ticks.processing[machine, 1:] < CANNOT) + 1
    if not jobs.size:
        return jobs
    releases, (least, most) = np.sort(ticks.release[machine, jobs]), _room_range(ticks, machine, jobs)
    first_target = int((ticks.initial[machine, jobs] > ticks.setup[machine, 0, jobs]).any())
    numbers = _within_the_queue(windows, machine, releases, most, first_target)
    opens, closes = spans(windows, machine, numbers)
    usable = (opens <= min(until, ticks.deadline[jobs].max())) & ((closes - opens >= least) | (closes == NEVER))
    numbers, opens, closes = numbers[usable], opens[usable], closes[usable]
    rooms = np.where(closes == NEVER, NEVER, np.minimum(closes - opens, most))
    latest = releases[np.searchsorted(releases, closes, "right") - 1]
    targets = (opens >= latest) & (numbers >= first_target)
    needed: Ints = numbers[_among_the_longest(rooms, latest, targets, jobs.size)]
    return needed


def _room_range(ticks: Ticks, machine: int, jobs: Ints) -> Pair:
    """Bounds on the length that any jobs need in a finite window, setups included and waiting left out."""
    processing, setup = ticks.processing[machine, jobs], ticks.setup[machine]
    longest_setups = setup.max(axis=0, where=setup != BANNED, initial=0).astype(np.int64)
    opening = min(setup[0, jobs].min(), ticks.initial[machine, jobs].min())
    least = int(opening) + int(processing.min()) + int(setup[jobs, 0].min())
    return least, int((processing + longest_setups[jobs]).sum() + longest_setups[0])


def _within_the_queue(windows: Windows, machine: int, releases: Ints, most: int, first_target: int) -> Ints:
    """The windows from each release to where its job lands if the jobs queue for roomy windows, one to each.

    A roomy window can take the jobs of any later finite one. After an empty roomy window come only jobs that go with
    one released since it opened, and every roomy window up to the next empty one uses up such a job.
    """
    last, endless = last_window(windows, machine), not windows.period[machine]
    opens, closes = spans(windows, machine, np.arange(last + 1 - endless))
    rooms = np.minimum(closes - opens, most)
    roomy = np.flatnonzero(rooms == np.maximum.accumulate(rooms[::-1])[::-1])
    roomy = np.append(roomy[roomy >= first_target], last + 1)  # From there on, all are.

    starts = windows_at(windows, machine, releases)
    after = starts + (spans(windows, machine, starts)[0] < releases)
    ranks, turns = np.searchsorted(roomy[:-1], after) + np.maximum(0, after - last - 1), np.arange(releases.size)
    ranks = np.maximum.accumulate(ranks - turns) + turns
    ends = roomy[np.minimum(ranks, roomy.size - 1)] + np.maximum(0, ranks - roomy.size + 1)
    starts[1:] = np.maximum(starts[1:], ends[:-1] + 1)
    numbers = np.concatenate([np.arange(start, end + 1) for start, end in zip(starts, ends, strict=True)])
    return np.append(numbers[numbers < last], last) if endless else numbers


def _among_the_longest(rooms: Ints, latest_release: Ints, targets: Flags, count: int) -> Flags:
    """Whether a window has fewer than `count` targets as long as itself since the latest release. Else one is empty."""
    kept, since = [], None
    longest: list[int] = []
    for room, release, target in zip(rooms.tolist(), latest_release.tolist(), targets.tolist(), strict=True):
        if release != since:
            longest, since = [], release
        kept.append(len(longest) < count or room > longest[0])
        if target:
            (heapq.heappush if len(longest) < count else heapq.heappushpop)(longest, room)
    return np.array(kept, np.bool_)
