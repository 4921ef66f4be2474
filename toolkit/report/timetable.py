"""A schedule as a CSV file or an Excel workbook."""

import csv
import io
import os
from datetime import date, datetime
from pathlib import Path

from upmsp.instances.display import number, shortened, tardiness_name, with_unit
from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import PathLike, replacing, write_text
from upmsp.instances.files.plain_text import csv_cell
from upmsp.instances.files.sheets.workbook_writing import packed
from upmsp.instances.result import Point, schedule_of, standing
from upmsp.instances.schedule import Schedule, objectives_of
from upmsp.instances.timetable import JOB, activities
from upmsp.report.columns import Cell, Row, timetable_rows
from upmsp.report.sheet_layout import fill_sheet, mark_activities, set_up_printing
from upmsp.views.figures import date_of, late_jobs, setup_heading, setup_time

TIMETABLE_SUFFIXES = (".csv", ".xlsx")


def write_timetable(schedule: Point | Schedule, path: PathLike) -> None:
    """Write every setup, job, wait and stop, with its times and lateness, to a .csv or .xlsx file."""
    chosen = schedule_of(schedule)
    suffix = Path(path).suffix.lower()
    if suffix not in TIMETABLE_SUFFIXES:
        raise InputError(f"cannot write {os.fspath(path)}: a timetable's name must end in .csv or .xlsx")
    if suffix == ".csv":
        _write_csv(chosen, path)
    else:
        _write_workbook(schedule if isinstance(schedule, Point) else Point(chosen), path)


def _write_csv(schedule: Schedule, path: PathLike) -> None:
    text = io.StringIO()
    rows = timetable_rows(schedule.instance, list(activities(schedule)))
    # A plan in seconds has them in every date, so that the column has one format.
    moments = [value for row in rows for value in row if isinstance(value, datetime)]
    precision = "seconds" if any(moment.second for moment in moments) else "minutes"

    def cell(value: Cell) -> str:
        if isinstance(value, date):
            return value.isoformat(" ", precision) if isinstance(value, datetime) else value.isoformat()
        return csv_cell(value) if isinstance(value, str) else "" if value is None else number(value)

    csv.writer(text).writerows(map(cell, row) for row in rows)
    # Without the byte-order mark, Excel reads the file in the local code page.
    write_text(path, "\ufeff" + text.getvalue())


def _write_workbook(point: Point, path: PathLike) -> None:
    from openpyxl import Workbook

    instance = point.schedule.instance
    everything = list(activities(point.schedule))
    jobs = sorted((activity for activity in everything if activity.kind == JOB), key=lambda job: job.job or 0)
    book = Workbook()
    book.remove(book.active)
    for title, entries in (("Timetable", everything), ("Jobs", jobs)):
        sheet = book.create_sheet(title)
        fill_sheet(sheet, timetable_rows(instance, entries, own_dates=True))
        mark_activities(sheet, entries, by_machine=entries is everything)
        sheet.auto_filter.ref, sheet.freeze_panes, sheet.print_title_rows = sheet.dimensions, "A2", "1:1"
    fill_sheet(book.create_sheet("Summary"), _summary(point))
    heading = f"{shortened(instance.name or 'Schedule', 50)}: {objectives_of(point.schedule)}"
    for sheet in book:
        set_up_printing(sheet, heading, date_of(instance))
    with replacing(path) as file:
        file.write(packed(book))


def _summary(point: Point) -> list[Row]:
    instance, calendar = point.schedule.instance, point.schedule.instance.calendar
    dates: list[Row] = []
    if calendar:
        dates = [["start", calendar.start], ["end", calendar.moment(point.makespan, end=True)]]
    return [
        ["instance", instance.name],
        [with_unit("makespan", instance), point.makespan],
        [with_unit(tardiness_name(instance), instance), point.tardiness],
        ["jobs", instance.job_count],
        ["late jobs", late_jobs(point.schedule)],
        ["status", standing(point)],
        [setup_heading(instance), setup_time(point.schedule)],
        *dates,
    ]
