"""What a search minimises, and what its findings mean for the sweep."""

from collections.abc import Iterator

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.models.findings import IMPOSSIBLE, Findings
from upmsp.models.pattern.slots import Slots


class LeastTardiness:
    """Beat the incumbent within the cap, by as much as can be."""

    def __init__(self, instance: Instance, cap: int, findings: Findings) -> None:
        self.slots = Slots(instance, cap, findings.ceiling(cap) - 1)
        self._findings, self.floor = findings, findings.floor(cap)

    @property
    def ceiling(self) -> int:
        """Only schedules that cost less are of interest."""
        return self._findings.ceiling(self.slots.cap)

    def take(self, schedule: Schedule) -> None:
        self._findings.add(schedule)

    def rule_out_below(self, cost: int) -> None:
        self._findings.raise_floor(self.slots.cap, min(cost, self.ceiling))


class AnySchedule:
    """Find any schedule within the cap that is less tardy than `to_beat`. The cost is the time in use.

    No schedule uses more time than the windows have, which gives the ceiling.
    """

    floor = 0

    def __init__(self, instance: Instance, cap: int, findings: Findings, to_beat: int) -> None:
        """`to_beat` is 1 or IMPOSSIBLE: only then is every schedule of the slots less tardy."""
        self._findings, self._to_beat = findings, to_beat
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


def goals_for(instance: Instance, cap: int, findings: Findings) -> Iterator[Goal]:
    """The searches that settle the cap, or find it a first schedule.

    Where tardiness may be anything, or may be none at all, it cannot steer an LP, and the time in use does.
    """
    if findings.ceiling(cap) == IMPOSSIBLE:
        yield AnySchedule(instance, cap, findings, IMPOSSIBLE)
        return
    if findings.floor(cap) == 0 < findings.ceiling(cap):
        yield AnySchedule(instance, cap, findings, 1)
    if not findings.settled(cap):
        yield LeastTardiness(instance, cap, findings)
