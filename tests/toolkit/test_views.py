"""The figures, the open region and the progress line."""

import dataclasses
import random
import sys

import pytest

from plans import bounded, dated, example, odd_results
from upmsp import Bounds, Instance
from upmsp.instances.display import Listing
from upmsp.instances.timetable import activities
from upmsp.progress import ProgressLine
from upmsp.runtime.run import Log
from upmsp.views.colours import family_colours
from upmsp.views.figures import figures_of, setup_time
from upmsp.views.open_region import open_region


def test_the_open_region_is_what_no_bound_and_no_point_rules_out():
    for seed in range(30):
        draw = random.Random(seed)
        caps = tuple((draw.randint(90, 320), draw.randint(0, 60)) for _ in range(3))
        result = dataclasses.replace(bounded(), bounds=Bounds(draw.randint(90, 100), draw.randint(0, 10), caps))
        cells, bounds = open_region(result), result.bounds
        for _ in range(200):
            c, t = draw.choice([draw.randint(85, 330), draw.choice(caps)[0], 100]), draw.randint(0, 100)
            ruled_out = c < bounds.makespan or t < bounds.tardiness or any(c <= a and t < b for a, b in caps)
            ruled_out |= any(c >= p.makespan and t >= p.tardiness for p in result.front) or (c <= 100 and t < 90)
            assert any(left <= c < right and low <= t < high for left, right, low, high in cells) != ruled_out


def test_nothing_is_open_without_bounds_or_in_a_whole_front():
    assert open_region(dataclasses.replace(bounded(), bounds=None)) == []
    assert open_region(dataclasses.replace(bounded(), complete=True)) == []


def test_the_setup_time_is_the_timetables_and_in_hours_where_it_can_be():
    for result in odd_results(13):
        schedule = result.pick().schedule
        ticks = sum(entry.end - entry.start for entry in activities(schedule) if "setup" in entry.kind)
        assert setup_time(schedule) == schedule.instance.time(ticks)
    assert [setup_time(example(unit=unit).pick().schedule) for unit in ("min", "shifts")] == [0.77, 46]
    assert figures_of(dated().pick().schedule) == "1 late job, 2.5 h of setup, ends Mon 2027-01-11 14:00"


def test_a_hundred_families_get_a_hundred_colours():
    assert len(set(family_colours(Instance([[1] * 100], families=range(100))).values())) == 100


def test_decimal_points_line_up_in_the_terminal():
    assert Listing(["t", "u"], [["1.25", "a"], ["10", "b"]]).text().splitlines()[1:] == [" 1.25  a", "10     b"]


def test_progress_tells_the_gap_in_the_users_unit(capsys):
    ProgressLine(dated().instance, Log(bounds=(120, 500))).show("search", 0.5, [(140, 625)])
    assert capsys.readouterr().err == (
        "search 50%: front of 1. No schedule ends before 12; our best ends at 14 (gap 14.3%)."
        " No schedule has a tardiness under 5; our best has 6.25 (gap 20.0%).\n"
    )


@pytest.mark.parametrize("columns", [80, 40])
def test_progress_on_a_terminal_never_wraps(capsys, monkeypatch, columns):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", str(columns))
    ProgressLine(example().instance, Log(bounds=(141, 252))).show("search", 0.5, [(147, 453)])
    line = "search 50%: ends at 147 (none before 141), tardiness 453 (none under 252)"
    assert capsys.readouterr().err == line[: columns - 1] + "\r"
