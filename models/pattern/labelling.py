"""Grows the job sequences of one window, a job at a time and in order of time, keeping those that can be cheap.

A label is a sequence: its last job, when that ends, its cost, and the jobs that it may not take again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.jit import inline, kernel
from upmsp.instances.ticks import Ints
from upmsp.models.pattern.completion import DEAD_END, Completions, job_cost
from upmsp.models.pattern.slots import BUCKETS, Slot

# What makes a label redundant, given another with the same last job that is no later and no dearer.
GREEDY = 0  # nothing more: quick, but it may miss the cheapest sequence
RELAXED = 1  # the other bars no more jobs: finds the cheapest sequence, in which a forgotten job may come again
EXHAUSTIVE = 2  # the other has the same jobs: finds every set of jobs

JOB, PARENT, END, COST, LENGTH, QUEUED, BARRED = range(7)
"""The fields of a label. BARRED is the first word of a set of bits."""

BITS = 63
_RIVALS = 512


class Labels(NamedTuple):
    """Room for one labelling."""

    rows: Ints  # [label, field]
    closed: NDArray[np.int32]  # the labels that are whole patterns
    queues: NDArray[np.int32]  # [bucket]: the first label waiting
    rivals: NDArray[np.int32]  # [job]: a count, then the labels that later ones are compared with
    seen: NDArray[np.int32]  # a hash table of labels, by last job and set
    tally: Ints  # the labels made, and the steps of work

    @classmethod
    def empty(cls, jobs: int, capacity: int) -> "Labels":
        return cls(
            np.empty((capacity, BARRED + words(jobs)), np.int64),
            np.empty(capacity, np.int32),
            np.empty(BUCKETS + 1, np.int32),
            np.empty((jobs + 1, _RIVALS + 1), np.int32),
            np.empty(2 << (capacity - 1).bit_length(), np.int32),
            np.zeros(2, np.int64),
        )


class Request(NamedTuple):
    """Find the patterns for which `weight` × tardiness − prices is at most `limit`, in at most `most_work` steps."""

    rule: int
    weight: int
    limit: int
    most_work: int


def words(jobs: int) -> int:
    return jobs // BITS + 1


@kernel
def grow(slot: Slot, prices: Ints, memory: Ints, table: Completions, labels: Labels, request: Request) -> int:
    """The number of patterns put in `labels.closed`, or -1 if room or work ran out.

    `memory[job]` is the set of jobs that stay barred when a sequence takes that job.
    """
    rows, closed = labels.rows, 0
    _start(labels, request.rule)
    has_brief = False
    for job in range(prices.size):
        has_brief |= slot.brief[job]
    for now in range(BUCKETS + 1):
        while labels.queues[now] >= 0:
            label = labels.queues[now]
            labels.queues[now] = rows[label, QUEUED]
            if not _admit(labels, label, request.rule):
                continue
            if rows[label, END] <= slot.latest_last[rows[label, JOB]] and rows[label, COST] <= request.limit:
                labels.closed[closed] = label
                closed += 1
            if labels.tally[0] + prices.size > rows.shape[0] or labels.tally[1] > request.most_work:
                return -1
            credit = _brief_credit(slot, prices, rows, label) if has_brief else 0
            _extend(slot, prices, memory, table, labels, request, label, credit)
    return closed


@inline
def _start(labels: Labels, rule: int) -> None:
    for now in range(labels.queues.size):
        labels.queues[now] = -1
    for job in range(labels.rivals.shape[0]):
        labels.rivals[job, 0] = 0
    for place in range(labels.seen.size if rule == EXHAUSTIVE else 0):
        labels.seen[place] = -1
    for field in range(labels.rows.shape[1]):
        labels.rows[0, field] = 0
    labels.rows[0, QUEUED], labels.queues[0] = -1, 0
    labels.tally[0], labels.tally[1] = 1, 0


@inline
def _bars(rows: Ints, label: int, job: int) -> bool:
    return bool(rows[label, BARRED + job // BITS] >> (job % BITS) & 1)


@inline
def _brief_credit(slot: Slot, prices: Ints, rows: Ints, label: int) -> int:
    credit = 0
    for job in range(prices.size):
        if slot.brief[job] and not _bars(rows, label, job):
            credit += max(0, prices[job])
    return credit


@inline
def _extend(
    slot: Slot,
    prices: Ints,
    memory: Ints,
    table: Completions,
    labels: Labels,
    request: Request,
    label: int,
    credit: int,
) -> None:
    rows = labels.rows
    last, clock, spent = rows[label, JOB], rows[label, END], rows[label, COST]
    labels.tally[1] += 4 * prices.size
    for job in range(1, prices.size):
        end = clock + slot.step[last, job]
        if end > slot.latest[job] or _bars(rows, label, job):
            continue
        cost = spent + job_cost(slot, prices, request.weight, job, end)
        then = end if slot.bucket == 1 else end // slot.bucket
        if request.rule != GREEDY:
            following = np.int64(table.following[then, job])
            rest = table.second[then, job] if _bars(rows, label, following) else table.best[then, job]
            if rest == DEAD_END or cost + rest - credit > request.limit:
                continue
        new = labels.tally[0]
        rows[new, JOB], rows[new, END], rows[new, COST] = job, end, cost
        for word in range(memory.shape[1]):
            rows[new, BARRED + word] = rows[label, BARRED + word] & memory[job, word]
        rows[new, BARRED + job // BITS] |= 1 << (job % BITS)
        if request.rule == EXHAUSTIVE or not _is_outdone(labels, new, request.rule):
            rows[new, PARENT], rows[new, LENGTH] = label, rows[label, LENGTH] + 1
            rows[new, QUEUED], labels.queues[then] = labels.queues[then], new
            labels.tally[0] += 1
            labels.tally[1] += 60


@inline
def _bars_no_more(rows: Ints, label: int, other: int) -> bool:
    extra = 0
    for word in range(BARRED, rows.shape[1]):
        extra |= rows[label, word] & ~rows[other, word]
    return extra == 0


@inline
def _is_outdone(labels: Labels, label: int, rule: int) -> bool:
    rows, job = labels.rows, labels.rows[label, JOB]
    for place in range(labels.rivals[job, 0], 0, -1):
        rival = labels.rivals[job, place]
        no_worse = rows[rival, COST] <= rows[label, COST] and rows[rival, END] <= rows[label, END]
        if no_worse and (rule == GREEDY or _bars_no_more(rows, rival, label)):
            return True
    labels.tally[1] += 4 * labels.rivals[job, 0]
    return False


@inline
def _admit(labels: Labels, label: int, rule: int) -> bool:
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
def _admit_by_set(labels: Labels, label: int) -> bool:
    rows = labels.rows
    key = np.uint64(rows[label, JOB])
    for word in range(BARRED, rows.shape[1]):
        key = _stirred(_stirred(key) ^ np.uint64(rows[label, word]))
    place = np.int64(key) & (labels.seen.size - 1)
    while labels.seen[place] >= 0:
        rival = labels.seen[place]
        same_jobs = _bars_no_more(rows, rival, label) and _bars_no_more(rows, label, rival)
        if same_jobs and rows[rival, JOB] == rows[label, JOB]:
            if rows[rival, COST] <= rows[label, COST] and rows[rival, END] <= rows[label, END]:
                return False
            break
        place = (place + 1) & (labels.seen.size - 1)
    labels.seen[place] = label
    return True


@inline
def _stirred(key: np.uint64) -> np.uint64:
    """A hash below 2³², in products that cannot overflow."""
    folded = (key ^ (key >> np.uint64(31))) & np.uint64(0xFFFFFFFF)
    return (folded * np.uint64(0x9E3779B1) >> np.uint64(16)) & np.uint64(0xFFFFFFFF)


@kernel
def trace(rows: Ints, chosen: NDArray[np.int32], due: Ints, jobs: NDArray[np.uint8], tardiness: Ints) -> None:
    """Write out the jobs and the tardiness of the chosen labels, into arrays of zeros."""
    for k in range(chosen.size):
        label = np.int64(chosen[k])
        while label:
            jobs[k, rows[label, LENGTH] - 1] = rows[label, JOB]
            tardiness[k] += max(0, rows[label, END] - due[rows[label, JOB]])
            label = rows[label, PARENT]
