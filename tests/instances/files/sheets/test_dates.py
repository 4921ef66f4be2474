"""Dates, shifts and holidays become working time."""

from datetime import date, datetime, time

import openpyxl
import pytest

import upmsp
from sheet_files import DATED, JOBS, MACHINES, grid, said

SHIFTS = "days,from,to\nMon-Fri,6:00,22:00\n"


def with_due(*cells):
    jobs = grid(JOBS)
    for row, cell in zip(jobs[1:], cells, strict=False):
        row[1] = cell
    return jobs


@pytest.mark.parametrize(
    ("cell", "due"),
    [
        *(
            (cell, 282)
            for cell in (date(2027, 1, 15), "2027-01-15", "15.01.2027", "15/1/27", "1/15/2027", "15 Jan 2027")
        ),
        *((cell, 282) for cell in (datetime(2027, 1, 15), "2027-01-15 00:00:00", (46402, "d-mmm"), "Fri 2027/01/15")),
        *((cell, 272.5) for cell in (datetime(2027, 1, 15, 14, 30), "2027-01-15T14:30", "Jan 15, 2027 2:30 PM")),
        ("2027-01-15 00:00", 258),
        ("05.01.2027", 42),
        (date(2027, 1, 2), -30),
    ],
)
def test_a_date_is_read_however_it_is_written(plant, cell, due):
    assert plant(jobs=with_due(cell), about=DATED).due.tolist() == [due, 13, 21, 32]


def test_midnight_is_midnight_beside_other_times_of_day(plant):
    assert plant(jobs=with_due(datetime(2027, 1, 5), datetime(2027, 1, 5, 8)), about=DATED).due[0] == 18
    downtime = [["from", "to"], [datetime(2027, 1, 4, 20), datetime(2027, 1, 5)]]
    assert plant(downtime=downtime, about=DATED).downtime[0].tolist() == [[14, 18]]


def test_the_order_of_day_and_month_comes_from_the_column_or_is_asked_for(plant):
    assert plant(jobs=with_due("05/01/2027", "15/01/2027"), about=DATED).due[0] == 42
    assert plant.advised(jobs=with_due("05/01/2027"), about=DATED).due[0] == 42
    assert plant(jobs=with_due("01/05/2027"), about=DATED + "date order,month first").due[0] == 42


def test_a_workbook_that_counts_from_1904_has_the_same_dates(plant):
    book = openpyxl.load_workbook(path := plant.save(jobs=with_due(date(2027, 1, 5)), about=DATED))
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.save(path)
    assert upmsp.read(path).due[0] == 42


def test_a_date_asks_for_the_start_and_the_unit(plant):
    assert plant.advised(jobs=with_due(date(2027, 1, 5))).due[0] == 42


@pytest.mark.parametrize("cells", [(46392, 46393, 46394, 46395), (46392.25,), (20270105, 20270106), ("46392",)])
@pytest.mark.parametrize("about", [None, DATED])
def test_dates_that_lost_their_format_are_no_times(plant, cells, about):
    with pytest.raises(upmsp.InputError, match="look like dates"):
        plant(jobs=with_due(*cells), about=about)
    assert plant.advised(-1, jobs=with_due(*cells), about=about or "").due[0] == float(cells[0])


def test_long_times_are_no_dates(plant):
    assert plant(jobs=with_due(46392, 9000, 30000, 80000)).due[0] == 46392


def test_work_pauses_outside_the_shifts_and_on_holidays(plant):
    jobs = (
        "job,release,due,hard deadline,Saw,Drill\nBolt,2027-01-11,2027-01-11,2027-01-12 08:00,4,5\nNut,,2027-01-01,,6,"
    )
    instance = plant(jobs=jobs, about=DATED, shifts=SHIFTS + "Sat,22:00,2:00", closed="from,to\n2027-01-06,2027-01-07")
    assert (instance.release.tolist(), instance.due.tolist(), instance.deadline[0]) == ([52, 0], [68, -4], 70)


@pytest.mark.parametrize(
    "shifts",
    [
        [["days", "from", "to"], ["Monday to Friday", time(6), time(14)], ["weekdays", time(14), time(22)]],
        'shift,days,start,end\nday,"Mo, Di, Mi-Fr",6,10 pm\nrest,Sat-Sun,,',
    ],
)
def test_shifts_may_be_written_in_other_ways(plant, shifts):
    assert plant(about=DATED, shifts=shifts).calendar.working_time(datetime(2027, 1, 12, 7)) == 97


def test_machines_have_a_state_and_stops(plant):
    machines = "machine,window,maintenance,first maintenance,available from\nSaw,40,4,2027-01-05,\nDrill,48,8,,3"
    downtime = "machine,from,to,why\nSaw,2027-01-06,2027-01-06,belt\n,70,72\nDrill,2026-12-01,2026-12-02\nDrill,-1,1"
    instance = plant(machines=machines, downtime=downtime, about=DATED)
    assert instance.first_maintenance[0] == 18
    assert [stops.tolist() for stops in instance.downtime] == [[[42, 66], [70, 72]], [[0, 1], [0, 3], [70, 72]]]
    assert "row 4 ('Drill') is left out as a past stop" in said(instance)


def test_a_cycle_that_began_before_the_start_runs_on(plant):
    instance = plant(machines="machine,window,maintenance,first maintenance\nSaw,40,4,-10\nDrill,48,8,-3")
    assert instance.first_maintenance.tolist() == [34, 53]
    assert [stops.tolist() for stops in instance.downtime] == [[], [[0, 5]]]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"jobs": with_due("14:00")}, "14:00 has no date"),
        ({"jobs": with_due("2027-01-05T14:00+01:00")}, "time zone"),
        ({"jobs": with_due("2027-02-30")}, "row 2, column B"),
        ({"jobs": with_due("2027-13-01")}, "row 2, column B"),
        ({"jobs": with_due("15/01/2027", "01/16/2027")}, "day and others with the month"),
        ({"jobs": JOBS.replace("due", "hard deadline").replace("11", "2027-01-01")}, "before the start"),
        ({"machines": [*grid(MACHINES)[:2], ["Drill", 48, date(2027, 1, 8)]]}, "column C: .* holds a date"),
        ({"shifts": SHIFTS.replace("Fri", "Fry")}, "'fry' is no weekday"),
        ({"shifts": SHIFTS, "about": "unit,h"}, "need a start"),
        ({"downtime": "machine,from,to\nSaw,5,3"}, "before 'from'"),
        ({"downtime": "machine,from,to\nSew,3,5"}, "did you mean 'Saw'"),
        ({"closed": "from,to\n3,5"}, "a date like"),
    ],
)
def test_a_doubtful_date_is_refused(plant, sheets, message):
    with pytest.raises(upmsp.InputError, match=message):
        plant(**{"about": DATED} | sheets)
