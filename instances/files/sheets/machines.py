"""Reads the sheets `machines` and `downtime`."""

from typing import Any

from upmsp.instances.files.sheets.asides import leave_out_remarks
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.durations import Durations
from upmsp.instances.files.sheets.header import find_header, top_rows
from upmsp.instances.files.sheets.headings import split_unit
from upmsp.instances.files.sheets.leftovers import ignore_rest
from upmsp.instances.files.sheets.moments import Moments
from upmsp.instances.files.sheets.names import Names, refuse_unread_machines
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import folded
from upmsp.instances.limits import MAX_DECIMALS

_TIMES = ("window", "maintenance", "default setup", "first maintenance", "available from")
Stops = list[list[tuple[float, float]]]


class MachineSheet:
    """Making it finds the columns and the names. Times are read later, once their unit and the start are known."""

    def __init__(self, sheet: Sheet, jobs: Sheet) -> None:
        self.sheet = sheet
        name = find_header(sheet, "machine")
        self._columns = {key: sheet.column(key) for key in (*_TIMES, "set up for")}
        if self._columns["default setup"] is None:
            self._columns["default setup"] = sheet.column("setup")
        labels = [as_text(cell) for row in top_rows(jobs).values() for cell in row.values()]
        leave_out_remarks(sheet, {folded(text) for label in labels for text in (label, split_unit(label)[0])})
        ignore_rest(sheet, self._columns)
        self.names = Names.in_column(sheet, name, "machine")
        self.states = [sheet.text(row, self._columns["set up for"]) for row in sheet.rows]

    def take_units(self, durations: Durations) -> None:
        durations.take_units(self.sheet, *([self._columns[key]] for key in _TIMES))

    def default_setups(self, durations: Durations) -> list[float | None]:
        return durations.column(self.sheet, self._columns["default setup"])

    def stops(self, moments: Moments, downtime: Sheet | None) -> dict[str, Any]:
        """The keywords of Instance that say when machines stop."""
        sheet, columns = self.sheet, self._columns
        windows, lengths = (moments.durations.column(sheet, columns[key]) for key in _TIMES[:2])
        firsts, ready = (moments.column(sheet, columns[key]) for key in _TIMES[3:])
        stops: Stops = [[(0, time)] if time and time > 0 else [] for time in ready]
        for k, (row, window, length, first) in enumerate(zip(sheet.rows, windows, lengths, firsts, strict=True)):
            self._check_cycle(row, window, length)
            if first is not None and window is None:
                sheet.note(
                    row,
                    columns["first maintenance"],
                    "the window is blank, so this is not used; for a single stop, use the sheet 'downtime'",
                )
                firsts[k] = None
            elif first is not None and first < 0 and window:
                firsts[k] = following = round(first % (window + (length or 0)), MAX_DECIMALS)
                stops[k] += [(0, round(following - window, MAX_DECIMALS))] if following > window else []
                sheet.note(
                    row, columns["first maintenance"], "this is before the start, so the cycle runs on from there"
                )
        if downtime:
            _add_downtime(downtime, self.names, moments, stops)
        return {"window": windows, "maintenance": lengths, "first_maintenance": firsts, "downtime": stops}

    def _check_cycle(self, row: int, window: float | None, length: float | None) -> None:
        sheet, columns = self.sheet, self._columns
        if window == 0:
            raise sheet.error(row, columns["window"], "a window must be above 0; for no maintenance, leave it blank")
        if columns["window"] is None and length:
            raise sheet.error(row, None, "a machine with maintenance needs a window, in a column 'window'")
        if window and length is None:
            raise sheet.error(row, columns["maintenance"], "a machine with a window needs a maintenance time")
        if length and window is None:
            sheet.note(row, columns["window"], "the window is blank, so this machine is never maintained")


def _add_downtime(sheet: Sheet, machines: Names, moments: Moments, stops: Stops) -> None:
    source, target, machine = find_header(sheet, "from"), sheet.required("to"), sheet.column("machine")
    leave_out_remarks(sheet)
    refuse_unread_machines(sheet, machine, machines)
    ignore_rest(sheet, {"machine": machine})
    moments.durations.take_units(sheet, [source, target])
    past = []
    for row, first, last in zip(
        sheet.rows, moments.column(sheet, source), moments.column(sheet, target, end=True), strict=True
    ):
        if first is None or last is None:
            raise sheet.error(row, source if first is None else target, "a stop needs its start and its end")
        if last < first:
            raise sheet.error(row, target, "this is before 'from'")
        if last <= 0:
            past.append(row)
            continue
        for k in machines.several(sheet, row, machine) or range(len(stops)):
            stops[k].append((max(first, 0), last))
    sheet.leave_out(past, "past stop")
