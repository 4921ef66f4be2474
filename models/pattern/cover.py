"""Tries every way to choose listed patterns that hold each job once, without an LP.

What a schedule's patterns are above their slots' least priced costs must add up to no more than the gap. Most listed
patterns use up nearly all of it, so few can go together.
"""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.models.pattern.labels import Numbers
from upmsp.models.pattern.node import Bound
from upmsp.models.pattern.patterns import Jobs, Patterns
from upmsp.runtime.jit import inline, kernel

DONE, FOUND, GAVE_UP = range(3)

_BEGIN, _END, _NEXT, _ITEM, _SPENT, _COST = range(6)
"""The fields of a level: its stretch of the pool, the place in it, the job or slot to fill, and the sums so far."""
_DEPTH, _WORK = range(2)
_WORK_OF_A_PATTERN, _WORK_OF_AN_ITEM = 20, 6
# NumPy sorts numbers this short in linear time.
_BITS = 16


class _Choices(NamedTuple):
    """The patterns by rising excess. An item is a job, or a slot numbered after the jobs."""

    jobs: Jobs  # [pattern, position]
    slot: Ints  # [pattern]: its item
    excess: Ints  # [pattern]: its priced cost above the slot's least, rounded down
    cost: Ints  # [pattern]
    unused: Ints  # [item]: the excess of leaving a slot empty, or -1 for a job


class _Path(NamedTuple):
    levels: Ints  # [depth, field]
    pool: Numbers  # each level's patterns that go with all those chosen above it
    free: Ints  # [item]: how many more patterns may hold it
    holders: Ints  # [item]: how many of the newest level's patterns do
    tally: Ints


class Cover:
    def __init__(
        self, listed: Patterns, excess: Ints, bound: Bound, copies: Ints, ceiling: int, most_work: int
    ) -> None:
        """No `excess` may be more than the gap."""
        self._bound, self._most_work, items = bound, most_work, bound.prices.jobs.size
        self._shift = max(0, bound.gap(ceiling).bit_length() - _BITS)
        order = np.argsort((excess >> self._shift).astype(np.uint16), kind="stable")
        self._listed = listed = listed[order]
        unused = np.concatenate([np.full(items, -1), np.minimum(-bound.least >> self._shift, 1 << _BITS)])
        self._choices = _Choices(listed.jobs, listed.slot + items, excess[order] >> self._shift, listed.cost, unused)
        free = np.concatenate([[0], np.ones(items - 1, np.int64), copies])
        # Each entry past the list itself is paid for in work, and the last step may overdraw by two lists.
        pool = np.empty(3 * len(listed) + most_work // _WORK_OF_A_PATTERN, np.int32)
        pool[: len(listed)] = np.arange(len(listed))
        self._path = _Path(np.zeros((items + 1, 6), np.int64), pool, free, np.zeros_like(free), np.zeros(2, np.int64))
        self._path.levels[0, _END] = len(listed)
        self.finished = False

    @property
    def work(self) -> int:
        return self._path.tally.item(_WORK)

    def cheaper_than(self, ceiling: int) -> Patterns | None:
        """Search on for the patterns of a schedule. With None, `finished` tells whether all have been tried."""
        gap, path = self._bound.gap(ceiling) >> self._shift, self._path
        status = DONE if gap < 0 else _search(self._choices, path, gap, ceiling, self._most_work)
        self.finished = status == DONE
        return self._listed[path.pool[path.levels[1 : path.tally[_DEPTH] + 1, _NEXT] - 1]] if status == FOUND else None


@kernel
def _search(choices: _Choices, path: _Path, gap: int, ceiling: int, most_work: int) -> int:
    """Depth first. Level 0 is the whole list, and each later one chooses a pattern for its item."""
    levels, pool, free, depth = path.levels, path.pool, path.free, path.tally[_DEPTH]
    arrived = depth == 0
    while path.tally[_WORK] <= most_work:
        if arrived:
            item = _descend(choices, path, depth, gap)
            if item > 0:
                depth += 1
            elif item == 0 and levels[depth + 1, _COST] < ceiling:
                path.tally[_DEPTH] = depth
                return FOUND
        if depth == 0:
            return DONE
        place = levels[depth, _NEXT]
        if place > levels[depth, _BEGIN]:
            _count(choices.jobs, choices.slot, pool[place - 1], free, 1)
        while place < levels[depth, _END] and not _holds(choices.jobs, choices.slot, pool[place], levels[depth, _ITEM]):
            place += 1
        arrived = place < levels[depth, _END] and levels[depth, _SPENT] + choices.excess[pool[place]] <= gap
        if arrived:
            _count(choices.jobs, choices.slot, pool[place], free, -1)
            levels[depth, _NEXT] = place + 1
            levels[depth + 1, _SPENT] = levels[depth, _SPENT] + choices.excess[pool[place]]
            levels[depth + 1, _COST] = levels[depth, _COST] + choices.cost[pool[place]]
        else:
            depth -= 1
    return GAVE_UP


@inline
def _descend(choices: _Choices, path: _Path, depth: int, gap: int) -> int:
    """Fill in the next level. Returns its item, which has the fewest patterns left: 0 if done, and -1 if stuck."""
    levels, pool, free, holders = path.levels, path.pool, path.free, path.holders
    left, end = gap - levels[depth + 1, _SPENT], levels[depth, _END]
    for item in range(free.size):
        holders[item] = 0
    path.tally[_WORK] += _WORK_OF_AN_ITEM * free.size
    for place in range(levels[depth, _BEGIN], levels[depth, _END]):
        pattern = pool[place]
        if choices.excess[pattern] > left:
            break
        path.tally[_WORK] += _WORK_OF_A_PATTERN
        if _fits(choices.jobs, choices.slot, pattern, free):
            _count(choices.jobs, choices.slot, pattern, holders, 1)
            pool[end] = pattern
            end += 1
    for item in range(free.size):
        left -= max(0, choices.unused[item]) * max(0, free[item] - holders[item])
    scarcest = 0
    for item in range(free.size):
        needed = free[item] == 1 and (choices.unused[item] < 0 or (holders[item] and choices.unused[item] > left))
        if needed and (not scarcest or holders[item] < holders[scarcest]):
            scarcest = item
    if left < 0 or (scarcest and not holders[scarcest]):
        return -1
    levels[depth + 1, _BEGIN] = levels[depth + 1, _NEXT] = levels[depth, _END]
    levels[depth + 1, _END], levels[depth + 1, _ITEM] = end, scarcest
    return scarcest


@inline
def _fits(jobs: Jobs, slot: Ints, pattern: int, free: Ints) -> bool:
    fits = free[slot[pattern]] > 0
    for position in range(jobs.shape[1]):
        fits &= (free[jobs[pattern, position]] > 0) | (jobs[pattern, position] == 0)
    return bool(fits)


@inline
def _holds(jobs: Jobs, slot: Ints, pattern: int, item: int) -> bool:
    holds = slot[pattern] == item
    for position in range(jobs.shape[1]):
        holds |= jobs[pattern, position] == item
    return bool(holds)


@inline
def _count(jobs: Jobs, slot: Ints, pattern: int, counts: Ints, change: int) -> None:
    counts[slot[pattern]] += change
    for position in range(jobs.shape[1]):
        if not jobs[pattern, position]:
            break
        counts[jobs[pattern, position]] += change
