"""Solutions as rows of one array, and the archive of the non-dominated ones."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Ints, Pair
from upmsp.runtime.jit import helper, inline

# A row holds the two objectives, then whatever encodes the solution.
MAKESPAN, TARDINESS, BODY = range(3)
INFEASIBLE = 1 << 62
"""Both objectives of a solution that breaks a rule are this, plus the size of the breach."""


@inline
def dominates(first: Ints, second: Ints) -> bool:
    if first[MAKESPAN] > second[MAKESPAN] or first[TARDINESS] > second[TARDINESS]:
        return False
    return bool(first[MAKESPAN] < second[MAKESPAN] or first[TARDINESS] < second[TARDINESS])


@inline
def copy_row(source: Ints, target: Ints) -> None:
    for k in range(source.size):
        target[k] = source[k]


@inline
def is_covered(archive: Ints, size: int, makespan: int, tardiness: int) -> bool:
    """Whether an archived solution is at least as good on both objectives."""
    for row in range(size):  # noqa: SIM110 (Numba has no any() over a generator)
        if archive[row, MAKESPAN] <= makespan and archive[row, TARDINESS] <= tardiness:
            return True
    return False


@helper
def make_way(archive: Ints, size: int, makespan: int, tardiness: int) -> int:
    """Drop what a new point dominates and start its row. Returns that row, which is the last."""
    for row in range(size - 1, -1, -1):
        if archive[row, MAKESPAN] >= makespan and archive[row, TARDINESS] >= tardiness:
            size -= 1
            copy_row(archive[size], archive[row])
    archive[size, MAKESPAN], archive[size, TARDINESS] = makespan, tardiness
    return size


def with_room(rows: NDArray[Any], used: int, more: int) -> NDArray[Any]:
    """`rows`, or a longer copy, with room for `more`. Rows that are never written cost no memory."""
    if used + more <= len(rows):
        return rows
    longer = np.empty((2 * used + more, *rows.shape[1:]), rows.dtype)
    longer[:used] = rows[:used]
    return longer


def pairs_of(rows: Ints) -> list[Pair]:
    return [(makespan, tardiness) for makespan, tardiness in rows[:, :BODY].tolist()]
