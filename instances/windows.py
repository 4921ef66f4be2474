"""When a machine's windows open and close. Machines and windows count from 0, and times are in ticks.

`span`, `window_at` and `last_window` call nothing and allocate nothing, so kernels can wrap them with `inline`.
"""

import numpy as np

from upmsp.instances.ticks import NEVER, Ints, Pair, Windows

__all__ = ["Windows", "last_window", "span", "spans", "window_at", "windows_at"]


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
