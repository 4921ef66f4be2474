"""Makes an instance from the sheets `about`, `machines`, `jobs` and `setups`."""

import re
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Any

from upmsp.instances.errors import InputError, brief, unknown
from upmsp.instances.files.instance_json import VERSION
from upmsp.instances.files.notes import warn
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.headings import folded, unit_named
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.setups import Setups
from upmsp.instances.files.sheets.sheet import Sheet, note_ignored
from upmsp.instances.instance import Instance
from upmsp.instances.limits import MAX_DUE, MAX_TABLE_CELLS, check_amount, check_size

_KINDS = ("about", "jobs", "machines", "setups")
_SETTINGS = ("version", "name", "unit", "default setup", "decimal mark", "job names", "machine names")
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def kind_of(title: str) -> str | None:
    """Which of our sheets a title names, if any."""
    plain = folded(title)
    if re.search(r"^setups?\b|\bsetups?$", plain):
        return "setups"
    return next((kind for kind in _KINDS if plain in (kind, kind.removesuffix("s"))), None)


def instance_from_sheets(loaders: Mapping[str, Callable[[], Sheet]]) -> Instance:
    """`loaders` gives each sheet by its title. Only ours are loaded."""
    sheets = _load(loaders)
    about = _about(sheets["about"][0]) if sheets["about"] else {}
    for sheet in (sheet for group in sheets.values() for sheet in group):
        sheet.decimal_mark = about.get("decimal mark", sheet.decimal_mark)
    machine_sheet, job_sheet = sheets["machines"][0], sheets["jobs"][0]
    machines, jobs = Names(machine_sheet, "machine"), Names(job_sheet, "job")
    check_size(len(jobs.names), len(machines.names))
    window, maintenance, defaults = _machines(machine_sheet)
    processing, due = _jobs(job_sheet, machines)
    _note_odd_jobs(job_sheet, jobs, processing)
    setups = Setups(jobs, machines)
    for sheet in sheets["setups"]:
        setups.add(sheet)
    defaults = [about.get("default setup") if time is None else time for time in defaults]
    return Instance(
        processing,
        setups.matrices(defaults, processing, window),
        due,
        window,
        maintenance,
        name=about.get("name"),
        unit=_unit(about.get("unit"), [machine_sheet, job_sheet, *sheets["setups"]]),
        job_names=jobs.names if "job names" in about or not jobs.numbered else None,
        machine_names=machines.names if "machine names" in about or not machines.numbered else None,
    )


def _unit(stated: str | None, sheets: list[Sheet]) -> str | None:
    """The one unit of the sheet `about` and the headings. Nothing is converted, so they must agree."""
    agreed = unit_named(stated or "")
    source = "the sheet 'about' says" if agreed else "other times are in"
    for sheet in sheets:
        for column, remark in sheet.units.items():
            if (unit := unit_named(remark)) is None:
                if folded(remark) != folded(stated or ""):
                    reason = f"{brief(remark)} is ignored; nothing is converted, so give all times in one unit"
                    sheet.note(sheet.header_row, column, reason)
            elif unit != (agreed := agreed or unit):
                reason = f"this column is in {unit}, but {source} {agreed}; give all times in one unit"
                raise sheet.error(sheet.header_row, column, reason)
    return stated or agreed


def _load(loaders: Mapping[str, Callable[[], Sheet]]) -> dict[str, list[Sheet]]:
    titles = {kind: [title for title in loaders if kind_of(title) == kind] for kind in _KINDS}
    others = [title for title in loaders if not kind_of(title) and folded(title) != "help"]
    for title in others:
        likely = [kind for kind in _KINDS if not titles[kind] or kind == "setups"]
        if close := get_close_matches(folded(title).partition(" ")[0], likely, n=1, cutoff=0.75):
            raise InputError(f"unknown sheet {brief(title)}; did you mean {close[0]!r}?")
    for kind, found in titles.items():
        if not found and kind in ("jobs", "machines"):
            close = [title for title in others if kind in folded(title)] or (others if kind == "jobs" else [])
            hint = f"rename {brief(close[0])} if it holds them; " if close else ""
            raise InputError(
                f"there is no sheet {kind!r} (in a folder, {kind}.csv); {hint}`upmsp template` shows the layout"
            )
        if len(found) > 1 and kind != "setups":
            raise InputError(f"the sheets {brief(found[0])} and {brief(found[1])} both give the {kind}")
    note_ignored("the sheet", others)
    sheets: dict[str, list[Sheet]] = {kind: [] for kind in _KINDS}
    cells = 0
    for kind, found in titles.items():
        for title in found:
            sheet = loaders[title]()
            cells += sum(map(len, sheet.rows.values()))
            check_amount(cells, MAX_TABLE_CELLS, "cells")
            if sheet.rows or kind in ("jobs", "machines"):
                sheets[kind].append(sheet)
            else:
                warn(f"the sheet {brief(title)} is empty")
    return sheets


def _about(sheet: Sheet) -> dict[str, Any]:
    keys, values = sheet.find_header("setting"), sheet.required("value")
    sheet.ignore_rest({})
    rows: dict[str, int] = {}
    for row in sheet.rows:
        key = folded(sheet.text(row, keys))
        if key not in _SETTINGS or key in rows:
            raise sheet.error(row, keys, f"a second {key!r}" if key in rows else unknown("setting", key, _SETTINGS))
        rows[key] = row
    about: dict[str, Any] = {key: from_text_cell(text) for key, k in rows.items() if (text := sheet.text(k, values))}
    if "version" in about and sheet.time(rows["version"], values) != VERSION:
        raise sheet.error(rows["version"], values, f"this upmsp reads version {VERSION}; upgrade upmsp")
    if "decimal mark" in about:
        if (mark := folded(about["decimal mark"])) not in _MARKS:
            raise sheet.error(rows["decimal mark"], values, "the decimal mark is point or comma")
        about["decimal mark"] = sheet.decimal_mark = _MARKS[mark]
    if "default setup" in about:
        about["default setup"] = sheet.time(rows["default setup"], values)
    return about


def _machines(sheet: Sheet) -> list[list[float | None]]:
    columns = {key: sheet.column(key) for key in ("window", "maintenance", "default setup")}
    if columns["default setup"] is None:
        columns["default setup"] = sheet.column("setup")
    sheet.ignore_rest(columns)
    times = [[sheet.time(row, column) for row in sheet.rows] for column in columns.values()]
    for row, window, maintenance in zip(sheet.rows, times[0], times[1], strict=True):
        if window == 0:
            raise sheet.error(row, columns["window"], "a window must be above 0; for no maintenance, leave it blank")
        if columns["window"] is None and maintenance:
            raise sheet.error(row, None, "a machine with maintenance needs a window, in a column 'window'")
        if window and maintenance is None:
            raise sheet.error(row, columns["maintenance"], "a machine with a window needs a maintenance time")
        if maintenance and window is None:
            sheet.note(row, columns["window"], "the window is blank, so this machine is never maintained")
    return times


def _note_odd_jobs(sheet: Sheet, jobs: Names, processing: list[list[float | None]]) -> None:
    """A footer or a row of totals would otherwise pass for a job unnoticed."""
    for row, name, *times in zip(sheet.rows, jobs.names, *processing, strict=True):
        if all(time is None for time in times):
            sheet.note(row, None, f"{brief(name)} is read as a job, but no machine can run it")
        elif re.fullmatch(r"(grand |sub)?(totals?|sum):?", folded(name)):
            sheet.note(row, None, f"{brief(name)} is read as a job; delete the row if it is a sum")


def _jobs(sheet: Sheet, machines: Names) -> tuple[list[list[float | None]], list[float | None]]:
    due = sheet.column("due")
    columns = machines.claim_columns(sheet)
    for machine, name in enumerate(machines.names):
        if machine not in columns:
            spare = {label: column for column, label in sheet.labels.items()}
            close = get_close_matches(name, spare, n=1)
            hint = f"; is {brief(close[0])} misspelt?" if close else "; add one, or change the sheet 'machines'"
            column = spare[close[0]] if close else None
            raise sheet.error(sheet.header_row, column, f"no column for the machine {brief(name)}{hint}")
    if (setup := sheet.column("setup")) is not None:
        raise sheet.error(sheet.header_row, setup, "setups go in the sheet 'setups', or as a default in 'machines'")
    sheet.ignore_rest({"due": due}, "; if it is a machine, add it to the sheet 'machines'")
    processing = [[sheet.time(row, columns[machine]) for row in sheet.rows] for machine in sorted(columns)]
    for machine, times in enumerate(processing):
        if 0 in times:  # Often meant as "cannot run here", and then the very place where the job would be put.
            row = list(sheet.rows)[times.index(0)]
            sheet.note(row, columns[machine], "0 means done in no time; where a job cannot run, leave the cell blank")
            break
    return processing, [sheet.time(row, due, MAX_DUE) for row in sheet.rows]
