"""Writes sheets as an Excel workbook."""

import io
from datetime import datetime, time
from pathlib import Path
from typing import Any

from upmsp.instances.display import text_width
from upmsp.instances.files.atomic import replacing
from upmsp.instances.files.plain_text import text_cell
from upmsp.instances.files.sheets.cells import Rows, Value, written

HEADER_FILL = "CFE3F1"
_SAMPLED_ROWS = 50


def write_workbook(sheets: dict[str, Rows], path: Path) -> None:
    from openpyxl import Workbook

    with replacing(path) as file:
        book = Workbook(write_only=True)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            sheet.freeze_panes = "A2"
            if title == "help":
                sheet.sheet_properties.pageSetUpPr.fitToPage = True
            _add_header(sheet, rows)
            for row in rows[1:]:
                sheet.append([_cell(sheet, value) for value in row])
        file.write(packed(book))


def _cell(sheet: Any, value: Value) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if not isinstance(value, datetime | time):
        return text_cell(sheet, value) if isinstance(value, str) else value
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = "yyyy-mm-dd " * isinstance(value, datetime) + "hh:mm" + ":ss" * bool(value.second)
    return cell


def packed(book: Any) -> bytes:
    """A workbook's file. Saving straight to a full disk would leave openpyxl to print tracebacks as it cleans up."""
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def _add_header(sheet: Any, rows: Rows) -> None:
    """Size the columns, and set each heading on the side where its cells stand."""
    from openpyxl.styles import Alignment, Font, PatternFill
    from openpyxl.utils import get_column_letter

    header = []
    for number, column in enumerate(zip(*rows[:_SAMPLED_ROWS], strict=True), 1):
        has_names = any(isinstance(cell, str) for cell in column[1:])
        width = max(text_width(str(written(cell))) for cell in column) + 3
        # Names get room for longer ones that are typed in later.
        sheet.column_dimensions[get_column_letter(number)].width = min(max(width, 20 if has_names else 9), 120)
        cell = text_cell(sheet, str(column[0]))
        cell.font = Font(name=cell.font.name, size=cell.font.size, bold=True)
        cell.fill = PatternFill("solid", fgColor=HEADER_FILL)
        cell.alignment = Alignment(horizontal="left" if has_names else "right")
        header.append(cell)
    sheet.append(header)
