"""Which jobs run where and in which order, and the times that follow."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import InputError, brief
from upmsp.instances.instance import Instance
from upmsp.instances.tables import as_sequence, sized
from upmsp.instances.ticks import CANNOT, NEVER, Ints, Pair
from upmsp.instances.windows import span

Layout = tuple[tuple[tuple[int, ...], ...], ...]


class _Slot(NamedTuple):
    job: int
    machine: int
    window: int
    setup_start: int
    start: int
    end: int


class Schedule:
    """A feasible schedule: `machines[i][b]` lists the jobs, numbered from 1, in window b of machine i.

    `machine`, `window`, `setup_start`, `start`, `end` and `job_tardiness` are arrays with an entry for each job.
    Machines and windows are numbered from 1 there, and `start` is when processing begins, after the setup.
    """

    def __init__(self, instance: Instance, machines: Sequence[Sequence[Sequence[int]]]) -> None:
        self._instance = instance
        self._machines = _checked_layout(instance, machines)
        due = instance.ticks.due.tolist()
        ends = [(slot.end, due[slot.job]) for slot in self._slots()]
        self._pair = max(end for end, _ in ends), sum(end - date for end, date in ends if end > date)

    @property
    def instance(self) -> Instance:
        return self._instance

    @property
    def machines(self) -> Layout:
        return self._machines

    @property
    def pair(self) -> Pair:
        """(makespan, tardiness) in ticks, for exact comparisons."""
        return self._pair

    @property
    def makespan(self) -> float:
        return self.instance.time(self.pair[0])

    @property
    def tardiness(self) -> float:
        return self.instance.time(self.pair[1])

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

    @cached_property
    def _table(self) -> Ints:
        return np.array(sorted(self._slots()), np.int64)

    def _column(self, field: str) -> Ints:
        return self._table[:, _Slot._fields.index(field)].copy()

    def _in_units(self, ticks: Ints) -> NDArray[Any]:
        return ticks if self.instance.scale == 1 else ticks / self.instance.scale

    def _slots(self) -> Iterator[_Slot]:
        instance, ticks = self.instance, self.instance.ticks
        for i, windows in enumerate(self.machines):
            machine = instance.machine_name(i + 1)
            if len(windows) > 1 and ticks.window[i] == NEVER:
                raise InputError(f"machine {machine} is never maintained, so it has one window, not {len(windows)}")
            for b, jobs in enumerate(windows):
                clock, closes = map(int, span(ticks.windows, i, b))
                previous = 0
                for job in jobs:
                    start, duration = clock + ticks.setup.item(i, previous, job), ticks.processing.item(i, job)
                    if duration == CANNOT:
                        raise InputError(f"machine {machine} cannot run job {instance.job_name(job)}")
                    yield _Slot(job, i + 1, b + 1, clock, start, start + duration)
                    clock, previous = start + duration, job
                if jobs and clock + ticks.setup.item(i, previous, 0) > closes:
                    raise InputError(f"the jobs in window {b + 1} of machine {machine} run into its maintenance")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Schedule) and (self.machines, self.instance) == (other.machines, other.instance)

    def __hash__(self) -> int:
        return hash(self.machines)

    def __repr__(self) -> str:
        return f"<Schedule: makespan {self.makespan}, tardiness {self.tardiness}>"

    def _repr_html_(self) -> str:
        from upmsp.instances.display import job_listing, objectives_of  # that module imports this one

        return job_listing(self).html(f"Schedule: {objectives_of(self)}")

    def __str__(self) -> str:
        """A line for each machine, with a bar for each maintenance."""
        return "\n".join(
            f"machine {self.instance.machine_name(i)}: "
            + (" | ".join(", ".join(map(self.instance.job_name, jobs)) for jobs in windows) or "idle")
            for i, windows in enumerate(self.machines, 1)
        )


def from_places(instance: Instance, places: Iterable[tuple[int, int, int]]) -> Schedule:
    """The schedule of (job, machine, window) triples in running order, with machines and windows from 0."""
    layout: list[list[list[int]]] = [[] for _ in range(instance.machine_count)]
    for job, machine, window in places:
        layout[machine].extend([] for _ in range(window + 1 - len(layout[machine])))
        layout[machine][window].append(job)
    return Schedule(instance, layout)


def nondominated(schedules: Iterable[Schedule]) -> list[Schedule]:
    """The schedules that no other beats, by rising makespan. Of equals, the first is kept."""
    front: list[Schedule] = []
    for schedule in sorted(schedules, key=lambda schedule: schedule.pair):
        if not front or schedule.pair[1] < front[-1].pair[1]:
            front.append(schedule)
    return front


def _checked_layout(instance: Instance, machines: Any) -> Layout:
    unplaced = set(range(1, instance.job_count + 1))

    def placed(job: Any) -> int:
        if isinstance(job, bool) or not isinstance(job, int | np.integer) or not 1 <= job <= instance.job_count:
            raise InputError(f"the schedule has job {brief(job)}, but jobs are numbered 1 to {instance.job_count}")
        if job not in unplaced:
            raise InputError(f"the schedule has job {instance.job_name(int(job))} more than once")
        unplaced.remove(int(job))
        return int(job)

    layout = []
    for i, row in enumerate(sized(machines, "machines", (instance.machine_count, "each machine"))):
        windows = [
            tuple(map(placed, as_sequence(jobs, f"machines[{i}][{b}]")))
            for b, jobs in enumerate(as_sequence(row, f"machines[{i}]"))
        ]
        while windows and not windows[-1]:
            windows.pop()
        layout.append(tuple(windows))
    if unplaced:
        raise InputError(f"the schedule leaves out job {instance.job_name(min(unplaced))}")
    return tuple(layout)
