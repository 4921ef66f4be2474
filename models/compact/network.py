"""The arcs that a schedule can use, and how early and late each can come. All times are in ticks.

Machines, windows and jobs are numbered from 1, as users see them. Node 0 is maintenance.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np

from upmsp.instances.feasibility import earliest_ends, shortest_tails
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, NEVER, Ints
from upmsp.models.budget import Budget

Arc = tuple[int, int, int, int]
"""(machine, window, previous node, next node)."""
Visit = tuple[int, int, int]
"""(machine, window, node)."""
Window = tuple[int, int]
"""(machine, window)."""
Item = TypeVar("Item")

BYTES_PER_ARC = 6000
"""What an arc comes to take in Pyomo and HiGHS together, with room to spare."""

_LONGEST_OFFSET = 1024
"""In grains. HiGHS's tolerances are absolute, so it needs coefficients of moderate size."""


class Network:
    """The arcs of schedules within a makespan `cap` and a total `tardiness`, for so many windows of each machine."""

    def __init__(
        self,
        instance: Instance,
        windows: Sequence[int],
        cap: int,
        tardiness: int,
        budget: Budget,
        grain: int | None = None,
    ) -> None:
        self.instance, self._budget = instance, budget
        self.jobs = range(1, instance.job_count + 1)
        self.earliest: dict[Visit, int] = {}
        """The soonest after its window opens that a job can end."""
        self.slack: dict[Arc, int] = {}
        """How much later than its earliest the job before the arc can end."""
        self.windows: dict[Window, list[Arc]] = defaultdict(list)
        self.entering: dict[Visit, list[Arc]] = defaultdict(list)
        self.leaving: dict[Visit, list[Arc]] = defaultdict(list)
        ends = np.array([earliest_ends(instance.ticks, i) for i in self.watched(range(instance.machine_count))])
        deadlines = _deadlines(instance.ticks.due, ends.min(axis=0), cap, tardiness)
        # Counting comes first, so that a model that is too large is refused before it takes any memory.
        tables, count = [], 0
        for machine, window, latest in self._latest_ends(windows, deadlines):
            tables.append((machine, window, self._arcs(machine, ends[machine - 1], latest)))
            count += len(tables[-1][2])
            budget.reserve(count * BYTES_PER_ARC)
        for machine, window, table in tables:
            self._add(machine, window, table, ends[machine - 1])
        self.step = _common_step(instance)
        """Every time in a schedule is a multiple of it."""
        longest = max(map(self.room, self.watched(self.windows)), default=0)
        self.grain = grain or self.step << (longest // (self.step * _LONGEST_OFFSET)).bit_length()
        """The model's unit of time. A power of two steps keeps its coefficients exact."""
        self.unit = instance.time(self.grain)
        """A grain in the user's unit."""

    def watched(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, for a loop that must stop at a limit of the budget."""
        for item in items:
            self._budget.check()
            yield item

    def opening(self, machine: int, window: int) -> int:
        return (window - 1) * int(self.instance.ticks.period[machine - 1])

    def visits(self, window: Window) -> list[Visit]:
        return [(*window, job) for job in self.jobs if (*window, job) in self.earliest]

    def latest(self, arc: Arc) -> int:
        """The latest after the window opens that the job before the arc can end."""
        return self.earliest.get(arc[:3], 0) + self.slack[arc]

    def room(self, window: Window) -> int:
        return max(map(self.latest, self.windows[window]))

    def duration(self, arc: Arc) -> int:
        """The arc's setup and the processing of the job that it leads to."""
        machine, _, previous, job = arc
        ticks = self.instance.ticks
        return int(ticks.setup[machine - 1, previous, job]) + int(ticks.processing[machine - 1, job])

    def _latest_ends(self, windows: Sequence[int], deadlines: Ints) -> Iterator[tuple[int, int, Ints]]:
        ticks = self.instance.ticks
        for i, count in enumerate(windows):
            back_to_back = (ticks.processing[i] + ticks.setup[i].max(axis=0))[1:][ticks.processing[i, 1:] < CANNOT]
            room = np.minimum(ticks.window[i] - shortest_tails(ticks, i), back_to_back.sum())
            for window in self.watched(range(1, count + 1)):
                yield i + 1, window, np.minimum(room, deadlines - self.opening(i + 1, window))

    def _arcs(self, machine: int, earliest: Ints, latest: Ints) -> Ints:
        """Rows of (previous, next, slack) for one window."""
        ticks, i = self.instance.ticks, machine - 1
        jobs = np.flatnonzero(earliest[1:] <= latest[1:]) + 1
        self._budget.reserve(64 * jobs.size**2)
        nodes = np.insert(jobs, 0, 0)
        first, last = np.insert(earliest[jobs], 0, 0), np.insert(latest[jobs], 0, 0)
        latest_start = np.insert(latest[jobs] - ticks.processing[i, jobs], 0, ticks.window[i])
        slack = np.minimum(last[:, None], latest_start - ticks.setup[i][np.ix_(nodes, nodes)]) - first[:, None]
        np.fill_diagonal(slack, -1)
        previous, following = np.nonzero(slack >= 0)
        return np.column_stack([nodes[previous], nodes[following], slack[previous, following]])

    def _add(self, machine: int, window: int, table: Ints, earliest: Ints) -> None:
        for previous, following, slack in self.watched(table.tolist()):
            arc = (machine, window, previous, following)
            self.slack[arc] = slack
            self.windows[machine, window].append(arc)
            self.leaving[machine, window, previous].append(arc)
            self.entering[machine, window, following].append(arc)
            for job in filter(None, (previous, following)):
                self.earliest[machine, window, job] = int(earliest[job])


def _deadlines(due: Ints, earliest: Ints, cap: int, tardiness: int) -> Ints:
    """[job]: its latest end, if every other job is as little late as it can be."""
    unavoidable = np.clip(earliest - due, 0, NEVER)
    spare = min(max(tardiness - sum(unavoidable.tolist()), -NEVER), NEVER)
    deadlines: Ints = np.minimum(due + unavoidable + spare, cap)
    return deadlines


def _common_step(instance: Instance) -> int:
    ticks = instance.ticks
    times: list[Any] = [array[array < NEVER] for array in (ticks.processing, ticks.due, ticks.window, ticks.period)]
    times.append(ticks.setup)
    return math.gcd(*(int(np.gcd.reduce(array, axis=None)) for array in times)) or 1
