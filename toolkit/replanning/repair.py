"""Makes an earlier layout a schedule of today's instance, with as little change as it can."""

import itertools
from collections.abc import Callable, Iterable

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT
from upmsp.replanning.plan import NO_HOME, Batches, homes_in
from upmsp.replanning.rows import ANYWHERE, NO_JOB, Draft, Rows, adopted, tried
from upmsp.replanning.splitting import UNREACHED

_ATTEMPTS = 5
_MOST_STEPS = 300_000_000
"""Seconds of work. Only hundreds of new jobs among thousands take more, and a search then does better afresh."""


def repaired(instance: Instance, layout: Batches, must_stop: Callable[[], object]) -> Rows | None:
    """Each machine keeps the order of its jobs where the rules allow, and the other jobs go where they cost least.

    A job that finds no place is placed first in the next attempt. None if all attempts fail, or it takes too long.
    """
    ticks, homes = instance.ticks, homes_in(layout, instance.job_count)
    by_urgency = (np.lexsort((ticks.due[1:], ticks.deadline[1:])) + 1).tolist()
    hard: list[int] = []
    for _ in range(_ATTEMPTS):
        builder = _Builder(instance)
        if not hard:
            for machine, batches in itertools.groupby(layout, lambda batch: batch[0]):
                builder.keep(machine, [job for _, _, jobs in batches for job in jobs])
        left_over = []
        # Jobs with a home go before the new ones, which could take their room.
        for job in [*hard, *sorted(by_urgency, key=lambda job: homes[job] == NO_HOME)]:
            if must_stop() or builder.steps > _MOST_STEPS:
                return None
            if not builder.place(job, int(homes[job])):
                left_over.append(job)
        # With banned changeovers, a job may fit only once another is there to go before it.
        left_over = [job for job in left_over if not builder.place(job, int(homes[job]))]
        if not left_over:
            return builder.rows
        hard = list(dict.fromkeys([*left_over, *hard]))
    return None


class _Builder:
    def __init__(self, instance: Instance) -> None:
        self.rows, self._draft = Rows.empty(instance), Draft.empty(instance)
        self._ticks, self._weight_scale = instance.ticks, instance.weight_scale
        self._placed: set[int] = set()

    @property
    def steps(self) -> int:
        return int(self._draft.labels.steps[0])

    def keep(self, machine: int, jobs: list[int]) -> None:
        """Give a machine these jobs in this order, or those of them that still keep the rules in it."""
        rows = self.rows
        rows.jobs[machine, : len(jobs)], rows.length[machine] = jobs, len(jobs)
        if tried(self._ticks, rows, machine, NO_JOB, NO_JOB, 0, 0, self._draft)[0] != UNREACHED:
            adopted(rows, machine, self._draft)
            self._placed.update(jobs)
            return
        rows.length[machine] = 0
        for job in jobs:
            self._insert(job, [machine], position=len(jobs))

    def place(self, job: int, home: int) -> bool:
        if job in self._placed or (home != NO_HOME and self._insert(job, [home])):
            return True
        return self._insert(job, np.flatnonzero(self._ticks.processing[:, job] != CANNOT).tolist())

    def _insert(self, job: int, machines: Iterable[int], position: int = ANYWHERE) -> bool:
        """On the machine where the sum of the two objectives grows least."""
        rows, makespan = self.rows, int(self.rows.end.max())
        choices = []
        for machine in machines:
            end, tardiness = tried(self._ticks, rows, machine, NO_JOB, job, position, makespan, self._draft)
            if end != UNREACHED:
                growth = max(0, end - makespan) * self._weight_scale + tardiness - rows.tardiness[machine]
                choices.append((growth, end - rows.end[machine], machine))
        if choices:
            machine = min(choices)[-1]
            tried(self._ticks, rows, machine, NO_JOB, job, position, makespan, self._draft)
            adopted(rows, machine, self._draft)
            self._placed.add(job)
        return bool(choices)
