"""Non-dominated sorting for two objectives."""

from upmsp.heuristics.archive import INFEASIBLE, MAKESPAN, TARDINESS, dominates
from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import helper, inline

ORDER, RANK, _LAST = range(3)


@helper
def rank_solutions(solutions: Ints, ranking: Ints) -> None:
    """Fill `ranking[RANK]` with each row's rank, from 1, and `ranking[ORDER]` with the rows by rising objectives.

    `ranking` has three rows, and `ranking[ORDER]` comes in holding any order of the solutions.
    """
    order, last = ranking[ORDER], ranking[_LAST]
    for k in range(1, order.size):
        while k and _is_before(solutions[order[k]], solutions[order[k - 1]]):
            order[k], order[k - 1] = order[k - 1], order[k]
            k -= 1
    fronts = 0
    for k in range(order.size):
        front = 0
        # In this order, a front dominates a solution only if its latest member does.
        while front < fronts and dominates(solutions[last[front]], solutions[order[k]]):
            front += 1
        fronts = max(fronts, front + 1)
        last[front] = order[k]
        ranking[RANK, order[k]] = front + 1


@helper
def sort_by(keys: Floats, order: Ints) -> None:
    """Rearrange `order` by rising key, keeping ties as they are. Quick when it is nearly sorted."""
    for k in range(1, order.size):
        while k and keys[order[k]] < keys[order[k - 1]]:
            order[k], order[k - 1] = order[k - 1], order[k]
            k -= 1


@inline
def extent(solutions: Ints, objective: int) -> tuple[int, int]:
    """An objective's least value and its spread, which counts as 1 where there is none.

    Infeasible solutions count only if there are no others, since they would dwarf all differences between those.
    """
    least = most = solutions[0, objective]
    for row in range(len(solutions)):
        value = solutions[row, objective]
        if (value < INFEASIBLE) == (least < INFEASIBLE):
            least, most = min(least, value), max(most, value)
        elif value < least:
            least = most = value
    return least, max(1, most - least)


@inline
def _is_before(first: Ints, second: Ints) -> bool:
    if first[MAKESPAN] != second[MAKESPAN]:
        return bool(first[MAKESPAN] < second[MAKESPAN])
    return bool(first[TARDINESS] < second[TARDINESS])
