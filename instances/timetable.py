"""A schedule spelt out as what each machine does and when, for tables and charts."""

import itertools
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER, Pair
from upmsp.instances.timing import window_slots
from upmsp.instances.windows import span, window_at

SETUP, WAITING, JOB, CLOSING_SETUP = "setup", "waiting", "job", "closing setup"
MAINTENANCE, DOWNTIME, IDLE = "maintenance", "downtime", "idle"

MAX_IDLE_WINDOWS = 200
"""An idle machine with a short window may be maintained billions of times before its next job, or the makespan."""


class Activity(NamedTuple):
    """Machines, windows and jobs are numbered from 1. Times are in ticks, and `weight` is the user's."""

    machine: int
    window: int
    kind: str
    job: int | None
    start: int
    end: int
    due: int | None = None
    weight: float = 1

    @property
    def tardiness(self) -> int:
        """Without the weight."""
        return 0 if self.due is None else max(0, self.end - self.due)


def activities(schedule: Schedule) -> Iterator[Activity]:
    """Everything that happens, by machine and time. Setups that take no time are left out.

    Stops are listed to a machine's last window, or to the makespan if that is later. More than MAX_IDLE_WINDOWS empty
    windows before a job are one IDLE activity, and past that many after the last job the list ends.
    """
    instance, windows = schedule.instance, schedule.instance.ticks.windows
    busy = {i: list(batches) for i, batches in itertools.groupby(schedule.batches, key=lambda batch: batch[0])}
    for i, given in enumerate(instance.downtime):
        downtime, reached = _merged(np.rint(given * instance.scale).astype(np.int64).tolist()), 0
        if (opens := int(span(windows, i, 0)[0])) > 0:
            yield from _stop(i, 0, 0, opens, downtime)
        for _, b, jobs in busy.get(i, ()):
            if b - reached > MAX_IDLE_WINDOWS:
                yield Activity(i + 1, reached + 1, IDLE, None, *(int(span(windows, i, k)[0]) for k in (reached, b)))
                reached = b
            yield from _stops_after(instance, i, range(reached, b), downtime)
            yield from _work(instance, i, b, jobs)
            yield from _stops_after(instance, i, range(b, b + 1), downtime)
            reached = b + 1
        last = min(window_at(windows, i, schedule.pair[0]), reached + MAX_IDLE_WINDOWS)
        yield from _stops_after(instance, i, range(reached, last), downtime)


def _work(instance: Instance, i: int, b: int, jobs: tuple[int, ...]) -> Iterator[Activity]:
    ticks = instance.ticks
    for job, machine, window, setup_start, setup_end, start, end in window_slots(instance, i, b, jobs):
        if setup_end > setup_start:
            yield Activity(machine, window, SETUP, job, setup_start, setup_end)
        if start > setup_end:
            yield Activity(machine, window, WAITING, job, setup_end, start)
        due, weight = ticks.due.item(job), ticks.weight.item(job)
        shown = weight if instance.weight_scale == 1 else weight / instance.weight_scale
        yield Activity(machine, window, JOB, job, start, end, None if due == NEVER else due, shown)
    if span(ticks.windows, i, b)[1] < NEVER and (closing := ticks.setup.item(i, job, 0)):
        yield Activity(machine, window, CLOSING_SETUP, job, end, end + closing)


def _stops_after(instance: Instance, i: int, numbers: range, downtime: list[Pair]) -> Iterator[Activity]:
    for b in numbers:
        if (closes := int(span(instance.ticks.windows, i, b)[1])) < NEVER:
            yield from _stop(i, b, closes, int(span(instance.ticks.windows, i, b + 1)[0]), downtime)


def _stop(i: int, b: int, start: int, end: int, downtime: list[Pair]) -> Iterator[Activity]:
    """The time between two windows. What downtime does not cover of it is maintenance."""
    inside = downtime[bisect_left(downtime, (start, start)) : bisect_right(downtime, (end, end))]
    inside = [stop for stop in inside if stop[0] < stop[1] or start == end]
    for begins, ends in inside:
        if begins > start:
            yield Activity(i + 1, b + 1, MAINTENANCE, None, start, begins)
        yield Activity(i + 1, b + 1, DOWNTIME, None, begins, ends)
        start = ends
    if start < end or not inside:
        yield Activity(i + 1, b + 1, MAINTENANCE, None, start, end)


def _merged(stops: list[list[int]]) -> list[Pair]:
    merged: list[Pair] = []
    for start, end in stops:
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
