"""Lower bounds on what the rest of a window can cost, by dynamic programming backwards in time.

A job may come twice, though never with just one other between. Brief jobs are passed through for nothing, and the
labelling credits their prices apart.
"""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.models.pattern.slots import BUCKETS, Slot
from upmsp.runtime.jit import inline, kernel, unsigned

DEAD_END = 1 << 61
"""Above any pattern's cost, with room to add one more without overflow."""

_WORK_OF_A_CELL = 20


class Completions(NamedTuple):
    """[bucket × (jobs + 1) + job], for a job that ends in that bucket."""

    best: Ints  # the least cost of the job and all after it
    following: Ints  # the job that it then takes next
    second: Ints  # the least cost without that one

    @classmethod
    def empty(cls, jobs: int) -> "Completions":
        return cls(*(np.empty(BUCKETS * (jobs + 1), np.int64) for _ in cls._fields))


def bound_completions(slot: Slot, prices: Ints, weight: int, table: Completions) -> int:
    """Fill the table for `weight` × the cost − prices, and return the steps of work that it took."""
    if slot.brief.any():
        # Brief jobs may follow and close the window in its stead.
        slot = slot._replace(latest_last=np.maximum(slot.latest, 0), closing=0 * slot.closing)
    return _fill(slot, prices, weight, _last_bucket(slot), table)


def completion_work(slot: Slot) -> int:
    """At most the steps that filling the table takes."""
    return (1 + _last_bucket(slot)) * len(slot.hops) * (_WORK_OF_A_CELL + len(slot.hops))


def _last_bucket(slot: Slot) -> int:
    return max(0, int(slot.latest.max())) >> slot.shift


@inline
def tardiness(weights: Ints, due: Ints, job: int, end: int) -> int:
    return int(weights[job] * (end - due[job])) if end > due[job] else 0


@kernel
def _fill(slot: Slot, prices: Ints, weight: int, final: int, table: Completions) -> int:
    width, work = prices.size, 0
    for now in range(final, -1, -1):
        time, row, cells_left = now << slot.shift, now * width, (final + 1 - now) * width
        for job in range(width):
            cell = row + job
            if time > slot.latest[job] and cell > 0:
                table.best[cell] = table.second[cell] = DEAD_END
                table.following[cell] = 0
                continue
            if now < slot.earliest[job] >> slot.shift:
                table.best[cell], table.second[cell] = table.best[cell + width], table.second[cell + width]
                table.following[cell] = table.following[cell + width]
                continue
            # Waiting never pays, so the next bucket's figure is one to beat, and few hops come under it.
            second = DEAD_END
            if now < final and table.second[cell + width] < DEAD_END:
                later = tardiness(slot.weight, slot.due, job, (now + 1) << slot.shift)
                second = table.second[cell + width] - weight * later + prices[job]
            best, following = second, 0
            if time <= slot.latest_last[job]:
                best = min(best, weight * slot.load * (time + slot.closing[job]))
            for rank in range(slot.hops.shape[1]):
                hop = slot.hops[job, rank]
                if hop >= cells_left:
                    break
                work += 1
                then = unsigned(row + hop)
                if table.best[then] < second:
                    cost = table.second[then] if job and table.following[then] == job else table.best[then]
                    if cost < best:
                        best, second, following = cost, best, hop % width
                    elif cost < second:
                        second = cost
            own = weight * tardiness(slot.weight, slot.due, job, time) - prices[job]
            table.best[cell], table.second[cell] = _plus(best, own), _plus(second, own)
            table.following[cell] = following
            work += _WORK_OF_A_CELL
    return work


@inline
def _plus(cost: int, more: int) -> int:
    return DEAD_END if cost == DEAD_END else min(cost + more, DEAD_END)
