"""The ε-constraint sweep: least tardiness under a cap on the makespan, then the same just below that makespan."""

import abc
from collections.abc import Sequence
from dataclasses import dataclass, field

from upmsp.instances.instance import Instance
from upmsp.instances.result import Bounds
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.instances.ticks import Pair
from upmsp.models.bounds import quick_bounds
from upmsp.models.budget import Budget, Stopped
from upmsp.models.horizon import horizon
from upmsp.runtime.run import Outcome

IMPOSSIBLE = 1 << 62
"""The bound on tardiness under a cap that no schedule meets."""


@dataclass
class Findings:
    """The schedules and bounds of a sweep so far, in ticks. A model adds to them as it goes, so a stop loses none."""

    budget: Budget
    front: list[Schedule] = field(default_factory=list)
    floors: dict[int, int] = field(default_factory=dict)
    """For each cap, a tardiness that no schedule within the cap is below."""

    def add(self, *schedules: Schedule) -> None:
        self.front = nondominated([*self.front, *schedules])
        self.budget.log.found += [schedule for schedule in schedules if schedule in self.front]
        self.budget.report("proving", (schedule.pair for schedule in self.front))

    def raise_floor(self, cap: int, tardiness: int) -> None:
        """Note that no schedule with a makespan up to `cap` has less tardiness. IMPOSSIBLE says that there is none."""
        if tardiness > self.floor(cap):
            self.floors[cap] = tardiness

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


class Formulation(abc.ABC):
    """What the sweep needs of a model."""

    instance: Instance

    @abc.abstractmethod
    def settle(self, cap: int, findings: Findings) -> None:
        """Find the least tardiness within `cap`, by adding schedules and raising the floor until the two meet.

        Caps only fall within a sweep. Raises Stopped at a limit of `findings.budget`.
        """

    def admitted(self, schedules: Sequence[Schedule], budget: Budget) -> Sequence[Schedule]:
        """Those of the schedules that the model allows, which is all of them unless it has extra constraints."""
        return schedules

    def first_cap(self, known: Sequence[Schedule]) -> int:
        return horizon(self.instance, known)


def run_sweep(model: Formulation, budget: Budget, known: Sequence[Schedule] = ()) -> Outcome:
    """The front of `model`, as far as the budget allows. Known schedules speed it up, and are not needed."""
    findings = Findings(budget)
    least_makespan, least_tardiness = quick_bounds(model.instance)
    findings.raise_floor(IMPOSSIBLE, least_tardiness)
    findings.raise_floor(least_makespan - 1, IMPOSSIBLE)
    first_cap, stopped = IMPOSSIBLE, "finished"
    try:
        findings.add(*model.admitted(known, budget))
        cap = first_cap = model.first_cap(findings.front)
        while True:
            while not findings.settled(cap):
                budget.check()
                model.settle(cap, findings)
            incumbent = findings.incumbent(cap)
            if incumbent is None:
                break
            cap = incumbent.pair[0] - 1
    except Stopped as stop:
        stopped = str(stop)
    proven = frozenset(schedule.pair for schedule in findings.front if findings.is_proven(schedule.pair))
    return Outcome(findings.front, stopped, proven, stopped == "finished", _bounds(model.instance, findings, first_cap))


def _bounds(instance: Instance, findings: Findings, first_cap: int) -> Bounds | None:
    if findings.floor(first_cap) == IMPOSSIBLE:
        return None
    floors = sorted(findings.floors.items())
    too_short = max(cap for cap, floor in floors if floor == IMPOSSIBLE)
    return Bounds(
        makespan=instance.time(too_short + 1),
        tardiness=instance.time(findings.floor(first_cap)),
        under_cap=tuple(
            (instance.time(cap), instance.time(floor))
            for cap, floor in floors
            if too_short < cap < first_cap and floor > findings.floor(cap + 1)
        ),
    )
