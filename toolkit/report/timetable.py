"""A schedule as a CSV file or an Excel workbook."""

import csv
import io
import os
from pathlib import Path

from upmsp.instances.display import number, shortened, with_unit
from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import PathLike, replacing, write_text
from upmsp.instances.files.plain_text import csv_cell
from upmsp.instances.files.sheets.workbook_writing import packed
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, schedule_of, standing
from upmsp.instances.schedule import Schedule, objectives_of
from upmsp.instances.timetable import JOB, Activity, activities
from upmsp.report.sheet_layout import Row, fill_sheet, mark_activities, set_up_printing

TIMETABLE_SUFFIXES = (".csv", ".xlsx")


def write_timetable(schedule: Point | Schedule, path: PathLike) -> None:
    """Write every setup, job and maintenance, with its times and lateness, to a .csv or .xlsx file."""
    chosen = schedule_of(schedule)
    suffix = Path(path).suffix.lower()
    if suffix not in TIMETABLE_SUFFIXES:
        raise InputError(f"cannot write {os.fspath(path)}: a timetable's name must end in .csv or .xlsx")
    if suffix == ".csv":
        _write_csv(chosen, path)
    else:
        _write_workbook(schedule if isinstance(schedule, Point) else Point(chosen), path)


def _header(instance: Instance) -> Row:
    times = [with_unit(label, instance) for label in ("start", "end", "duration", "due", "tardiness")]
    return ["machine", "window", "activity", "job", *times]


def _row(instance: Instance, activity: Activity) -> Row:
    tardiness = activity.tardiness if activity.kind == JOB else None
    times = (activity.start, activity.end, activity.end - activity.start, activity.due, tardiness)
    return [
        instance.machine_name(activity.machine) if instance.machine_names else activity.machine,
        activity.window,
        activity.kind,
        instance.job_name(activity.job) if instance.job_names and activity.job else activity.job,
        *(None if ticks is None else instance.time(ticks) for ticks in times),
    ]


def _write_csv(schedule: Schedule, path: PathLike) -> None:
    rows = [_header(schedule.instance), *(_row(schedule.instance, activity) for activity in activities(schedule))]
    text = io.StringIO()
    csv.writer(text).writerows(
        [csv_cell(value) if isinstance(value, str) else "" if value is None else number(value) for value in row]
        for row in rows
    )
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
        fill_sheet(sheet, [_header(instance), *(_row(instance, activity) for activity in entries)])
        mark_activities(sheet, entries, by_machine=entries is everything)
        sheet.auto_filter.ref, sheet.freeze_panes, sheet.print_title_rows = sheet.dimensions, "A2", "1:1"
    summary: list[Row] = [
        ["instance", instance.name],
        [with_unit("makespan", instance), point.makespan],
        [with_unit("total tardiness", instance), point.tardiness],
        ["jobs", len(jobs)],
        ["late jobs", sum(job.tardiness > 0 for job in jobs)],
        ["status", standing(point)],
    ]
    fill_sheet(book.create_sheet("Summary"), summary)
    for sheet in book:
        set_up_printing(sheet, f"{shortened(instance.name or 'Schedule', 50)}: {objectives_of(point.schedule)}")
    with replacing(path) as file:
        file.write(packed(book))
