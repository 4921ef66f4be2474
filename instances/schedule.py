"""Which jobs run where and in which order, and the times that follow."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.display import Listing, bars, objectives_text, slot_listing
from upmsp.instances.errors import InputError, brief
from upmsp.instances.instance import Instance
from upmsp.instances.tables import as_sequence, sized
from upmsp.instances.ticks import Ints, Pair
from upmsp.instances.timing import Slot, window_slots

Layout = tuple[tuple[tuple[int, ...], ...], ...]
Batch = tuple[int, int, tuple[int, ...]]
"""A machine and a window, both from 0, and the jobs in it."""


class Schedule:
    """A feasible schedule: `machines[i][b]` lists the jobs, numbered from 1, in window b of machine i.

    `machine`, `window`, `setup_start`, `start`, `end` and `job_tardiness` are arrays with an entry for each job.
    Machines and windows are numbered from 1 there, and `start` is when processing begins, after the setup and any wait
    for the job's release. `tardiness` is weighted, and `job_tardiness` is not.
    """

    def __init__(self, instance: Instance, machines: Sequence[Sequence[Sequence[int]]]) -> None:
        self._fill(instance, _batches_in(instance, machines))

    def _fill(self, instance: Instance, batches: Iterable[tuple[int, int, Iterable[Any]]]) -> None:
        self._instance = instance
        self._batches = _checked_batches(instance, batches)
        due, weight = instance.ticks.due.tolist(), instance.ticks.weight.tolist()
        ends = [(slot.end, slot.job) for slot in self.slots()]
        self._pair = max(ends)[0], sum(weight[job] * (end - due[job]) for end, job in ends if end > due[job])

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def machines(self) -> Layout:
        return self._layout

    @property
    def batches(self) -> tuple[Batch, ...]:
        """The windows that hold jobs, in order. Unlike `machines`, it spends nothing on empty ones."""
        return self._batches

    @property
    def pair(self) -> Pair:
        """(makespan, weighted tardiness) in ticks, for exact comparisons."""
        return self._pair

    @property
    def makespan(self) -> float:
        return self.instance.time(self.pair[0])

    @property
    def tardiness(self) -> float:
        return self.instance.lateness(self.pair[1])

    @property
    def machine(self) -> Ints:
        return self._column("machine")

    @property
    def window(self) -> Ints:
        return self._column("window")

    @property
    def setup_start(self) -> NDArray[Any]:
        return self._in_units(self._column("setup_start"))

    @property
    def start(self) -> NDArray[Any]:
        return self._in_units(self._column("start"))

    @property
    def end(self) -> NDArray[Any]:
        return self._in_units(self._column("end"))

    @property
    def job_tardiness(self) -> NDArray[Any]:
        return self._in_units(np.maximum(self._column("end") - self.instance.ticks.due[1:], 0))

    def slots(self) -> Iterator[Slot]:
        """Each job's place and times in ticks, by machine and time."""
        return itertools.chain.from_iterable(window_slots(self.instance, *batch) for batch in self.batches)

    @cached_property
    def _layout(self) -> Layout:
        rows: list[list[tuple[int, ...]]] = [[] for _ in range(self.instance.machine_count)]
        for i, b, jobs in self.batches:
            rows[i] += [()] * (b - len(rows[i]))
            rows[i].append(jobs)
        return tuple(map(tuple, rows))

    @cached_property
    def _table(self) -> Ints:
        return np.array(sorted(self.slots()), np.int64)

    def _column(self, field: str) -> Ints:
        return self._table[:, Slot._fields.index(field)].copy()

    def _in_units(self, ticks: Ints) -> NDArray[Any]:
        return ticks if self.instance.scale == 1 else ticks / self.instance.scale

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("_layout", "_table")}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and (self.batches, self.instance) == (other.batches, other.instance)

    def __hash__(self) -> int:
        return hash(self.batches)

    def __repr__(self) -> str:
        return f"<Schedule: makespan {self.makespan}, tardiness {self.tardiness}>"

    def _repr_html_(self) -> str:
        return job_listing(self).html(f"Schedule: {objectives_of(self)}")

    def __str__(self) -> str:
        """A line for each machine, with a bar for each stop."""
        lines, reached = [""] * self.instance.machine_count, [0] * self.instance.machine_count
        for i, b, jobs in self.batches:
            lines[i] += bars(b - reached[i]) + ", ".join(map(self.instance.job_name, jobs))
            reached[i] = b
        return "\n".join(
            f"machine {self.instance.machine_name(i)}: {line or 'idle'}" for i, line in enumerate(lines, 1)
        )


def from_batches(instance: Instance, batches: Iterable[tuple[int, int, Iterable[int]]]) -> Schedule:
    """The schedule of (machine, window, jobs) triples, with machines and windows from 0 and each window once."""
    schedule = Schedule.__new__(Schedule)
    schedule._fill(instance, batches)
    return schedule


def from_places(instance: Instance, places: Iterable[tuple[int, int, int]]) -> Schedule:
    """The schedule of (job, machine, window) triples in running order, with machines and windows from 0."""
    windows: dict[tuple[int, int], list[int]] = {}
    for job, machine, window in places:
        windows.setdefault((machine, window), []).append(job)
    return from_batches(instance, ((*place, jobs) for place, jobs in windows.items()))


def nondominated(schedules: Iterable[Schedule]) -> list[Schedule]:
    """The schedules that no other beats, by rising makespan. Of equals, the first is kept."""
    front: list[Schedule] = []
    for schedule in sorted(schedules, key=lambda schedule: schedule.pair):
        if not front or schedule.pair[1] < front[-1].pair[1]:
            front.append(schedule)
    return front


def job_listing(schedule: Schedule) -> Listing:
    return slot_listing(schedule.instance, schedule.slots())


def objectives_of(schedule: Schedule) -> str:
    return objectives_text(schedule.instance, schedule.pair)


def _batches_in(instance: Instance, machines: Any) -> Iterator[tuple[int, int, Any]]:
    for i, row in enumerate(sized(machines, "machines", (instance.machine_count, "each machine"))):
        for b, jobs in enumerate(as_sequence(row, f"machines[{i}]")):
            if type(jobs) not in (list, tuple) or jobs:
                yield i, b, as_sequence(jobs, f"machines[{i}][{b}]")


def _checked_batches(instance: Instance, batches: Iterable[tuple[int, int, Iterable[Any]]]) -> tuple[Batch, ...]:
    unplaced = set(range(1, instance.job_count + 1))

    def placed(job: Any) -> int:
        if isinstance(job, bool) or not isinstance(job, int | np.integer) or not 1 <= job <= instance.job_count:
            raise InputError(f"the schedule has job {brief(job)}, but jobs are numbered 1 to {instance.job_count}")
        if job not in unplaced:
            raise InputError(f"the schedule has job {instance.job_name(int(job))} more than once")
        unplaced.remove(int(job))
        return int(job)

    checked = sorted((int(i), int(b), own) for i, b, jobs in batches if (own := tuple(map(placed, jobs))))
    if unplaced:
        raise InputError(f"the schedule leaves out job {instance.job_name(min(unplaced))}")
    for (i, b, _), before in zip(checked, [(-1, -1), *checked], strict=False):
        if not 0 <= i < instance.machine_count or b < 0 or (i, b) == before[:2]:
            raise InputError(f"window {b + 1} of machine {i + 1} does not exist, or is given twice")
    return tuple(checked)
