"""An instance as the engines see it: whole numbers, indexed by job number."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Pair = tuple[int, int]
"""(makespan, tardiness) in ticks."""

NEVER = 1 << 52
"""The due date of a job that is never late, and the window of a machine that is never maintained."""

CANNOT = 2 * NEVER
"""The processing time where a machine cannot run a job. It fits no window, so fit tests need no special case."""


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
    windows: Windows


def fits_alone(ticks: Ticks) -> Flags:
    """[machine, job]: whether the job, with its opening and closing setups, fits a window by itself."""
    fits: Flags = ticks.processing + ticks.setup[:, 0, :] + ticks.setup[:, :, 0] <= ticks.window[:, None]
    fits[:, 0] = False
    return fits
