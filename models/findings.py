"""The schedules and bounds known so far, and the claims that follow from them."""

import threading
from dataclasses import dataclass, field

from upmsp.instances.bounds import Bounds
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.instances.ticks import Pair
from upmsp.models.bounds import quick_bounds
from upmsp.models.budget import Budget
from upmsp.models.horizon import horizon
from upmsp.runtime.run import Outcome

IMPOSSIBLE = 1 << 62
"""The bound on tardiness under a cap that no schedule meets."""

Place = tuple[int, int, tuple[int, ...]]
"""(machine, window, jobs), with machines and windows from 0."""


@dataclass
class Findings:
    """In ticks. A model adds to them as it goes, so a stop loses none.

    Threads may share them: writers take turns, and replace the list and the dictionaries that readers may hold.
    """

    budget: Budget
    front: list[Schedule] = field(default_factory=list)
    floors: dict[int, int] = field(default_factory=dict)
    """For each cap, a tardiness that no schedule within the cap is below."""
    horizon: int = IMPOSSIBLE
    """No Pareto point has a greater makespan, so a floor under this cap holds for every schedule."""
    hints: dict[int, list[Place]] = field(default_factory=dict)
    """For some caps, the windows that the LP had a use for. Nearby caps start from them, and no proof rests on them."""
    reports: bool = True
    """Whether the run's log hears of each change."""

    def __post_init__(self) -> None:
        self._lock = threading.RLock()

    @classmethod
    def of(cls, instance: Instance, budget: Budget) -> "Findings":
        """What is known without any search."""
        findings = cls(budget, horizon=horizon(instance))
        least_makespan, least_tardiness = quick_bounds(instance)
        findings.raise_floor(IMPOSSIBLE, least_tardiness)
        findings.raise_floor(least_makespan - 1, IMPOSSIBLE)
        return findings

    def add(self, *schedules: Schedule) -> None:
        with self._lock:
            better = nondominated(new for new in schedules if new.pair[1] < self.ceiling(new.pair[0]))
            self.front = nondominated([*self.front, *better])
            if self.reports:
                self.budget.log.found += better
                self.budget.report("proving", (schedule.pair for schedule in self.front))

    def raise_floor(self, cap: int, tardiness: int) -> None:
        """Note that no schedule with a makespan up to `cap` has less tardiness. IMPOSSIBLE says that there is none."""
        with self._lock:
            if tardiness > self.floor(cap):
                telling = {other: floor for other, floor in self.floors.items() if other > cap or floor > tardiness}
                self.floors = telling | {cap: tardiness}
            if self.reports and self.least_tardiness < IMPOSSIBLE:
                self.budget.log.bounds = self.least_makespan, self.least_tardiness

    def absorb(self, other: "Findings") -> None:
        with self._lock:
            for cap, floor in other.floors.items():
                self.raise_floor(cap, floor)
            self.hints = self.hints | other.hints
            self.add(*other.front)

    def floor(self, cap: int) -> int:
        return max((floor for looser, floor in self.floors.items() if looser >= cap), default=0)

    def incumbent(self, cap: int) -> Schedule | None:
        """The known schedule with the least tardiness within the cap."""
        return next((schedule for schedule in reversed(self.front) if schedule.pair[0] <= cap), None)

    def ceiling(self, cap: int) -> int:
        """The incumbent's tardiness, or IMPOSSIBLE without one."""
        incumbent = self.incumbent(cap)
        return incumbent.pair[1] if incumbent else IMPOSSIBLE

    def settled(self, cap: int) -> bool:
        return self.floor(cap) >= self.ceiling(cap)

    def is_proven(self, pair: Pair) -> bool:
        makespan, tardiness = pair
        return self.floor(makespan) >= tardiness and self.floor(makespan - 1) > tardiness

    @property
    def least_makespan(self) -> int:
        """The least that is not ruled out."""
        return 1 + max((cap for cap, floor in self.floors.items() if floor == IMPOSSIBLE), default=-1)

    @property
    def least_tardiness(self) -> int:
        """The least that is not ruled out, or IMPOSSIBLE if there is no schedule."""
        return self.floor(self.horizon)

    @property
    def caps(self) -> list[int]:
        """The horizon and each known makespan less one, falling. The front is whole once all are settled."""
        return [self.horizon, *(schedule.pair[0] - 1 for schedule in reversed(self.front))]

    @property
    def is_complete(self) -> bool:
        return all(map(self.settled, self.caps))

    def outcome(self, instance: Instance, stopped: str) -> Outcome:
        """What can be claimed. `stopped` is the reason given unless the front is whole."""
        with self._lock:
            complete = self.is_complete
            proven = frozenset(schedule.pair for schedule in self.front if self.is_proven(schedule.pair))
            return Outcome(self.front, "finished" if complete else stopped, proven, complete, self._bounds(instance))

    def _bounds(self, instance: Instance) -> Bounds | None:
        if self.least_tardiness == IMPOSSIBLE:
            return None
        return Bounds(
            makespan=instance.time(self.least_makespan),
            tardiness=instance.lateness(self.least_tardiness),
            under_cap=tuple(
                (instance.time(cap), instance.lateness(floor))
                for cap, floor in sorted(self.floors.items())
                if self.least_makespan <= cap < self.horizon and floor > self.floor(cap + 1)
            ),
        )
