"""Grows the job sequences of one window, a job at a time and in order of time, keeping those that can be cheap."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Ints
from upmsp.models.pattern.completion import Completions, tardiness
from upmsp.models.pattern.labels import (
    BARRED,
    BITS,
    CLOSED,
    COST,
    END,
    GREEDY,
    JOB,
    LENGTH,
    MADE,
    NARROW,
    PARENT,
    QUEUED,
    WORK,
    Labels,
    Numbers,
    admit,
    bars,
    enqueue,
)
from upmsp.models.pattern.slots import Slot
from upmsp.runtime.jit import inline, kernel, unsigned

DONE, PAUSED, FULL = range(3)
_WORK_OF_A_JOB = 5


class Request(NamedTuple):
    """Find the patterns for which `weight` × cost − prices is at most `limit`."""

    rule: int
    weight: int
    limit: int
    prices: Ints  # [job]
    jobs: Ints  # those to choose from
    memory: Ints  # [job]: the set of jobs that stay barred when a sequence takes that job
    pace: int = 0  # how much of the cost of each tick a label pays as it goes, and not when it closes


@kernel
def grow(slot: Slot, request: Request, table: Completions, labels: Labels, most_work: int) -> int:
    """Carry the labelling on until it is DONE, is PAUSED after `most_work` steps, or its rows are FULL."""
    rows, tally, has_brief = labels.rows, labels.tally, False
    for job in range(slot.brief.size):
        has_brief |= slot.brief[job]
    tally[WORK] = 0
    for now in range(labels.queues.size):
        while labels.queues[now] >= 0:
            if tally[MADE] + slot.due.size > rows.shape[0]:
                return FULL
            if tally[WORK] > most_work:
                return PAUSED
            label = labels.queues[now]
            labels.queues[now] = rows[label, QUEUED]
            if admit(labels, label, request.rule):
                _close(slot, request, labels, label)
                credit = _brief_credit(slot, request.prices, rows, label) if has_brief else 0
                _extend(slot, request, table, labels, label, now, credit)
    return DONE


@inline
def _close(slot: Slot, request: Request, labels: Labels, label: int) -> None:
    last, count = labels.rows[label, JOB], labels.tally[CLOSED]
    end = labels.rows[label, END]
    cost = labels.rows[label, COST] + request.weight * slot.load * (end + slot.closing[last]) - request.pace * end
    if end <= slot.latest_last[last] and cost <= request.limit:
        labels.closed[count], labels.closed_costs[count] = label, cost
        labels.tally[CLOSED] += 1


@inline
def _brief_credit(slot: Slot, prices: Ints, rows: Ints, label: int) -> int:
    """The most that the brief jobs still free can earn, which the completion bounds leave out."""
    credit = 0
    for job in range(prices.size):
        if slot.brief[job] and not bars(rows, label, job):
            credit += max(0, prices[job])
    return credit


@inline
def _extend(
    slot: Slot, request: Request, table: Completions, labels: Labels, label: int, now: int, credit: int
) -> None:
    rows, rivals = labels.rows, labels.rivals
    last, clock, spent = rows[label, JOB], rows[label, END], rows[label, COST]
    labels.tally[WORK] += _WORK_OF_A_JOB * request.jobs.size
    affordable = request.limit + credit - spent + request.pace * clock
    for rank in range(request.jobs.size):
        job = unsigned(request.jobs[rank])
        end = max(clock + slot.step[last, job], slot.earliest[job])
        if end > slot.latest[job]:
            continue
        then = end >> slot.shift
        cell = unsigned(then * slot.due.size + job)
        if request.rule != GREEDY and (
            table.best[cell] > affordable
            or (table.second[cell] > affordable and bars(rows, label, table.following[cell]))
        ):
            continue
        if bars(rows, label, job):
            continue
        if request.rule == NARROW:
            if table.best[cell] - affordable >= labels.promises[then]:
                continue
            labels.promises[then] = table.best[cell] - affordable
        cost = spent + request.weight * tardiness(slot.weight, slot.due, job, end) - request.prices[job]
        cost += request.pace * (end - clock)
        # A short cut to what `enqueue` would find: the last rival is the cheapest.
        if request.rule <= NARROW and rivals[job, 0] and rows[rivals[job, rivals[job, 0]], COST] <= cost:
            continue
        new = labels.tally[MADE]
        rows[new, JOB], rows[new, END], rows[new, COST] = job, end, cost
        rows[new, PARENT], rows[new, LENGTH] = label, rows[label, LENGTH] + 1
        for word in range(request.memory.shape[1]):
            rows[new, BARRED + word] = rows[label, BARRED + word] & request.memory[job, word]
        rows[new, BARRED + job // BITS] |= 1 << (job % BITS)
        enqueue(labels, new, now, then, slot.shift, request.rule)


@kernel
def trace(slot: Slot, rows: Ints, chosen: Numbers, jobs: NDArray[np.uint8], costs: Ints) -> None:
    """Write out the jobs of the chosen labels, into rows of zeros, and their costs without prices."""
    for k in range(chosen.size):
        label = np.int64(chosen[k])
        costs[k] = slot.load * (rows[label, END] + slot.closing[rows[label, JOB]])
        while label:
            job, parent = rows[label, JOB], rows[label, PARENT]
            jobs[k, rows[label, LENGTH] - 1] = job
            costs[k] += tardiness(slot.weight, slot.due, job, rows[label, END])
            label = parent
