"""Lower bounds on what the rest of a window can cost, by dynamic programming backwards in time.

A job may come twice, though never with just one other between. Brief jobs would let time stand still, so they are
passed through for nothing, and the labelling credits their prices apart.
"""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.models.pattern.slots import BUCKETS, Slot
from upmsp.runtime.jit import inline, kernel

DEAD_END = 1 << 61


class Completions(NamedTuple):
    """[bucket, job]: the least cost after the job ends, the job that it takes next, and the least without that one."""

    best: Ints
    following: Ints
    second: Ints

    @classmethod
    def empty(cls, jobs: int) -> "Completions":
        shape = BUCKETS + 1, jobs + 1
        return cls(np.empty(shape, np.int64), np.empty(shape, np.int64), np.empty(shape, np.int64))


def bound_completions(slot: Slot, prices: Ints, weight: int, table: Completions) -> int:
    """Fill the table for `weight` × the cost − prices, and return the steps of work that it took."""
    step = slot.step
    if slot.brief.any():
        into_brief = step[:, slot.brief].min(axis=1)
        step = np.minimum(step, into_brief[:, None] + step[slot.brief].min(axis=0))
        by_way_of_brief = slot.latest_last[slot.brief].max() - into_brief
        slot = slot._replace(latest_last=np.maximum(slot.latest_last, by_way_of_brief), closing=0 * slot.closing)
    jobs = np.flatnonzero((slot.latest >= 0) & ~slot.brief)
    hops = np.maximum(step[:, jobs] // slot.bucket, 1)
    order = np.argsort(hops, axis=1, kind="stable")
    hops, successors = np.ascontiguousarray(np.take_along_axis(hops, order, axis=1)), np.ascontiguousarray(jobs[order])
    return _fill(slot, hops, successors, prices, weight, table)


@inline
def job_cost(slot: Slot, job: int, begin: int, end: int) -> int:
    return end - begin if slot.by_load else max(0, end - slot.due[job])


@kernel
def _fill(slot: Slot, hops: Ints, successors: Ints, prices: Ints, weight: int, table: Completions) -> int:
    """Row `job` of `successors` lists the other jobs by rising `hops`, the buckets that they take after it."""
    final, work = 0, 0
    for job in range(prices.size):
        final = max(final, slot.latest[job] // slot.bucket)
    for now in range(final, -1, -1):
        for job in range(prices.size):
            best = second = DEAD_END
            following = 0
            if now * slot.bucket <= slot.latest[job] or (job == 0 and now == 0):
                if now * slot.bucket <= slot.latest_last[job]:
                    best = weight * slot.closing[job]
                for rank in range(hops.shape[1]):
                    then, other = now + hops[job, rank], successors[job, rank]
                    if then > final:
                        break
                    rest = table.second[then, other] if table.following[then, other] == job else table.best[then, other]
                    if job == 0:
                        rest = table.best[then, other]
                    if rest == DEAD_END or other == job:
                        continue
                    cost = rest + weight * job_cost(slot, other, now * slot.bucket, then * slot.bucket) - prices[other]
                    if cost < best:
                        best, second, following = cost, best, other
                    elif cost < second:
                        second = cost
                    work += 3
            table.best[now, job], table.second[now, job], table.following[now, job] = best, second, following
    return work
