"""Units are converted or asked for, wherever they are stated."""

from datetime import time, timedelta

import pytest

import upmsp
from sheet_files import JOBS, MACHINES, SETUPS, grid, said

IN_MINUTES = "from,Bolt,Nut,Pin,Rod\nBolt,,120,180,240\nNut,300,,360,420\nPin,480,540,,90\nRod,150,180,240,\n"
PAIRS = "".join(
    f"{row[0]},{name},{cell}\n"
    for row in grid(IN_MINUTES)[1:]
    for name, cell in zip(grid(IN_MINUTES)[0][1:], row[1:], strict=True)
    if cell
)
MINUTES = [
    *(
        {"setups": IN_MINUTES.replace("from", corner)}
        for corner in ("from (min)", "min", "Minuten", "from \\ to [min]")
    ),
    *(
        {"setups": f"{title}\n{IN_MINUTES}"}
        for title in (
            "Times in minutes",
            "Rüstzeit [Min.]",
            "Unit:,min",
            "Durée en minutes",
            "Changeover minutes by product",
        )
    ),
    {"setups": IN_MINUTES + "\nAll values in mins"},
    {"setups": None, "setups (min)": IN_MINUTES},
    {"setups": None, "changeovers_minutes": IN_MINUTES},
    *({"setups": f"from,to,{label}\n{PAIRS}"} for label in ("setup (min)", "minutes", "setup_min", "time in minutes")),
    {"setups": [[(cell, '0 "min"') for cell in row] for row in grid(IN_MINUTES)]},
    {"machines": "machine,window,maintenance (min)\nSaw,40,240\nDrill,48,480"},
    {"jobs": "job,due,Saw min,Drill [min]\nBolt,11,240,300\nNut,13,360,\nPin,21,210,120\nRod,32,480,540"},
    {"jobs": "job,due,Saw,Drill\n,,min,min\nBolt,11,240,300\nNut,13,360,\nPin,21,210,120\nRod,32,480,540"},
    {"jobs": ",,Run time (min)\njob,due,Saw,Drill\nBolt,11,240,300\nNut,13,360,\nPin,21,210,120\nRod,32,480,540"},
    {"jobs": JOBS.replace("3.5", "210 min")},
    {"setups": "from,to,setup,unit\n" + PAIRS.replace("\n", ",min\n")},
]


@pytest.mark.parametrize("sheets", MINUTES)
def test_minutes_among_hours_are_converted(plant, sheets):
    instance = plant(about="unit,hours", **sheets)
    assert instance == plant(about="unit,hours")
    assert "minutes are converted to hours" in said(instance)


@pytest.mark.parametrize(
    "sheets", [MINUTES[0], MINUTES[4], {"machines": "machine,window,maintenance (min)\nSaw,40,240\nDrill,48,480"}]
)
def test_plain_numbers_between_two_units_are_asked_about(plant, sheets):
    assert plant.advised(jobs=JOBS.replace("due", "due (h)"), **sheets) == plant(about="unit,hours")


@pytest.mark.parametrize(
    "cell", ["3:30", "03:30:00", "3h30", "3 h 30 min", time(3, 30), timedelta(hours=3.5), (3.5 / 24, "[h]:mm")]
)
def test_hours_and_minutes_are_read_once_the_unit_is_known(plant, cell):
    jobs = grid(JOBS)
    jobs[3][2] = cell
    assert plant.advised(jobs=jobs) == plant(about="unit,hours")
    assert plant(jobs=jobs, about="unit,min").processing[0, 2] == 210


@pytest.mark.parametrize("title", ["Week 12", "Plan for the next 2 weeks", "Second shift", "Hall H", "Min. batch 500"])
def test_a_title_that_states_no_unit_converts_nothing(plant, title):
    assert plant(setups=f"{title}\n{SETUPS}", about="unit,min") == plant(about="unit,min")


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"jobs": "Run times in minutes\n" + JOBS, "about": "unit,h"},
            "which columns are in minutes and which in hours",
        ),
        ({"machines": "Window in days; maintenance in hours\n" + MACHINES}, "in days and which in hours"),
        ({"jobs": JOBS.replace("due", "due (h)"), "about": "unit,shifts"}, "hours cannot be converted to 'shifts'"),
        ({"about": "unit,h\nsetups are in,minutes"}, "another goes in a heading"),
        ({"jobs": JOBS.replace("3.5", "210 min")}, "state no unit"),
        ({"jobs": [["job", "Saw (h)", "Drill"], ["Bolt", (4, '0 "min"'), 5]]}, "format says minutes, .* hours"),
    ],
)
def test_units_are_never_mixed(plant, sheets, message):
    with pytest.raises(upmsp.InputError, match=message):
        plant(**sheets)


def test_further_decimals_are_rounded_with_a_note(plant):
    instance = plant(jobs=JOBS.replace("3.5", "3.66666"))
    assert instance.processing[0, 2] == 3.667
    assert "row 4, column C: 3.66666 to 3.667" in said(instance)
