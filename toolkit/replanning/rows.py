"""A schedule that can be edited: a row of jobs for each machine, and drafts on which a change is tried first."""

from typing import NamedTuple

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.instances.ticks import Ints, Pair, Ticks
from upmsp.replanning.splitting import UNREACHED, Labels, is_better, new_labels, split
from upmsp.runtime.jit import helper, kernel

NO_JOB, ANYWHERE = 0, -1
_MOST_POSITIONS = 128
"""In a longer row, the positions tried for a job are spread out, since each try times the whole row."""


class Rows(NamedTuple):
    jobs: Ints  # [machine, position]
    length: Ints  # [machine]
    end: Ints  # [machine]
    tardiness: Ints  # [machine]
    machine: Ints  # [job]
    window: Ints  # [job]

    @classmethod
    def empty(cls, instance: Instance) -> "Rows":
        jobs, machines = instance.job_count, instance.machine_count
        return cls(*(np.zeros(shape, np.int64) for shape in [(machines, jobs), *[machines] * 3, *[jobs + 1] * 2]))

    def copy(self) -> "Rows":
        return Rows(*(array.copy() for array in self))

    def schedule(self, instance: Instance) -> Schedule:
        jobs = self.jobs[np.arange(instance.job_count) < self.length[:, None]]
        places = zip(jobs.tolist(), self.machine[jobs].tolist(), self.window[jobs].tolist(), strict=True)
        return from_places(instance, places)


class Draft(NamedTuple):
    """One machine's row as it would be after a change."""

    jobs: Ints
    length: Ints  # One entry.
    labels: Labels

    @classmethod
    def empty(cls, instance: Instance) -> "Draft":
        return cls(np.zeros(instance.job_count, np.int64), np.zeros(1, np.int64), new_labels(instance.job_count))


@helper
def try_change(
    ticks: Ticks, rows: Rows, machine: int, leaving: int, joining: int, position: int, cap: int, draft: Draft
) -> Pair:
    """Draft a row with one job leaving and one joining, either of which may be NO_JOB. Returns (end, tardiness).

    The job joins at `position`, or with ANYWHERE at the best one.
    """
    length = 0
    for k in range(rows.length[machine]):
        if rows.jobs[machine, k] != leaving:
            draft.jobs[length] = rows.jobs[machine, k]
            length += 1
    if joining != NO_JOB:
        draft.jobs[length] = joining
        length += 1
        if position == ANYWHERE:
            position = _best_position(ticks, machine, length, cap, draft)
        _shift(draft.jobs, length - 1, min(position, length - 1))
    draft.length[0] = length
    return split(ticks, machine, draft.jobs, length, cap, draft.labels)


@helper
def _best_position(ticks: Ticks, machine: int, length: int, cap: int, draft: Draft) -> int:
    """For the last job of the draft."""
    best, best_timing, at = length - 1, (UNREACHED, 0), length - 1
    for position in range(length - 1, -1, -1 - length // _MOST_POSITIONS):
        _shift(draft.jobs, at, position)
        at, timing = position, split(ticks, machine, draft.jobs, length, cap, draft.labels)
        if timing[0] != UNREACHED and is_better(timing, best_timing, cap):
            best, best_timing = position, timing
    _shift(draft.jobs, at, length - 1)
    return best


@helper
def _shift(jobs: Ints, source: int, target: int) -> None:
    step = 1 if target > source else -1
    for k in range(source, target, step):
        jobs[k], jobs[k + step] = jobs[k + step], jobs[k]


@helper
def adopt(rows: Rows, machine: int, draft: Draft) -> None:
    """Make a draft that keeps the rules the machine's row."""
    labels, stop = draft.labels, draft.length[0]
    rows.length[machine], rows.end[machine], rows.tardiness[machine] = stop, labels.end[stop], labels.tardiness[stop]
    while stop:
        for k in range(labels.opener[stop], stop):
            job = rows.jobs[machine, k] = draft.jobs[k]
            rows.machine[job], rows.window[job] = machine, labels.window[stop]
        stop = labels.opener[stop]


tried, adopted = kernel(try_change), kernel(adopt)
"""The same two, for calls from Python."""
