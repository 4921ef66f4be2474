"""Makes an instance from its sheets."""

from typing import Any

from upmsp.instances.errors import brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.about import VALUE
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.durations import Durations
from upmsp.instances.files.sheets.header import doubt
from upmsp.instances.files.sheets.jobs import Blanks, JobSheet, due_from
from upmsp.instances.files.sheets.machines import MachineSheet
from upmsp.instances.files.sheets.moments import Moments, total_work
from upmsp.instances.files.sheets.setup_nodes import Nodes
from upmsp.instances.files.sheets.setup_sheet import SetupSheet
from upmsp.instances.files.sheets.setups import Setups, tell_of_absent, unlisted_jobs
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.unread import refuse_unread_due, refuse_unread_setups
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
    setups, notes = _setups(catalogue, setup_sheets, jobs, machines, durations, processing)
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


def _setups(
    catalogue: Catalogue,
    sheets: list[tuple[Sheet, int | None]],
    jobs: JobSheet,
    machines: MachineSheet,
    durations: Durations,
    processing: list[Blanks],
) -> tuple[dict[str, Any], list[str]]:
    """The keywords of Instance, and a note on where they came from."""
    nodes = Nodes(jobs.names, jobs.families, machines.states)
    setups, parts = Setups(nodes, machines.names), [SetupSheet(*entry, nodes, machines.names) for entry in sheets]
    for part in parts:
        setups.add(part, durations)
    refuse_unread_setups(catalogue, nodes, jobs.sheet, machines.names, setups.given)
    unlisted = unlisted_jobs(parts, nodes) if parts else []
    if unlisted and not any(jobs.families):
        _refuse_unread_families(jobs.sheet, {folded(name) for part in parts for name in part.absent})
    tell_of_absent(parts, nodes, unlisted)

    row = catalogue.setting_rows.get("default setup")
    shared = None if row is None else durations.read(catalogue.about, row, VALUE)
    defaults = [shared if time is None else time for time in machines.default_setups(durations)]
    of_jobs = jobs.setups(durations)
    keywords = setups.keywords(defaults, of_jobs, machines.states, processing)
    if unlisted and setups.defaulted:
        warn(f"the setups omit {some(brief(nodes.names[job]) for job in unlisted)}, so the default setup is taken")
    sources = [part.described() for part in parts if part.sources]
    sources += ["the column of setups among the jobs"] * any(time is not None for time in of_jobs)
    sources += ["the default setup"] * setups.defaulted
    return keywords, [f"Setups come from {some(sources)}."] if keywords and sources else []


def _refuse_unread_families(sheet: Sheet, absent: set[str]) -> None:
    for column, label in sheet.labels.items() if "family" not in sheet.settings.columns else ():
        values = {folded(as_text(cell)) for cell in sheet.cells(column).values()}
        if 2 * len(values & absent) >= len(values) > 0 and sheet.settings.allow(f"ask if {brief(label)} is the family"):
            raise doubt(sheet, column, "family", f"the setups name what {brief(label)} holds; is that the family?")
