"""An earlier front by name, which outlives the instance that it was made for."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from upmsp.instances.display import counted
from upmsp.instances.errors import InputError, brief
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, Result, knee, schedule_of
from upmsp.instances.schedule import Batch, Schedule, nondominated
from upmsp.instances.ticks import Ints

Batches = tuple[Batch, ...]

NO_HOME = -1
"""In place of a job's home, the machine that it had: the job is new, or that machine is gone."""


class Changes(NamedTuple):
    """Job names. `moved` maps each job that changed machine to the one that it had and the one that it has."""

    moved: dict[str, tuple[str, str]]
    stayed: tuple[str, ...]
    added: tuple[str, ...]
    finished: tuple[str, ...]

    def __str__(self) -> str:
        common = len(self.moved) + len(self.stayed)
        moves = f"{len(self.moved):,} of {counted(common, 'job')} changed machine" if common else "no job is the same"
        return f"{moves}; {len(self.added):,} new, {len(self.finished):,} finished or removed."


@dataclass(frozen=True)
class Plan:
    """The schedules of an earlier result. `chosen` indexes the one that was followed, and that jobs stay close to.

    Jobs and machines without names go by their numbers.
    """

    job_names: tuple[str, ...] = field(repr=False)
    machine_names: tuple[str, ...] = field(repr=False)
    layouts: tuple[Batches, ...] = field(repr=False)
    chosen: int
    fingerprint: str | None = field(repr=False)

    def changes(self, schedule: Point | Schedule) -> Changes:
        """How a schedule differs from the chosen one."""
        today = schedule_of(schedule)
        instance, machine = today.instance, today.machine - 1
        jobs, machines = self._matches(instance)
        moved, stayed, finished = {}, [], []
        for i, _, batch in self.layouts[self.chosen]:
            for earlier in batch:
                if (job := jobs[earlier - 1]) is None:
                    finished.append(self.job_names[earlier - 1])
                elif machine[job] == machines[i]:
                    stayed.append(instance.job_name(job + 1))
                else:
                    moved[instance.job_name(job + 1)] = self.machine_names[i], instance.machine_name(machine[job] + 1)
        added = sorted(set(range(instance.job_count)).difference(jobs))
        return Changes(moved, tuple(stayed), tuple(instance.job_name(job + 1) for job in added), tuple(finished))

    def carried_over(self, instance: Instance) -> list[Batches]:
        """The layouts in the numbers of `instance`, without the jobs and machines that it lacks."""
        jobs, machines = self._matches(instance)

        def carried(layout: Batches) -> Iterator[Batch]:
            for i, window, batch in layout:
                left = tuple(today + 1 for job in batch if (today := jobs[job - 1]) is not None)
                if left and (machine := machines[i]) is not None:
                    yield machine, window, left

        return [tuple(sorted(carried(layout))) for layout in self.layouts]

    def require_likeness(self, instance: Instance) -> None:
        """Numbers alone can match up a plant that has changed a little, but not one of another shape."""
        earlier, today = (self.job_names, self.machine_names), names_of(instance)
        if all(a == numbers(len(a)) and b == numbers(len(b)) and a != b for a, b in zip(earlier, today, strict=True)):
            raise InputError(
                "start holds a schedule of another instance: the counts of jobs and of machines both differ,"
                " and there are no names to match them by"
            )

    def _matches(self, instance: Instance) -> list[list[int | None]]:
        """For the earlier jobs, and then machines, the index from 0 that each has in `instance`."""
        matches: list[list[int | None]] = []
        for earlier, today in zip((self.job_names, self.machine_names), names_of(instance), strict=True):
            index = {name: k for k, name in enumerate(today)}
            same_times = len(earlier) == len(today) and self.fingerprint in (None, instance.fingerprint)
            only_renamed = same_times and index.keys().isdisjoint(earlier)
            matches.append([k if only_renamed else index.get(name) for k, name in enumerate(earlier)])
        return matches


Start = Plan | Result | Point | Schedule | Iterable[Schedule | Point]


def plan_of(start: Start) -> Plan | None:
    """The plan of what a user passed, if it holds any schedule. Of several, the knee is taken as the one followed."""
    if isinstance(start, Plan):
        return start
    entries = start.front if isinstance(start, Result) else list(start) if isinstance(start, Iterable) else [start]
    if not all(isinstance(entry, Point | Schedule) for entry in entries):
        raise InputError(f"start must be a Result or Schedules, not {brief(start)}; upmsp.read_plan reads a saved one")
    schedules = [schedule_of(entry) for entry in entries]
    if len({schedule.instance.fingerprint for schedule in schedules}) > 1:
        raise InputError("start holds a schedule of another instance than the rest of it: their times differ")
    if not (front := nondominated(schedules)):
        return None
    chosen = front[knee([schedule.pair for schedule in front])]
    layouts = tuple(schedule.batches for schedule in schedules)
    return Plan(*names_of(chosen.instance), layouts, schedules.index(chosen), chosen.instance.fingerprint)


def homes_in(layout: Batches, job_count: int) -> Ints:
    """[job]: its machine from 0, or NO_HOME."""
    homes = np.full(job_count + 1, NO_HOME, np.int64)
    for machine, _, jobs in layout:
        homes[list(jobs)] = machine
    return homes


def names_of(instance: Instance) -> tuple[tuple[str, ...], tuple[str, ...]]:
    return instance.job_names or numbers(instance.job_count), instance.machine_names or numbers(instance.machine_count)


def numbers(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(1, count + 1)))
