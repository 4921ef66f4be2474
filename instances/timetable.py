"""A schedule spelt out as what each machine does and when, for tables and charts."""

from collections.abc import Iterator
from typing import NamedTuple

from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER
from upmsp.instances.windows import span, window_at

SETUP, JOB, CLOSING_SETUP, MAINTENANCE = "setup", "job", "closing setup", "maintenance"

MAX_IDLE_WINDOWS = 200
"""An idle machine with a short window may be maintained billions of times before the others finish."""


class Activity(NamedTuple):
    """Machines, windows and jobs are numbered from 1. Times are in ticks."""

    machine: int
    window: int
    kind: str
    job: int | None
    start: int
    end: int
    due: int | None = None

    @property
    def tardiness(self) -> int:
        return 0 if self.due is None else max(0, self.end - self.due)


def activities(schedule: Schedule) -> Iterator[Activity]:
    """Everything that happens, by machine and time. Setups that take no time are left out."""
    ticks = schedule.instance.ticks
    for i, windows in enumerate(schedule.machines):
        stops = maintenance_count(schedule, i)
        for b in range(max(len(windows), stops)):
            (clock, closes), previous = map(int, span(ticks.windows, i, b)), 0
            for job in windows[b] if b < len(windows) else ():
                start, due = clock + ticks.setup.item(i, previous, job), ticks.due.item(job)
                if start > clock:
                    yield Activity(i + 1, b + 1, SETUP, job, clock, start)
                clock, previous = start + ticks.processing.item(i, job), job
                yield Activity(i + 1, b + 1, JOB, job, start, clock, None if due == NEVER else due)
            if b < stops:
                if previous and (closing := ticks.setup.item(i, previous, 0)):
                    yield Activity(i + 1, b + 1, CLOSING_SETUP, previous, clock, clock + closing)
                yield Activity(i + 1, b + 1, MAINTENANCE, None, closes, int(span(ticks.windows, i, b + 1)[0]))


def maintenance_count(schedule: Schedule, i: int) -> int:
    """How many maintenances of machine i (from 0) to show: to its last window, or to the makespan if that is later."""
    ticks, used = schedule.instance.ticks, len(schedule.machines[i])
    if ticks.window[i] == NEVER:
        return 0
    before_makespan = window_at(ticks.windows, i, schedule.pair[0])
    return max(used, min(before_makespan, used + MAX_IDLE_WINDOWS))
