"""Labels, and when one makes another redundant.

A label is a sequence of jobs in one window: its last job, when that ends, its cost, and the jobs that it may not
take again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Flags, Ints
from upmsp.models.pattern.slots import BUCKETS
from upmsp.runtime.jit import inline, unsigned

Numbers = NDArray[np.int32]

# What makes a label redundant, given another with the same last job that is no later and no dearer.
GREEDY = 0  # nothing more: quick, but it may miss the cheapest sequence
NARROW = 1  # the same, and by the completion bounds a label must promise more than all before it in its bucket
RELAXED = 2  # the other bars no more jobs: finds the cheapest sequence, in which a forgotten job may come again
EXHAUSTIVE = 3  # the other has the same jobs: finds every set of jobs

JOB, PARENT, END, COST, LENGTH, QUEUED, BARRED = range(7)
"""The fields of a label. BARRED is the first word of a set of bits."""

MADE, CLOSED, WORK = range(3)
"""The entries of the tally."""

BITS = 63
"""In a word of a set. The sign bit is left alone."""

# With more rivals to a job, the comparisons cost more than the labels that they save.
_RIVALS = 512
_WORK_OF_A_LABEL, _WORK_OF_A_RIVAL = 80, 4


class Labels(NamedTuple):
    """Room for one labelling."""

    rows: Ints  # [label, field]
    closed: Numbers  # the labels that are whole patterns
    closed_costs: Ints  # what those patterns cost
    queues: Numbers  # [bucket]: the first label waiting
    promises: Ints  # [bucket]: for NARROW, the least that a label there could come to, less the limit
    rivals: Numbers  # [job]: a count, then the grown labels that later ones are compared with
    cheapest: Numbers  # [bucket, job]: the cheapest label waiting, or a stale number
    seen: Numbers  # a hash table of grown labels, by last job and set
    tally: Ints

    @classmethod
    def empty(cls, jobs: int, capacity: int) -> "Labels":
        return cls(
            np.empty((capacity, BARRED + jobs // BITS + 1), np.int64),
            np.empty(capacity, np.int32),
            np.empty(capacity, np.int64),
            np.empty(BUCKETS, np.int32),
            np.empty(BUCKETS, np.int64),
            np.empty((jobs + 1, _RIVALS + 1), np.int32),
            np.zeros((BUCKETS, jobs + 1), np.int32),
            np.empty(2 << (capacity - 1).bit_length(), np.int32),
            np.zeros(3, np.int64),
        )

    def restart(self, rule: int) -> None:
        """Leave just the empty sequence waiting."""
        self.queues[:], self.rivals[:, 0], self.rows[0], self.tally[:] = -1, 0, 0, 0
        self.rows[0, QUEUED], self.queues[0], self.tally[MADE], self.promises[:] = -1, 0, 1, 1
        if rule == EXHAUSTIVE:
            self.seen[:] = -1


def packed(flags: Flags) -> Ints:
    """Sets of jobs as words of bits."""
    jobs = np.arange(flags.shape[-1])
    return np.add.reduceat(flags.astype(np.int64) << jobs % BITS, jobs[::BITS], axis=-1)


@inline
def bars(rows: Ints, label: int, job: int) -> bool:
    return bool(rows[label, BARRED + unsigned(job) // BITS] >> (unsigned(job) % BITS) & 1)


@inline
def enqueue(labels: Labels, new: int, now: int, then: int, shift: int, rule: int) -> None:
    """Have the label in the first free row wait in bucket `then`, unless it is redundant."""
    rows, job = labels.rows, labels.rows[new, JOB]
    if rule != EXHAUSTIVE:
        rival = labels.cheapest[then, job]
        waits = then > now and rival < new and rows[rival, JOB] == job and rows[rival, END] >> shift == then
        if (waits and _outdoes(rows, rival, new, rule)) or _is_outdone(labels, new, rule):
            return
        if waits and _outdoes(rows, new, rival, rule):
            rows[new, QUEUED] = rows[rival, QUEUED]
            for field in range(rows.shape[1]):
                rows[rival, field] = rows[new, field]
            return
        if not waits or rows[new, COST] < rows[rival, COST]:
            labels.cheapest[then, job] = new
    rows[new, QUEUED], labels.queues[then] = labels.queues[then], new
    labels.tally[MADE] += 1
    labels.tally[WORK] += _WORK_OF_A_LABEL


@inline
def admit(labels: Labels, label: int, rule: int) -> bool:
    """Whether the label is worth growing. If so, later labels are compared with it."""
    if rule == EXHAUSTIVE:
        return _admit_by_set(labels, label)
    if _is_outdone(labels, label, rule):
        return False
    rows, job, kept = labels.rows, labels.rows[label, JOB], 0
    # Labels come in order of time, so a rival that is ahead only in time has nothing more to outdo.
    for place in range(1, labels.rivals[job, 0] + 1):
        rival = labels.rivals[job, place]
        if rows[rival, COST] < rows[label, COST] or (rule == RELAXED and not _bars_no_more(rows, label, rival)):
            kept += 1
            labels.rivals[job, kept] = rival
    kept = min(kept + 1, _RIVALS)
    labels.rivals[job, 0], labels.rivals[job, kept] = kept, label
    return True


@inline
def _bars_no_more(rows: Ints, label: int, other: int) -> bool:
    extra = 0
    for word in range(BARRED, rows.shape[1]):
        extra |= rows[label, word] & ~rows[other, word]
    return extra == 0


@inline
def _outdoes(rows: Ints, label: int, other: int, rule: int) -> bool:
    if rows[label, COST] > rows[other, COST]:
        return False
    return rule <= NARROW or (rows[label, END] <= rows[other, END] and _bars_no_more(rows, label, other))


@inline
def _is_outdone(labels: Labels, label: int, rule: int) -> bool:
    job = labels.rows[label, JOB]
    for place in range(labels.rivals[job, 0], 0, -1):
        labels.tally[WORK] += _WORK_OF_A_RIVAL
        if _outdoes(labels.rows, labels.rivals[job, place], label, rule):
            return True
    return False


@inline
def _admit_by_set(labels: Labels, label: int) -> bool:
    rows = labels.rows
    key = rows[label, JOB]
    for word in range(BARRED, rows.shape[1]):
        key = _stirred(_stirred(key) ^ rows[label, word])
    place = key & (labels.seen.size - 1)
    while labels.seen[place] >= 0:
        rival = labels.seen[place]
        if rows[rival, JOB] == rows[label, JOB] and _bars_no_more(rows, rival, label) & _bars_no_more(
            rows, label, rival
        ):
            if _outdoes(rows, rival, label, EXHAUSTIVE):
                return False
            break
        place = (place + 1) & (labels.seen.size - 1)
    labels.seen[place] = label
    return True


@inline
def _stirred(key: int) -> int:
    """A hash, by a product with MurmurHash's multiplier that cannot overflow."""
    return ((key ^ key >> 31) & 0xFFFFFFFF) * 0x5BD1E995 >> 16
