"""Lower bounds on what the rest of a window can cost, by dynamic programming backwards in time.

A job may come twice, though never with just one other between. Brief jobs would let time stand still, so they are
passed through for nothing, and the labelling credits their prices apart.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.jit import inline, kernel
from upmsp.instances.ticks import Ints
from upmsp.models.pattern.slots import BUCKETS, Slot

DEAD_END = 1 << 61


class Completions(NamedTuple):
    """[bucket, job]: the least cost after the job ends, the job that it takes next, and the least without that one."""

    best: Ints
    following: NDArray[np.uint8]
    second: Ints

    @classmethod
    def empty(cls, jobs: int) -> "Completions":
        shape = BUCKETS + 1, jobs + 1
        return cls(np.empty(shape, np.int64), np.empty(shape, np.uint8), np.empty(shape, np.int64))


def bound_completions(slot: Slot, prices: Ints, weight: int, table: Completions) -> int:
    """Fill the table for a cost of `weight` × tardiness − prices, and return the steps of work that it took."""
    step, latest_last = slot.step, slot.latest_last
    if slot.brief.any():
        into_brief = step[:, slot.brief].min(axis=1)
        step = np.minimum(step, into_brief[:, None] + step[slot.brief].min(axis=0))
        latest_last = np.maximum(latest_last, latest_last[slot.brief].max() - into_brief)
    jobs = np.flatnonzero((slot.latest >= 0) & ~slot.brief)
    hops = np.maximum(step[:, jobs] // slot.bucket, 1)
    order = np.argsort(hops, axis=1, kind="stable")
    hops, successors = np.ascontiguousarray(np.take_along_axis(hops, order, axis=1)), np.ascontiguousarray(jobs[order])
    return _fill(slot, hops, successors, latest_last, prices, weight, table)


@inline
def job_cost(slot: Slot, prices: Ints, weight: int, job: int, end: int) -> int:
    return weight * max(0, end - slot.due[job]) - prices[job]  # type: ignore[no-any-return]


@kernel
def _fill(
    slot: Slot, hops: Ints, successors: Ints, latest_last: Ints, prices: Ints, weight: int, table: Completions
) -> int:
    """Row `job` of `successors` lists the other jobs by rising `hops`, the buckets that they take after it."""
    final, work = 0, 0
    for job in range(prices.size):
        final = max(final, slot.latest[job] // slot.bucket)
    for now in range(final, -1, -1):
        for job in range(prices.size):
            best = second = DEAD_END
            following = 0
            if now * slot.bucket <= slot.latest[job] or (job == 0 and now == 0):
                if now * slot.bucket <= latest_last[job]:
                    best = 0
                for rank in range(hops.shape[1]):
                    then, other = now + hops[job, rank], successors[job, rank]
                    if then > final:
                        break
                    rest = table.second[then, other] if table.following[then, other] == job else table.best[then, other]
                    if job == 0:
                        rest = table.best[then, other]
                    if rest == DEAD_END or other == job:
                        continue
                    cost = rest + job_cost(slot, prices, weight, other, then * slot.bucket)
                    if cost < best:
                        best, second, following = cost, best, other
                    elif cost < second:
                        second = cost
                    work += 3
            table.best[now, job], table.second[now, job], table.following[now, job] = best, second, following
    return work
