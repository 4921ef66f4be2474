import json
import random
from datetime import datetime, time, timedelta

import pytest

from upmsp import InputError
from upmsp.instances.calendar import Calendar, Shift

HOUR = timedelta(hours=1)
MONDAY = datetime(2027, 1, 4)
DAYS = Calendar(MONDAY + 6 * HOUR, "h", [Shift(range(5), time(6), time(22))])


def drawn(seed):
    draw = random.Random(seed)
    shifts = [
        Shift(draw.sample(range(7), draw.randint(1, 5)), time(draw.randrange(24)), time(draw.randrange(24)))
        for _ in range(draw.randrange(4))
    ]
    firsts = [MONDAY + draw.randint(-300, 300) * HOUR for _ in range(draw.randrange(4))]
    closed = [(first, first + draw.randrange(90) * HOUR) for first in firsts]
    return Calendar(MONDAY + draw.randrange(168) * HOUR, "hours", shifts, closed)


def works(calendar, hour):
    on_shift = any(
        (hour - back * HOUR).weekday() in days and (hour - back * HOUR).hour == begins.hour
        for days, begins, ends in calendar.shifts
        for back in range((ends.hour - begins.hour) % 24 or 24)
    )
    return (on_shift or not calendar.shifts) and not any(a <= hour < b for a, b in calendar.closed)


@pytest.mark.parametrize("seed", range(25))
def test_a_calendar_agrees_with_counting_hours(seed):
    calendar = drawn(seed)
    hours = [calendar.start + k * HOUR for k in range(-350, 350)]
    busy = {hour for hour in hours if works(calendar, hour)}
    worked = -sum(hour < calendar.start for hour in busy)
    for hour in hours:
        assert calendar.working_time(hour) == worked
        if hour in busy:
            assert calendar.moment(worked) == hour
            worked += 1
            assert calendar.moment(worked, end=True) == (hour + HOUR if worked else calendar.start)
    paused = [a + k * HOUR for a, b in calendar.pauses(worked) for k in range((b - a) // HOUR)]
    assert paused == [hour for hour in hours if calendar.start <= hour < max(busy) and hour not in busy]
    assert Calendar.from_plain(json.loads(json.dumps(calendar.to_plain()))) == calendar


def test_three_decimals_show_as_the_minute_they_stand_for():
    assert DAYS.moment(2.333) == datetime(2027, 1, 4, 8, 20)


def test_far_times_are_counted_by_the_week():
    assert DAYS.moment(80 * 100_000) == DAYS.start + timedelta(weeks=100_000)
    assert DAYS.moment(1e13).year == 9999


@pytest.mark.parametrize(
    "change",
    [{"unit": "shifts"}, {"start": "2027-01-04T06:00Z"}, {"shifts": [[[], "06:00", "07:00"]]}, {"shift": []}],
)
def test_a_faulty_calendar_is_refused(change):
    with pytest.raises(InputError):
        Calendar.from_plain(DAYS.to_plain() | change)
