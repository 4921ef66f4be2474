"""The axis of a Gantt chart: the instance's own time, or with a calendar the wall clock, pauses and all."""

from bisect import bisect_left, bisect_right
from datetime import datetime, timedelta

from upmsp.instances.instance import Instance

Span = tuple[float, float]

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
A_MONDAY = 4
DATE_STEPS = (*(minutes / 1440 for minutes in (1, 5, 15, 30, 60, 120, 180, 360, 720)), 1, 2, 7)
"""Days between the ticks of a dated axis, counted from A_MONDAY. Longer steps are whole weeks."""

_EPOCH, _DAY = datetime(1970, 1, 1), timedelta(days=1)
_LONGEST_WITH_PAUSES = 731
"""Days. Past two years a night is too narrow to see, and there can be millions."""


class Timeline:
    """Turns ticks into places on the axis. A date's place is its days since 1970, as in Matplotlib."""

    def __init__(self, instance: Instance, until: int) -> None:
        self._instance, self.calendar = instance, instance.calendar
        self.first = place_of(self.calendar.start) if self.calendar else 0.0
        self.last = max(self.first, self.place(until, end=True))
        self.pauses: list[Span] = []
        if self.calendar and self.last - self.first <= _LONGEST_WITH_PAUSES:
            self.pauses = [(place_of(a), place_of(b)) for a, b in self.calendar.pauses(instance.time(until))]

    def place(self, ticks: int, end: bool = False) -> float:
        time = self._instance.time(ticks)
        return place_of(self.calendar.moment(time, end)) if self.calendar else time

    def span(self, start: int, end: int) -> Span:
        """Something that takes no time, at a pause, is put after it."""
        left = self.place(start)
        return left, max(left, self.place(end, end=True))

    def longest_at_work(self, left: float, right: float) -> Span:
        """The longest part of a span that no pause cuts."""
        inside = self.pauses[bisect_left(self.pauses, (left,)) : bisect_right(self.pauses, (right,))]
        edges = [left, *(edge for pause in inside for edge in pause), right]
        return max(zip(edges[::2], edges[1::2], strict=True), key=lambda part: part[1] - part[0])

    @property
    def working_share(self) -> float:
        return 1 - sum(b - a for a, b in self.pauses) / ((self.last - self.first) or 1)


def place_of(moment: datetime) -> float:
    return (moment - _EPOCH) / _DAY


def moment_at(place: float) -> datetime:
    days = min(place, place_of(datetime.max) - 1)
    return _EPOCH + timedelta(seconds=round(days * _DAY.total_seconds()))
