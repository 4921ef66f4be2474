"""An instance as the engines see it: whole numbers, indexed by job number."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Pair = tuple[int, int]
"""(makespan, weighted tardiness) in ticks."""

NEVER = 1 << 52
"""The due date of a job that is never late, and the window of a machine that is never maintained."""

CANNOT = 2 * NEVER
"""The processing time where a machine cannot run a job. It fits no window, so fit tests need no special case."""

BANNED = 2**31 - 1
"""The setup of a banned changeover. It would fit a long window, so it needs a test of its own."""


class Windows(NamedTuple):
    """Each machine's first windows, up to one that repeats or is endless. Read it through `windows.py`."""

    opens: Ints
    closes: Ints  # NEVER for an endless window
    first: Ints  # [machine + 1]: a machine's windows are rows first[machine] up to first[machine + 1]
    period: Ints  # [machine]: how often its last row repeats, or 0 if that is endless


class Ticks(NamedTuple):
    """Read-only arrays. Machines count from 0. Jobs count from 1, and index 0 stands for maintenance."""

    processing: Ints  # [machine, job]
    setup: NDArray[np.int32]  # [machine, previous, job]
    due: Ints  # [job]
    window: Ints  # [machine]
    period: Ints  # [machine]: window + maintenance
    release: Ints  # [machine, job]
    weight: Ints  # [job]: times the instance's `weight_scale`
    deadline: Ints  # [job]
    initial: NDArray[np.int32]  # [machine, job]: the setup of the first job of window 0
    windows: Windows


def fits_alone(ticks: Ticks) -> Flags:
    """[machine, job]: whether the job, with its setups, fits the machine's repeating or endless window by itself.

    Deadlines are not looked at.
    """
    endless = (ticks.window == NEVER)[:, None]
    only_window = endless & (np.diff(ticks.windows.first) == 1)[:, None]
    opening = np.where(only_window, ticks.initial, ticks.setup[:, 0, :])
    closing = np.where(endless, 0, ticks.setup[:, :, 0])
    # A repeating window is shorter than BANNED.
    fits: Flags = (ticks.processing + opening + closing <= ticks.window[:, None]) & (opening != BANNED)
    fits[:, 0] = False
    return fits


def grain_of(ticks: Ticks) -> int:
    """The greatest common divisor of the times. Working in it makes minutes and seconds give the same search."""
    grain = 0
    calendar = ticks.windows.opens, ticks.windows.closes, ticks.windows.period
    tables: list[NDArray[Any]] = [ticks.processing, ticks.due, ticks.release, ticks.deadline, *calendar, ticks.initial]
    for times in [*tables, *ticks.setup]:
        if grain != 1:
            grain = math.gcd(grain, int(np.gcd.reduce(times[(times < np.int64(NEVER)) & (times != BANNED)])))
    return grain or 1
