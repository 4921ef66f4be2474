"""Reads the sheet `jobs`."""

from collections.abc import Container, Sequence
from difflib import get_close_matches
from typing import Any

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.asides import JobRows, leave_out_remarks
from upmsp.instances.files.sheets.cells import Unusable, as_value
from upmsp.instances.files.sheets.durations import Blanks, Durations
from upmsp.instances.files.sheets.header import find_header
from upmsp.instances.files.sheets.headings import spelling, split_unit
from upmsp.instances.files.sheets.leftovers import check_outside, ignore_rest, refuse_misspelt
from upmsp.instances.files.sheets.moments import Moments
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.parsing import number_in, rough_number
from upmsp.instances.files.sheets.settings import line
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.words import folded, may_head_times
from upmsp.instances.limits import MAX_DURATION

OPTIONAL = ("due", "release", "hard deadline", "setup", "family", "lateness weight")


class JobSheet:
    """Making it finds the columns and the names. Times are read later, once their unit and the start are known."""

    def __init__(self, sheet: Sheet, machines: Names, in_setups: Container[str]) -> None:
        self.sheet, self._machines = sheet, machines
        name = find_header(sheet, "job", machines.heads)
        self._runs = self._machine_columns()
        self._releases = self._release_columns()
        self._columns = {key: sheet.column(key) for key in OPTIONAL}
        if "job rows" not in sheet.settings.texts:
            dates = [column for key in OPTIONAL[:3] if (column := self._columns[key]) is not None]
            JobRows(sheet, name, self._runs, dates, in_setups).leave_out()
        # Version 2 weighs all the columns that may be the due dates, later.
        keys = {*OPTIONAL} - {"setup", "due"} if sheet.settings.version > 1 else {"due"}
        refuse_misspelt(sheet, {key: self._columns[key] for key in sorted(keys)})
        check_outside(sheet)
        self.names = Names.in_column(sheet, name, "job")
        self.families = self._families()

    def _machine_columns(self) -> list[int]:
        sheet, columns = self.sheet, self._machines.claim_columns(self.sheet)
        for machine, name in enumerate(self._machines.names):
            if machine not in columns:
                spare = {label: column for column, label in sheet.labels.items()}
                close = get_close_matches(name, spare, n=1)
                hint = f"; is {brief(close[0])} misspelt?" if close else "; add one, or change the sheet 'machines'"
                column = spare[close[0]] if close else None
                raise sheet.error(sheet.header_row, column, f"no column for the machine {brief(name)}{hint}")
        return [columns[machine] for machine in sorted(columns)]

    def _release_columns(self) -> dict[int, int]:
        """The columns such as "release Mill", by machine."""
        columns = {}
        for column, label in list(self.sheet.labels.items()):
            word, _, rest = label.partition(" ")
            if (
                folded(word) == "release"
                and self._machines.heads(rest)
                and self.sheet.settings.allow(f"read {brief(label)}")
            ):
                whole = self._machines.find(rest)
                machine = self._machines.find(split_unit(rest)[0]) if whole is None else whole
                columns[machine or 0] = self.sheet.claim(column, has_unit=whole is None)
        return columns

    def _families(self) -> list[str | None]:
        return [from_text_cell(self.sheet.text(row, self._columns["family"])) or None for row in self.sheet.rows]

    def take_units(self, durations: Durations) -> None:
        columns = self._columns
        dates = [columns[key] for key in OPTIONAL[:3]]
        durations.take_units(self.sheet, self._runs, [*dates, *self._releases.values()], [columns["setup"]])

    def processing(self, durations: Durations) -> Sequence[Blanks]:
        sheet = self.sheet
        table = [durations.column(sheet, column) for column in self._runs]
        for column, times in zip(self._runs, table, strict=True):
            if 0 in times:  # Often meant as "cannot run here", and then the very place where the job would be put.
                row = list(sheet.rows)[times.index(0)]
                sheet.note(row, column, "0 means done in no time; where a job cannot run, leave the cell blank")
                break
        for row, name, *times in zip(sheet.rows, self.names.names, *table, strict=True):
            if all(time is None for time in times):
                sheet.note(row, None, f"{brief(name)} is read as a job, but no machine can run it")
        return table

    def setups(self, durations: Durations) -> Blanks:
        return durations.column(self.sheet, self._columns["setup"])

    def dates(self, moments: Moments) -> dict[str, Any]:
        """The keywords of Instance that say when jobs may start and should end."""
        sheet, columns = self.sheet, self._columns
        due, deadline = (moments.column(sheet, columns[key], end=True) for key in ("due", "hard deadline"))
        for row, time in zip(sheet.rows, deadline, strict=True):
            if time is not None and time < 0:
                reason = "this is before the start, so no plan can keep it; move it, or make it the due date"
                raise sheet.error(row, columns["hard deadline"], reason)
        shared = moments.column(sheet, columns["release"])
        release = []
        for machine in range(len(self._runs) if self._releases else 1):
            own = moments.column(sheet, self._releases.get(machine))
            release.append([max((a if b is None else b) or 0, 0) for a, b in zip(shared, own, strict=True)])
        weight = [self._weight(row, moments.durations) for row in sheet.rows]
        return {
            "due": due,
            "deadline": deadline,
            "release": release if self._releases else release[0],
            "weight": weight,
        }

    def _weight(self, row: int, durations: Durations) -> float | None:
        sheet, column = self.sheet, self._columns["lateness weight"]
        if column is None or not (text := sheet.text(row, column)):
            return None
        cell = sheet.rows[row][column]
        try:
            weight = cell if isinstance(cell, float) else number_in(text, sheet.decimal_mark)
        except InputError as error:
            raise sheet.error(row, column, error) from None
        if weight is None or not 0 <= weight <= MAX_DURATION:
            raise sheet.error(row, column, f"a lateness weight is a number of 0 or more, not {brief(text)}")
        return durations.rounded(weight, (sheet, row, column))

    def own_columns(self) -> dict[str, list[str | float | None]]:
        """The columns that are carried to the outputs, and are no part of the problem."""
        sheet = self.sheet
        for column, label in sheet.labels.items():
            cells = sheet.cells(column)
            if spelling(label) in ("weight", "priority") and self._columns["lateness weight"] is None:
                advice = line("column lateness weight", label)
                sheet.note(
                    sheet.header_row,
                    column,
                    f"{brief(label)} does not change the plan; if more means more urgent, {advice}",
                )
            elif cells and may_head_times(label) and all(rough_number(cell) is not None for cell in cells.values()):
                sheet.note(sheet.header_row, column, f"if {brief(label)} is a machine, add it to the sheet 'machines'")
            if unusable := [row for row, cell in cells.items() if isinstance(cell, Unusable)]:
                sheet.note(unusable[0], column, "cells with an error or with no stored value are carried as blanks")
        if not sheet.labels or not sheet.settings.allow(f"carry {some(map(brief, sheet.labels.values()))} to the plan"):
            return {}
        columns: dict[str, list[str | float | None]] = {}
        for column, label in sheet.labels.items():
            title = from_text_cell(label)
            while title in columns:
                title += "′"
            columns[title] = [as_value(row.get(column)) for row in sheet.rows.values()]
        return columns


def due_from(sheet: Sheet, jobs: Names, moments: Moments) -> Blanks:
    """The due dates in a sheet of their own."""
    name = find_header(sheet, "job")
    column = sheet.column("due")
    if column is None:
        column = sheet.claim(next(iter(sheet.labels))) if len(sheet.labels) == 1 else sheet.required("due")
    leave_out_remarks(sheet)
    ignore_rest(sheet, {})
    moments.durations.take_units(sheet, [column])
    sheet.leave_out((row for row in sheet.rows if jobs.find(sheet.text(row, name)) is None), "finished order")
    places = map(jobs.find, Names.in_column(sheet, name, "job").names)
    due = dict(zip(places, moments.column(sheet, column, end=True), strict=True))
    return [due.get(job) for job in range(len(jobs.names))]
