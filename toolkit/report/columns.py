"""The timetable's columns. Those of dates, rules and the user's own are there only if the instance has them."""

import contextlib
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime

from upmsp.instances.calendar import WEEKDAYS
from upmsp.instances.display import with_unit
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER
from upmsp.instances.timetable import JOB, Activity
from upmsp.views.figures import job_details

Cell = str | float | date | None
Row = Sequence[Cell]
Column = tuple[str, Sequence[Cell]]


def timetable_rows(instance: Instance, entries: Sequence[Activity], *, own_dates: bool = False) -> list[Row]:
    """The header, and a row for each activity. With `own_dates`, the ISO text in the user's columns becomes dates."""
    columns = _fixed_columns(instance, entries)
    taken = {heading.casefold() for heading, _ in columns}
    for heading, given in job_details(instance):
        values: Sequence[Cell] = list(map(_as_date, given)) if own_dates and heading in instance.columns else given
        while heading.casefold() in taken:
            heading += " (yours)"
        taken.add(heading.casefold())
        columns.append(
            (heading, [values[entry.job - 1] if entry.job and entry.kind == JOB else None for entry in entries])
        )
    return list(zip(*([heading, *cells] for heading, cells in columns), strict=True))


def _as_date(value: Cell) -> Cell:
    if isinstance(value, str) and (match := re.fullmatch(r"(?:19|2\d)\d\d-\d\d-\d\d( \d\d:\d\d)?", value)):
        with contextlib.suppress(ValueError):
            return (datetime if match[1] else date).fromisoformat(value)
    return value


def _fixed_columns(instance: Instance, entries: Sequence[Activity]) -> list[Column]:
    calendar, ticks = instance.calendar, instance.ticks

    def moment(time: int | None, end: bool = True) -> Cell:
        if time is None or time == NEVER:
            return None
        return calendar.moment(instance.time(time), end) if calendar else instance.time(time)

    def timed(heading: str) -> str:
        return heading if calendar else with_unit(heading, instance)

    def of_jobs(cell: Callable[[Activity], Cell]) -> list[Cell]:
        return [cell(entry) if entry.kind == JOB else None for entry in entries]

    starts = [moment(entry.start, end=False) for entry in entries]
    columns: list[Column] = [
        ("machine", [instance.machine_name(e.machine) if instance.machine_names else e.machine for e in entries]),
        ("window", [entry.window for entry in entries]),
        ("activity", [entry.kind for entry in entries]),
        ("job", [instance.job_name(e.job) if instance.job_names and e.job else e.job for e in entries]),
        (timed("start"), starts),
        # What takes no time, at a pause, must not end before it starts.
        (timed("end"), [moment(entry.end, end=entry.end > entry.start) for entry in entries]),
        (with_unit("duration", instance), [instance.time(entry.end - entry.start) for entry in entries]),
        (timed("due"), [moment(entry.due) for entry in entries]),
        (with_unit("tardiness", instance), of_jobs(lambda job: instance.time(job.tardiness))),
    ]
    if calendar:
        columns.insert(4, ("day", [WEEKDAYS[start.weekday()] for start in starts if isinstance(start, datetime)]))
    if "release" in instance.rules:
        releases = of_jobs(lambda job: moment(ticks.release.item(job.machine - 1, job.job or 0) or None, end=False))
        columns.append((timed("release"), releases))
    if "deadline" in instance.rules:
        columns.append((timed("hard deadline"), of_jobs(lambda job: moment(ticks.deadline.item(job.job or 0)))))
    return columns
