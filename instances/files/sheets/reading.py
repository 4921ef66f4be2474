"""Makes an instance from its sheets."""

from upmsp.instances.errors import brief
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.durations import Durations
from upmsp.instances.files.sheets.jobs import JobSheet, due_from
from upmsp.instances.files.sheets.machines import MachineSheet
from upmsp.instances.files.sheets.moments import Moments, total_work
from upmsp.instances.files.sheets.setups.reading import read_setups
from upmsp.instances.files.sheets.sheet import some
from upmsp.instances.files.sheets.unread_due import refuse_unread_due
from upmsp.instances.files.sheets.words import folded
from upmsp.instances.files.sheets.working_hours import read_calendar
from upmsp.instances.instance import Instance
from upmsp.instances.limits import check_size


def instance_from_sheets(catalogue: Catalogue) -> Instance:
    texts, job_sheet = catalogue.settings.texts, catalogue.require("jobs")
    machines = MachineSheet(catalogue.require("machines"), job_sheet)
    setup_sheets = catalogue.take_setups(machines.names)
    cells = (cell for sheet, _ in setup_sheets for row in sheet.rows.values() for cell in row.values())
    jobs = JobSheet(job_sheet, machines.names, set(map(folded, {cell for cell in cells if isinstance(cell, str)})))
    check_size(len(jobs.names.names), len(machines.names.names))

    durations = Durations(catalogue.settings)
    jobs.take_units(durations)
    machines.take_units(durations)
    processing = jobs.processing(durations)
    start, shifts, closed = catalogue.setting_rows.get("start"), catalogue.take("shifts"), catalogue.take("closed")
    calendar = read_calendar(catalogue.about, start, durations.unit, shifts, closed)
    moments = Moments(durations, calendar, total_work(processing))
    dates, stops = jobs.dates(moments), machines.stops(moments, catalogue.take("downtime"))
    if all(time is None for time in dates["due"]):
        if due_sheet := catalogue.take("due"):
            dates["due"] = due_from(due_sheet, jobs.names, moments)
        else:
            refuse_unread_due(catalogue, job_sheet, jobs.names, machines.names, moments.work)
    setups, notes = read_setups(catalogue, setup_sheets, jobs, machines, durations, processing)
    if columns := jobs.own_columns():
        notes.append(f"Carried to the plan, with no effect on it: {some(map(brief, columns), 20)}.")
    durations.finish()
    catalogue.finish()
    return Instance(
        processing,
        **dates | stops | setups,
        name=texts.get("name"),
        unit=durations.unit,
        job_names=jobs.names.names if "job names" in texts or not jobs.names.numbered else None,
        machine_names=machines.names.names if "machine names" in texts or not machines.names.numbered else None,
        families=jobs.families,
        columns=columns,
        calendar=calendar,
        notes=notes,
    )
