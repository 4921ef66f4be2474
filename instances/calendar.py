"""When a plant works. The engines see only working time, and this turns it into dates and back."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple

from upmsp.instances.errors import InputError, brief
from upmsp.instances.units import SECONDS, unit_named

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DAY, _WEEK = SECONDS["days"], SECONDS["weeks"]
_MONDAY = datetime.min  # Moments are counted in seconds from this one.


class Shift(NamedTuple):
    """It begins on each of `days`, with 0 for Monday. One that ends no later than it begins passes midnight."""

    days: tuple[int, ...]
    begins: time
    ends: time


@dataclass(frozen=True)
class Calendar:
    """The date of time 0, the weekly shifts (none: always at work), and the stretches when the plant is closed.

    Dates are wall-clock times with no zone. Times are working time from `start`, in `unit`.
    """

    start: datetime
    unit: str
    shifts: tuple[Shift, ...] = ()
    closed: tuple[tuple[datetime, datetime], ...] = ()

    def __post_init__(self) -> None:
        if (unit := unit_named(str(self.unit))) is None:
            raise InputError(f"dates need a unit of {', '.join(SECONDS)}, not {brief(self.unit)}")
        shifts = tuple(Shift(tuple(sorted(set(days))), begins, ends) for days, begins, ends in self.shifts)
        for moment in (self.start, *(moment for pair in self.closed for moment in pair)):
            if not isinstance(moment, datetime) or moment.tzinfo:
                raise InputError(f"a calendar takes a date and time with no zone, not {brief(moment)}")
        for days, *hours in shifts:
            if not days or not set(days) <= set(range(7)) or not all(isinstance(hour, time) for hour in hours):
                raise InputError("a shift needs weekdays from 0 to 6, and two times of day")
        for first, last in self.closed:
            if last < first:
                raise InputError(f"the plant is closed from {first} to {last}, which is earlier")
        start, closed = (
            _date(_seconds(self.start)),
            tuple(tuple(_date(_seconds(m)) for m in pair) for pair in self.closed),
        )
        vars(self).update(start=start, unit=unit, shifts=shifts, closed=closed)

    def working_time(self, moment: datetime) -> float:
        """The working time from `start` to a moment, negative before it."""
        return (self._worked(_seconds(moment)) - self._origin) / SECONDS[self.unit]

    def moment(self, time: float, end: bool = False) -> datetime:
        """The date of a working time. At a pause, an end is the earlier moment and a start the later."""
        worked = self._origin + time * SECONDS[self.unit]
        # Times have three decimals, so 2.333 hours stands for 2:20.
        slack = SECONDS[self.unit] / 2000
        rounded = (round(worked / step) * step for step in (3_600, 60))
        worked = next((near for near in rounded if abs(near - worked) <= slack), round(worked))
        weeks, rest = divmod(self._closures.uncovered_until(worked, end) - end, self._week_length)
        moment = _date(weeks * _WEEK + self._breaks.uncovered_until(rest + end, end))
        return max(moment, self.start) if time >= 0 else moment

    def pauses(self, until: float) -> list[tuple[datetime, datetime]]:
        """The stretches without work, from `start` to the working time `until`."""
        first, last = _seconds(self.start), _seconds(self.moment(until, end=True))
        weeks = range(first // _WEEK * _WEEK, last, _WEEK) if self._breaks.starts else ()
        rests = [(week + a, week + b) for week in weeks for a, b in self._breaks.pairs()]
        rests += [(_seconds(a), _seconds(b)) for a, b in self.closed]
        return [(_date(max(a, first)), _date(b)) for a, b in _Gaps(rests).pairs() if b > first and a < last]

    def to_plain(self) -> dict[str, Any]:
        """The calendar as JSON holds it."""
        shifts = [[[WEEKDAYS[day] for day in days], a.isoformat(), b.isoformat()] for days, a, b in self.shifts]
        closed = [[a.isoformat(), b.isoformat()] for a, b in self.closed]
        return {"start": self.start.isoformat(), "unit": self.unit, "shifts": shifts, "closed": closed}

    @classmethod
    def from_plain(cls, plain: Any) -> "Calendar":
        date, hour = datetime.fromisoformat, time.fromisoformat
        try:
            start, unit = date(plain["start"]), plain["unit"]
            shifts = [Shift(tuple(map(WEEKDAYS.index, d)), hour(a), hour(b)) for d, a, b in plain.get("shifts", ())]
            closed = [(date(a), date(b)) for a, b in plain.get("closed", ())]
            if plain.keys() <= {"start", "unit", "shifts", "closed"}:
                return cls(start, unit, tuple(shifts), tuple(closed))
        except InputError:
            raise
        except (KeyError, TypeError, ValueError):
            pass
        raise InputError(
            'a calendar looks like {"start": "2027-01-04T06:00", "unit": "hours",'
            ' "shifts": [[["Mon", "Tue"], "06:00", "22:00"]], "closed": [["2027-05-01", "2027-05-02"]]}'
        )

    @cached_property
    def _breaks(self) -> "_Gaps":
        """The parts of a week that no shift covers."""
        spans = []
        for days, begins, ends in self.shifts:
            first, last = (_seconds(datetime.combine(_MONDAY, hour)) for hour in (begins, ends))
            last += _DAY * (last <= first)
            # Sunday's night shift reaches into the next week.
            spans += [(day * _DAY + first, day * _DAY + last) for day in (*days, days[-1] - 7)]
        work = _Gaps((max(a, 0), min(b, _WEEK)) for a, b in spans or [(0, _WEEK)])
        return _Gaps(zip([0, *work.ends], [*work.starts, _WEEK], strict=True))

    @cached_property
    def _week_length(self) -> int:
        return self._breaks.uncovered(_WEEK)

    @cached_property
    def _closures(self) -> "_Gaps":
        """The closed stretches, on a clock that runs only in shifts."""
        return _Gaps((self._on_shift(_seconds(a)), self._on_shift(_seconds(b))) for a, b in self.closed)

    @cached_property
    def _origin(self) -> int:
        return self._worked(_seconds(self.start))

    def _on_shift(self, second: int) -> int:
        return second // _WEEK * self._week_length + self._breaks.uncovered(second % _WEEK)

    def _worked(self, second: int) -> int:
        return self._closures.uncovered(self._on_shift(second))


class _Gaps:
    """Stretches of a line, merged and in order, and the measure of what they leave."""

    def __init__(self, spans: Iterable[tuple[int, int]]) -> None:
        self.starts: list[int] = []
        self.ends: list[int] = []
        for start, end in sorted(spans):
            if self.ends and start <= self.ends[-1]:
                self.ends[-1] = max(self.ends[-1], end)
            elif start < end:
                self.starts.append(start)
                self.ends.append(end)
        self._covered = [0, *accumulate(end - start for start, end in self.pairs())]
        self._left = [start - covered for start, covered in zip(self.starts, self._covered, strict=False)]

    def pairs(self) -> Iterable[tuple[int, int]]:
        return zip(self.starts, self.ends, strict=True)

    def uncovered(self, point: int) -> int:
        """How much of the line up to `point` lies in no gap."""
        k = bisect_right(self.starts, point)
        return (max(point, self.ends[k - 1]) if k else point) - self._covered[k]

    def uncovered_until(self, amount: int, earliest: bool) -> int:
        """The earliest or the latest point with this amount uncovered before it."""
        return amount + self._covered[(bisect_left if earliest else bisect_right)(self._left, amount)]


def _seconds(moment: datetime) -> int:
    return round((moment - _MONDAY).total_seconds())


def _date(second: int) -> datetime:
    """A time beyond the years 1 to 9999 shows as their edge."""
    return _MONDAY + timedelta(seconds=min(max(second, 0), _seconds(datetime.max) - 1))
