"""How the timetable's sheets look, on a screen and on a wall."""

import math
from collections.abc import Sequence
from copy import copy
from datetime import date, datetime
from typing import Any

from upmsp.instances.display import dated, shortened, text_width
from upmsp.instances.files.plain_text import text_cell
from upmsp.instances.files.sheets.workbook_writing import HEADER_FILL
from upmsp.instances.timetable import DOWNTIME, JOB, MAINTENANCE, Activity
from upmsp.report.columns import Cell, Row
from upmsp.views.figures import decimals

_LATE_FILL, _MAINTENANCE_FILL = "FCE7BE", "E3E7EB"
_DATE_FORMAT = "ddd yyyy-mm-dd"
_WIDEST_COLUMN, _PORTRAIT_WIDTH = 40, 115  # In letters.
_LINE_HEIGHT, _HIGHEST_ROW = 15, 409  # In points.
_MAX_PAGE_HEADING = 120  # Excel takes 255 letters, and an ampersand is written twice.


def fill_sheet(sheet: Any, rows: Sequence[Row]) -> None:
    """Headings and long names wrap, since a wide sheet is printed small."""
    from openpyxl.styles import Alignment, Font, PatternFill

    for row in rows:
        sheet.append([text_cell(sheet, value) if isinstance(value, str) else value for value in row])
    for cells, (label, *values) in zip(sheet.columns, zip(*rows, strict=True), strict=True):
        places = decimals(values)
        texts = [*_text(label).split(), *(_text(value, places) for value in values)]
        width = 4 + max(1, *map(text_width, texts))
        sheet.column_dimensions[cells[0].column_letter].width = min(width, _WIDEST_COLUMN)
        side = "left" if any(isinstance(value, str) for value in values) else "right"
        alignment = Alignment(horizontal=side, vertical="top", wrap_text=True, indent=int(side == "left"))
        for cell in cells:
            cell.alignment = alignment
            if isinstance(cell.value, datetime):
                cell.number_format = f"{_DATE_FORMAT} hh:mm"
            elif isinstance(cell.value, date):
                cell.number_format = _DATE_FORMAT
            elif places and side == "right" and cell.data_type == "n":
                cell.number_format = "0." + "0" * places
        cells[0].font = Font(name=cells[0].font.name, size=cells[0].font.size, bold=True)
        cells[0].fill = PatternFill("solid", fgColor=HEADER_FILL)
    # LibreOffice does not always make a row as high as its text needs.
    widths = [sheet.column_dimensions[cell.column_letter].width - 2 for cell in sheet[1]]
    for number, row in enumerate(rows, 1):
        lines = max(math.ceil(text_width(value) / width) for value, width in zip(map(_text, row), widths, strict=True))
        if lines > 1:
            sheet.row_dimensions[number].height = min(_LINE_HEIGHT * lines, _HIGHEST_ROW)


def _text(value: Cell, places: int = 0) -> str:
    """About what a cell shows."""
    if isinstance(value, datetime):
        return dated(value)
    if isinstance(value, date):
        return f"ddd {value}"
    return "" if value is None else f"{value:.{places}f}" if places and not isinstance(value, str) else str(value)


def mark_activities(sheet: Any, entries: Sequence[Activity], *, by_machine: bool) -> None:
    """Shade late jobs and stops. In a list by machine, jobs are bold and a rule parts the machines."""
    from openpyxl.styles import Border, PatternFill, Side

    late, maintenance = (PatternFill("solid", fgColor=colour) for colour in (_LATE_FILL, _MAINTENANCE_FILL))
    hairline, rule = Border(top=Side("thin", color="BCC4CC")), Border(top=Side("medium"))
    bold, machine = copy(sheet["A1"].font), 0
    for entry, cells in zip(entries, sheet.iter_rows(min_row=2), strict=True):
        for cell in cells:
            cell.border = rule if by_machine and entry.machine != machine else hairline
            if entry.tardiness or entry.kind in (MAINTENANCE, DOWNTIME):
                cell.fill = late if entry.tardiness else maintenance
            if by_machine and entry.kind == JOB:
                cell.font = bold
        machine = entry.machine


def set_up_printing(sheet: Any, heading: str, dating: str) -> None:
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = 0
    width = sum(column.width for column in sheet.column_dimensions.values())
    sheet.page_setup.orientation = "landscape" if width > _PORTRAIT_WIDTH else "portrait"
    sheet.page_margins.left = sheet.page_margins.right = 0.4
    # A single ampersand would start a code, such as &P for the page.
    sheet.oddHeader.left.text = shortened(heading, _MAX_PAGE_HEADING).replace("&", "&&")
    sheet.oddFooter.left.text = f"Plan {dating}"
    sheet.oddFooter.right.text = "&A, page &P of &N"
