"""What a search minimises, and what its findings mean for the sweep."""

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.models.epsilon import IMPOSSIBLE, Findings
from upmsp.models.pattern.slots import Slots


class LeastTardiness:
    """Beat the incumbent within the cap, by as much as can be."""

    def __init__(self, instance: Instance, cap: int, findings: Findings) -> None:
        self.slots = Slots(instance, cap, findings.ceiling(cap) - 1)
        self._findings = findings

    @property
    def ceiling(self) -> int:
        """Only schedules that cost less are of interest."""
        return self._findings.ceiling(self.slots.cap)

    def take(self, schedule: Schedule) -> None:
        self._findings.add(schedule)

    def rule_out_below(self, cost: int) -> None:
        self._findings.raise_floor(self.slots.cap, min(cost, self.ceiling))


class AnySchedule:
    """Find any schedule within the cap. Tardiness says little about that, so the cost is the time in use.

    No schedule uses more time than the windows have, which gives the ceiling.
    """

    def __init__(self, instance: Instance, cap: int, findings: Findings) -> None:
        self._findings, self._to_beat = findings, findings.ceiling(cap)
        self.slots = Slots(instance, cap, None if self._to_beat == IMPOSSIBLE else self._to_beat - 1, by_load=True)
        self._all_room = int(self.slots.room.sum())

    @property
    def ceiling(self) -> int:
        """Nothing more is wanted once a schedule is known, whoever found it."""
        return 0 if self._findings.ceiling(self.slots.cap) < self._to_beat else self._all_room + 1

    def take(self, schedule: Schedule) -> None:
        self._findings.add(schedule)

    def rule_out_below(self, cost: int) -> None:
        if 0 < self.ceiling <= cost:
            self._findings.raise_floor(self.slots.cap, self._to_beat)


Goal = LeastTardiness | AnySchedule


def goal_for(instance: Instance, cap: int, findings: Findings) -> Goal:
    """With no incumbent, or one that is a single tick late, any schedule of the slots is an improvement."""
    return (AnySchedule if findings.ceiling(cap) in (1, IMPOSSIBLE) else LeastTardiness)(instance, cap, findings)
