"""The oracle's kernels: a dynamic program over sets of jobs, which keeps the labels that no other dominates.

A label is (window, clock, room, tardiness): where a machine stands, how long its window has left, and how late its jobs
are in all. A set of jobs is a bit mask, with bit j - 1 for job j. While sequencing, a set has a slot for each job that
may be its last. A pool of finished labels has one slot for each set; their window is 0 and their clock is the makespan.
"""

from typing import Final, NamedTuple

import numpy as np

from upmsp.instances.ticks import NEVER, Ints
from upmsp.runtime.jit import helper, inline, kernel

WINDOW: Final = 0
CLOCK: Final = 1
ROOM: Final = 2
TARDINESS: Final = 3
NEXT: Final = 4
_NONE = -1
_BUCKETS = 65521


class Pool(NamedTuple):
    """The labels of slot s are rows first[s] up to first[s + 1]."""

    rows: Ints  # [label, column]
    first: Ints
    heads: Ints
    """Where the chains of comparable labels start, for the slot that is being filled."""


class Machine(NamedTuple):
    """Its windows are those that the program may use, renumbered in order. A ban is a setup that fits no window."""

    processing: Ints
    setup: Ints
    """Row 0 holds the initial setups."""
    opening: Ints
    release: Ints
    due: Ints
    weight: Ints
    deadline: Ints
    opens: Ints
    closes: Ints
    longer: Ints
    """[window]: the next one that is longer, or the number of windows."""
    reaching: Ints
    """[job]: the first window that closes at or after its release."""
    greedy: bool
    """Follow the paper's decoder: a job joins the first window, from the current one, that it fits and can close."""
    equal_rooms: bool
    """Compare only labels with equal room. To the decoder, room that is left in a window can do harm."""
    regular: int
    """With `equal_rooms`, the time from which all windows are alike. Else 0."""


Label = tuple[int, int, int, int]


def new_pool(capacity: int, slots: int) -> Pool:
    """A pool with just the label of the empty set. Rows take memory only once they are written."""
    pool = Pool(np.empty((capacity, 5), np.int64), np.ones(slots + 1, np.int64), np.full(_BUCKETS, _NONE, np.int64))
    pool.rows[0] = pool.first[0] = 0
    return pool


@inline
def _dominates(one: Label, other: Label, settled: int) -> bool:
    """Only from the time `settled` on can an earlier window with as much room do all that a later one can."""
    movable = one[WINDOW] < other[WINDOW] and one[ROOM] >= other[ROOM] and one[CLOCK] >= settled
    no_worse = one[TARDINESS] <= other[TARDINESS] and one[CLOCK] <= other[CLOCK]
    return no_worse and (one[WINDOW] == other[WINDOW] or movable)


@helper
def _offer(pool: Pool, count: int, label: Label, settled: int, equal_rooms: bool) -> int:
    """Add a label unless it is dominated, and strike out those that it dominates. Returns the rows in use."""
    bucket = label[ROOM] % _BUCKETS if equal_rooms else 0
    rows, before, row = pool.rows, _NONE, pool.heads[bucket]
    if count == len(rows):
        return count
    while row != _NONE:
        other = (rows[row, WINDOW], rows[row, CLOCK], rows[row, ROOM], rows[row, TARDINESS])
        comparable = not equal_rooms or other[ROOM] == label[ROOM]
        if comparable and _dominates(other, label, settled):
            return count
        if comparable and _dominates(label, other, settled):
            rows[row, WINDOW] = _NONE
            if before == _NONE:
                pool.heads[bucket] = rows[row, NEXT]
            else:
                rows[before, NEXT] = rows[row, NEXT]
        else:
            before = row
        row = rows[row, NEXT]
    rows[count, WINDOW], rows[count, CLOCK], rows[count, ROOM], rows[count, TARDINESS] = label
    rows[count, NEXT], pool.heads[bucket] = pool.heads[bucket], count
    return count + 1


@helper
def _seal(pool: Pool, slot: int, count: int) -> bool:
    """Close up the rows that were struck out of a slot. False if the pool ran full."""
    rows, kept = pool.rows, pool.first[slot]
    pool.heads[0] = _NONE
    for row in range(kept, count):
        pool.heads[rows[row, ROOM] % _BUCKETS] = _NONE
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


@inline
def _next_window(machine: Machine, window: int, released: int) -> int:
    """The next window that can take jobs which this one cannot: a longer one, or one with a new release."""
    following: int = machine.longer[window]
    for job in range(len(machine.due) if released > machine.opens[window] else 0):
        if machine.release[job] > machine.opens[window]:
            following = min(following, max(window + 1, machine.reaching[job]))
    return following


@helper
def _append(machine: Machine, pool: Pool, known: Ints, count: int, row: int, last: int, job: int, released: int) -> int:
    """Offer the labels that running `job` next leads to: in the current window, and as the first of a later one.

    `released` is the latest release among the jobs that are left after it.
    """
    window = current = pool.rows[row, WINDOW]
    ready = pool.rows[row, CLOCK] + machine.setup[last, job]
    while True:
        end = max(ready, machine.release[job]) + machine.processing[job]
        room = NEVER if machine.closes[window] == NEVER and end < NEVER else machine.closes[window] - end
        if room == NEVER or room >= (machine.setup[job, 0] if machine.greedy else 0):
            tardiness = pool.rows[row, TARDINESS] + machine.weight[job] * max(0, end - machine.due[job])
            if end <= machine.deadline[job] and not _matched(known, end, tardiness):
                settled = max(released, machine.regular)
                count = _offer(pool, count, (window, end, room, tardiness), settled, machine.equal_rooms)
            if machine.greedy:
                return count
        if window > current:
            window = _next_window(machine, window, max(released, machine.release[job]))
        elif last and machine.setup[last, 0] > pool.rows[row, ROOM]:
            return count
        else:
            window += 1
        if window == len(machine.opens):
            return count
        ready = machine.opens[window] + machine.opening[job]


@kernel
def sequence(machine: Machine, pool: Pool, finished: Pool, known: Ints, jobs: int) -> bool:
    """Find the labels of a set on one machine, given those of all sets below it. False if a pool ran full."""
    width, done, released = len(machine.due), finished.first[jobs], 0
    for job in range(1, width):
        if not jobs >> (job - 1) & 1:
            released = max(released, machine.release[job])
    for job in range(width):
        slot = jobs * width + job
        count = pool.first[slot]
        if job and jobs >> (job - 1) & 1:
            others = (jobs ^ 1 << (job - 1)) * width
            for last in range(width):
                for row in range(pool.first[others + last], pool.first[others + last + 1]):
                    count = _append(machine, pool, known, count, row, last, job, released)
        if not _seal(pool, slot, count):
            return False
        for row in range(pool.first[slot], pool.first[slot + 1]):
            if pool.rows[row, ROOM] == NEVER or machine.setup[job, 0] <= pool.rows[row, ROOM]:
                done = _offer(finished, done, (0, pool.rows[row, CLOCK], 0, pool.rows[row, TARDINESS]), 0, False)
    return _seal(finished, jobs, done)


@kernel
def share(left: Pool, right: Pool, both: Pool, jobs: int) -> bool:
    """Find the front of a set over every way to share it between two groups of machines. False if `both` ran full."""
    count, part = both.first[jobs], jobs
    while True:
        for one in range(left.first[part], left.first[part + 1]):
            for other in range(right.first[jobs ^ part], right.first[(jobs ^ part) + 1]):
                makespan = max(left.rows[one, CLOCK], right.rows[other, CLOCK])
                tardiness = left.rows[one, TARDINESS] + right.rows[other, TARDINESS]
                count = _offer(both, count, (0, makespan, 0, tardiness), 0, False)
        if part == 0:
            return _seal(both, jobs, count)
        part = (part - 1) & jobs
