"""The oracle's kernels: a dynamic program over sets of jobs, which keeps the labels that no other dominates.

A label is (window, offset, tardiness): where a machine's clock stands, and how late its jobs are in all. A set of jobs
is a bit mask, with bit j - 1 for job j. While sequencing, a set has a slot for each job that may be its last. A pool of
finished labels has one slot for each set; their window is 0 and their offset is the makespan.
"""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.runtime.jit import helper, inline, kernel

WINDOW, OFFSET, TARDINESS, NEXT = range(4)
_NONE = -1
_BUCKETS = 65521


class Pool(NamedTuple):
    """The labels of slot s are rows first[s] up to first[s + 1]."""

    rows: Ints  # [label, column]
    first: Ints
    heads: Ints
    """Where the chains of comparable labels start, for the slot that is being filled."""


class Machine(NamedTuple):
    processing: Ints
    setup: Ints
    due: Ints
    window: int
    period: int
    """0 for a machine that is never maintained."""
    greedy: bool
    """Follow the paper's decoder: a job joins the current window exactly when it and its closing setup fit."""
    equal_offsets: bool
    """Compare only labels with equal offsets. To the decoder, room that is left in a window can do harm."""


def new_pool(capacity: int, slots: int) -> Pool:
    """A pool with just the label of the empty set. Rows take memory only once they are written."""
    pool = Pool(np.empty((capacity, 4), np.int64), np.ones(slots + 1, np.int64), np.full(_BUCKETS, _NONE, np.int64))
    pool.rows[0] = pool.first[0] = 0
    return pool


@helper
def _offer(pool: Pool, count: int, bucket: int, window: int, offset: int, tardiness: int, equal_offsets: bool) -> int:
    """Add a label unless it is dominated, and strike out those that it dominates. Returns the rows in use."""
    rows, before, row = pool.rows, _NONE, pool.heads[bucket]
    if count == len(rows):
        return count
    while row != _NONE:
        comparable = not equal_offsets or rows[row, OFFSET] == offset
        windows, offsets = rows[row, WINDOW] - window, rows[row, OFFSET] - offset
        if comparable and max(windows, offsets, rows[row, TARDINESS] - tardiness) <= 0:
            return count
        if comparable and min(windows, offsets, rows[row, TARDINESS] - tardiness) >= 0:
            rows[row, WINDOW] = _NONE
            if before == _NONE:
                pool.heads[bucket] = rows[row, NEXT]
            else:
                rows[before, NEXT] = rows[row, NEXT]
        else:
            before = row
        row = rows[row, NEXT]
    rows[count, WINDOW], rows[count, OFFSET], rows[count, TARDINESS] = window, offset, tardiness
    rows[count, NEXT], pool.heads[bucket] = pool.heads[bucket], count
    return count + 1


@helper
def _seal(pool: Pool, slot: int, count: int) -> bool:
    """Close up the rows that were struck out of a slot. False if the pool ran full."""
    rows, kept = pool.rows, pool.first[slot]
    pool.heads[0] = _NONE
    for row in range(kept, count):
        pool.heads[rows[row, OFFSET] % _BUCKETS] = _NONE
        if rows[row, WINDOW] != _NONE:
            for column in range(NEXT):
                rows[kept, column] = rows[row, column]
            kept += 1
    pool.first[slot + 1] = kept
    return count < len(rows)


@inline
def _matched(known: Ints, makespan: int, tardiness: int) -> bool:
    """Whether a known point is as good already. Both values only grow as jobs are added."""
    matched = False
    for k in range(len(known)):
        matched |= known[k, 0] <= makespan and known[k, 1] <= tardiness
    return matched


@helper
def _append(machine: Machine, pool: Pool, known: Ints, count: int, row: int, last: int, job: int) -> int:
    """Offer the labels that running `job` next leads to: in the current window, and as the first of a new one."""
    setup, offset = machine.setup, pool.rows[row, OFFSET]
    room = machine.window - (setup[job, 0] if machine.greedy else 0)
    for windows_on in range(2 if last and offset + setup[last, 0] <= machine.window else 1):
        end = (setup[0, job] if windows_on else offset + setup[last, job]) + machine.processing[job]
        window = pool.rows[row, WINDOW] + windows_on
        if end > room or (window and machine.period == 0):
            continue
        clock = window * machine.period + end
        tardiness = pool.rows[row, TARDINESS] + max(0, clock - machine.due[job])
        if not _matched(known, clock, tardiness):
            bucket = end % _BUCKETS if machine.equal_offsets else 0
            count = _offer(pool, count, bucket, window, end, tardiness, machine.equal_offsets)
        if machine.greedy:
            break
    return count


@kernel
def sequence(machine: Machine, pool: Pool, finished: Pool, known: Ints, jobs: int) -> bool:
    """Find the labels of a set on one machine, given those of all sets below it. False if a pool ran full."""
    width, done = len(machine.due), finished.first[jobs]
    for job in range(width):
        slot = jobs * width + job
        count = pool.first[slot]
        if job and jobs >> (job - 1) & 1:
            others = (jobs ^ 1 << (job - 1)) * width
            for last in range(width):
                for row in range(pool.first[others + last], pool.first[others + last + 1]):
                    count = _append(machine, pool, known, count, row, last, job)
        if not _seal(pool, slot, count):
            return False
        for row in range(pool.first[slot], pool.first[slot + 1]):
            if pool.rows[row, OFFSET] + machine.setup[job, 0] <= machine.window:
                makespan = pool.rows[row, WINDOW] * machine.period + pool.rows[row, OFFSET]
                done = _offer(finished, done, 0, 0, makespan, pool.rows[row, TARDINESS], False)
    return _seal(finished, jobs, done)


@kernel
def share(left: Pool, right: Pool, both: Pool, jobs: int) -> bool:
    """Find the front of a set over every way to share it between two groups of machines. False if `both` ran full."""
    count, part = both.first[jobs], jobs
    while True:
        for one in range(left.first[part], left.first[part + 1]):
            for other in range(right.first[jobs ^ part], right.first[(jobs ^ part) + 1]):
                makespan = max(left.rows[one, OFFSET], right.rows[other, OFFSET])
                tardiness = left.rows[one, TARDINESS] + right.rows[other, TARDINESS]
                count = _offer(both, count, 0, 0, makespan, tardiness, False)
        if part == 0:
            return _seal(both, jobs, count)
        part = (part - 1) & jobs
