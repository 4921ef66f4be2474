import csv
import itertools
from datetime import datetime

import openpyxl
import pytest

import upmsp
from plans import AWKWARD_NAMES, awkward, dated, example, odd_results
from upmsp.instances.files.plain_text import from_csv_cell, from_text_cell
from upmsp.instances.timetable import MAX_IDLE_WINDOWS, activities


def csv_rows(schedule, folder):
    upmsp.write_timetable(schedule, folder / "plan.csv")
    with open(folder / "plan.csv", encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def workbook(schedule, folder):
    upmsp.write_timetable(schedule, folder / "plan.XLSX")
    return openpyxl.load_workbook(folder / "plan.XLSX")


def test_the_timetable_has_setups_maintenance_and_lateness(tmp_path):
    rows = [",".join(row) for row in csv_rows(example(unit="h").pick(), tmp_path)]
    assert rows[:9] == [
        "machine,window,activity,job,start (h),end (h),duration (h),due (h),tardiness (h)",
        "1,1,setup,1,0,2,2,,",
        "1,1,job,1,2,3,1,4,0",
        "1,1,setup,6,3,12,9,,",
        "1,1,job,6,12,21,9,45,0",
        "1,1,setup,3,21,22,1,,",
        "1,1,job,3,22,50,28,46,4",
        "1,1,closing setup,3,50,53,3,,",
        "1,1,maintenance,,70,107,37,,",
    ]


def test_the_timetable_agrees_with_the_schedule_on_odd_instances(tmp_path):
    for result in odd_results(39):
        schedule = result.pick().schedule
        rows = csv_rows(schedule, tmp_path)[1:]
        jobs = sorted(
            [int(row[3]), int(row[0]), *map(float, (row[4], row[5], row[8]))] for row in rows if row[2] == "job"
        )
        columns = (schedule.machine, schedule.start, schedule.end, schedule.job_tardiness)
        assert [tuple(job[1:]) for job in jobs] == list(zip(*columns, strict=True))
        assert all(a[0] != b[0] or float(a[5]) <= float(b[4]) for a, b in itertools.pairwise(rows))


def test_a_machine_without_maintenance_has_no_closing_setup():
    schedule = upmsp.Schedule(upmsp.Instance([[5]], [[[0, 1], [2, 0]]]), [[[1]]])
    assert [activity.kind for activity in activities(schedule)] == ["setup", "job"]


@pytest.mark.parametrize(("duration", "count"), [(7, 3), (8, 4), (10**9, MAX_IDLE_WINDOWS)])
def test_an_idle_machine_is_maintained_up_to_the_makespan_within_a_limit(duration, count):
    instance = upmsp.Instance([[duration], [1]], window=[None, 1], maintenance=[None, 1])
    assert sum(activity.machine == 2 for activity in activities(upmsp.Schedule(instance, [[[1]], []]))) == count


def test_the_workbook_has_the_same_rows_with_numbers_as_numbers(tmp_path):
    book = workbook(example().pick(), tmp_path)
    rows = [["" if value is None else str(value) for value in row] for row in book["Timetable"].values]
    assert rows == csv_rows(example().pick(), tmp_path)
    assert list(book["Jobs"].values)[4] == (2, 2, "job", 4, 97, 114, 17, 35, 79)
    assert {"makespan": 114, "late jobs": 2, "status": "Proven Pareto optimal."}.items() <= set(book["Summary"].values)


def test_a_printed_timetable_is_narrow_and_says_what_it_is(tmp_path):
    sheet = workbook(example(name="R&D", unit="minutes").pick(), tmp_path)["Timetable"]
    assert sheet.oddHeader.left.text == "R&&D: makespan 114 minutes, total tardiness 83 minutes"
    assert (sheet.page_setup.orientation, sheet.row_dimensions[1].height) == ("portrait", 30)
    assert [cell.font.b for cell in sheet["C"][1:3]] == [False, True]


def test_names_stay_text_in_a_csv_file(tmp_path):
    rows = csv_rows(awkward().pick(), tmp_path)
    assert not any(cell.startswith(("=", "@")) for row in rows for cell in row)
    assert {from_csv_cell(row[3]) for row in rows if row[2] == "job"} == set(AWKWARD_NAMES)


def test_names_stay_text_in_a_workbook(tmp_path):
    book = workbook(awkward().pick(), tmp_path)
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert [from_text_cell(cell.value) for cell in book["Jobs"]["D"][1:]] == AWKWARD_NAMES


def test_a_wrong_name_or_argument_is_explained(tmp_path):
    with pytest.raises(upmsp.InputError, match=r"must end in \.csv or \.xlsx"):
        upmsp.write_timetable(example().pick(), tmp_path / "plan.txt")
    with pytest.raises(upmsp.InputError, match=r"result\.pick\(\)"):
        upmsp.write_timetable(example(), tmp_path / "plan.csv")


def test_a_dated_timetable_has_iso_dates_the_rules_and_the_users_columns(tmp_path):
    assert [",".join(row) for row in csv_rows(dated().pick(), tmp_path)][:7] == [
        "machine,window,activity,job,day,start,end,duration (h),due,tardiness (h),release,hard deadline,"
        "lateness weight,family,start (yours),kg",
        "Press,1,setup,PO-2027-000A,Fri,2027-01-08 08:00,2027-01-08 09:00,1,,,,,,,,",
        "Press,1,job,PO-2027-000A,Fri,2027-01-08 09:00,2027-01-11 10:30,9.5,2027-01-08 16:00,2.5,,,2.5,Lids,'=now(),1",
        "Press,1,setup,PO-2027-000B,Mon,2027-01-11 10:30,2027-01-11 11:00,0.5,,,,,,,,",
        "Press,1,waiting,PO-2027-000B,Mon,2027-01-11 11:00,2027-01-11 12:00,1,,,,,,,,",
        "Press,1,job,PO-2027-000B,Mon,2027-01-11 12:00,2027-01-11 14:00,2,2027-01-11 16:00,0,2027-01-11 12:00,,"
        "1,Caps,,2.25",
        "Lathe,1,downtime,,Fri,2027-01-08 08:00,2027-01-08 10:00,2,,,,,,,,",
    ]


def test_a_dated_workbook_has_real_dates_and_decimals_that_line_up(tmp_path):
    book = workbook(dated().pick(), tmp_path)
    cells = {column[0].value: column[1:] for column in book["Jobs"].columns}
    assert (cells["end"][0].value, cells["end"][0].number_format[:3]) == (datetime(2027, 1, 11, 10, 30), "ddd")
    assert [cell.value for cell in cells["start (yours)"]] == ["=now()", None, datetime(2027, 1, 8)]
    assert [cells[heading][0].number_format for heading in ("duration (h)", "kg")] == ["0.0", "0.00"]
    assert {sheet.oddFooter.left.text for sheet in book} == {"Plan from Fri 2027-01-08 08:00"}
    assert {"weighted tardiness (h)": 6.25, "setup (h)": 2.5}.items() <= set(book["Summary"].values)
