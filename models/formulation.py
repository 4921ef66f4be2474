"""What the sweep needs of a model, and a model's search of one cap."""

import abc
from collections.abc import Iterator, Sequence

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.models.budget import Budget, Stopped
from upmsp.models.findings import Findings
from upmsp.models.horizon import horizon

# About a twentieth of a second: long beside a change of threads, and short enough for news to spread.
_WORK_OF_A_TURN = 5e7


class Formulation(abc.ABC):
    instance: Instance
    concurrent = False
    """Whether threads may search several caps at once, in any order. If not, caps only fall within a sweep."""

    @abc.abstractmethod
    def settle(self, cap: int, findings: Findings) -> None:
        """Find the least tardiness within `cap`, by adding schedules and raising the floor until the two meet.

        It may return early with a better schedule. Raises Stopped at a limit of `findings.budget`.
        """

    def steps(self, cap: int, findings: Findings) -> Iterator[None]:
        """`settle`, with pauses in which the findings may improve."""
        self.settle(cap, findings)
        yield

    def admitted(self, schedules: Sequence[Schedule], budget: Budget) -> Sequence[Schedule]:
        """Those of the schedules that the model allows, which is all of them unless it has extra constraints."""
        return schedules

    def first_cap(self, known: Sequence[Schedule]) -> int:
        return horizon(self.instance, known)


class Attempt:
    """The search of one cap, a turn at a time. It has findings of its own, so no other thread can sway a turn."""

    def __init__(self, model: Formulation, cap: int, budget: Budget) -> None:
        self.cap, self.findings = cap, Findings(budget.share(), reports=False)
        self.over = False
        self.stopped: str | None = None
        self._steps = model.steps(cap, self.findings)

    def brief(self, findings: Findings, budget: Budget) -> None:
        """Before a turn: learn what is known, and how much work is left."""
        self.findings.absorb(findings)
        self.findings.budget.work, self.findings.budget.work_limit = 0, budget.work_limit - budget.work

    def take_turn(self) -> None:
        try:
            for _ in self._steps:
                if self.findings.budget.work >= _WORK_OF_A_TURN:
                    return
        except Stopped as stop:
            self.stopped = str(stop)
        self.over = True

    def hand_in(self, findings: Findings, budget: Budget) -> None:
        """After a turn: tell what was found, and count the work."""
        findings.absorb(self.findings)
        budget.work += self.findings.budget.work


def search_cap(model: Formulation, cap: int, findings: Findings, budget: Budget) -> str | None:
    """Settle one cap, or if no schedule is known within it, find one. Returns why it stopped short, if it did.

    Threads that share the findings may call this at once on a concurrent model, each with a budget of its own.
    """
    attempt = Attempt(model, cap, budget)
    while not (attempt.over or findings.settled(cap)):
        attempt.brief(findings, budget)
        attempt.take_turn()
        attempt.hand_in(findings, budget)
    return attempt.stopped
