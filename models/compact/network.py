"""The arcs that a schedule can use, and how early and late each can come. All times are in ticks.

Machines, windows and jobs are numbered from 1, as users see them. Node 0 is maintenance.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER, Ints, Pair
from upmsp.instances.windows import span
from upmsp.models.budget import Budget
from upmsp.models.compact.reach import Reach, common_step, deadlines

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
    """The arcs of schedules within a makespan `cap` and a weighted `tardiness`, in each machine's listed windows."""

    def __init__(
        self,
        instance: Instance,
        windows: Sequence[Sequence[int]],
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
        self.waiting: dict[Visit, int] = {}
        """Where a machine can be ready for a job before its release, having run another: the longest that it idles."""
        self.windows: dict[Window, list[Arc]] = defaultdict(list)
        self.entering: dict[Visit, list[Arc]] = defaultdict(list)
        self.leaving: dict[Visit, list[Arc]] = defaultdict(list)
        self._spans: dict[Window, Pair] = {}
        self._fill(windows, cap, tardiness)
        self.step = common_step(instance.ticks)
        """Every time in a schedule is a multiple of it."""
        longest = max(map(self.room, self.watched(self.windows)), default=0)
        self.grain = grain or self.step << (longest // (self.step * _LONGEST_OFFSET)).bit_length()
        """The model's unit of time. A power of two steps keeps its coefficients exact."""
        self.unit = instance.time(self.grain)
        """A grain in the user's unit."""
        weights = instance.ticks.weight[1:].tolist()
        self.weights = [weight / instance.weight_scale for weight in weights]
        self.cost_step = self.step * (math.gcd(*weights) or 1)
        """Every weighted tardiness is a multiple of it."""
        self.cost_grain = self.grain * (max(weights) or 1)
        """The weighted tardiness of the heaviest job, when it is a grain late."""

    def watched(self, items: Iterable[Item]) -> Iterator[Item]:
        """The items, for a loop that must stop at a limit of the budget."""
        for item in items:
            self._budget.check()
            yield item

    def opening(self, machine: int, window: int) -> int:
        return self._spans[machine, window][0]

    def length(self, machine: int, window: int) -> int:
        """NEVER for an endless window."""
        opens, closes = self._spans[machine, window]
        return NEVER if closes == NEVER else closes - opens

    def visits(self, window: Window) -> list[Visit]:
        return [(*window, job) for job in self.jobs if (*window, job) in self.earliest]

    def latest(self, arc: Arc) -> int:
        """The latest after the window opens that the job before the arc can end."""
        return self.earliest.get(arc[:3], 0) + self.slack[arc]

    def room(self, window: Window) -> int:
        return max(map(self.latest, self.windows[window]))

    def duration(self, arc: Arc) -> int:
        """The arc's setup and the job that it leads to. For a window's first job, also the wait for its release."""
        machine, window, previous, job = arc
        ticks, i = self.instance.ticks, machine - 1
        if not job and self.length(machine, window) == NEVER:
            return 0
        setup = ticks.setup.item(i, previous, job) if previous or window > 1 else ticks.initial.item(i, job)
        if not previous:
            setup = max(setup, ticks.release.item(i, job) - self.opening(machine, window))
        return setup + ticks.processing.item(i, job)

    def detour(self, arc: Arc) -> int:
        """How long after its earliest the arc's job would end, following one at its earliest, if it had no release."""
        return self.earliest.get(arc[:3], 0) + self.duration(arc) - self.earliest[*arc[:2], arc[3]]

    def _fill(self, windows: Sequence[Sequence[int]], cap: int, tardiness: int) -> None:
        ticks = self.instance.ticks
        reaches, soonest = [Reach(ticks, i) for i in range(len(windows))], np.full(ticks.due.size, NEVER)
        for reach, numbers in self.watched(zip(reaches, windows, strict=True)):
            # Only the very first window has setups of its own, so no job ends sooner in a third than in a second.
            for window in numbers[:2]:
                soonest = np.minimum(soonest, reach.soonest_ends(window - 1))
        latest_ends = deadlines(ticks, soonest, cap, tardiness)
        # Counting comes first, so that a model that is too large is refused before it takes any memory.
        tables, count = [], 0
        for machine, (reach, numbers) in enumerate(zip(reaches, windows, strict=True), 1):
            for window in self.watched(numbers):
                tables.append((machine, window, *reach.arcs(window - 1, latest_ends, self._budget)))
                count += len(tables[-1][2])
                self._budget.reserve(count * BYTES_PER_ARC)
        for table in tables:
            self._add(*table)

    def _add(self, machine: int, window: int, table: Ints, earliest: Ints) -> None:
        opens, closes = span(self.instance.ticks.windows, machine - 1, window - 1)
        self._spans[machine, window] = int(opens), int(closes)
        for previous, following, slack in self.watched(table.tolist()):
            arc, visit = (machine, window, previous, following), (machine, window, following)
            self.slack[arc] = slack
            self.windows[machine, window].append(arc)
            self.leaving[machine, window, previous].append(arc)
            self.entering[visit].append(arc)
            for job in filter(None, (previous, following)):
                self.earliest[machine, window, job] = int(earliest[job])
            if following and (idling := -self.detour(arc)) > self.waiting.get(visit, 0):
                self.waiting[visit] = idling
