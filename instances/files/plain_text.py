"""Keep a user's text as text in CSV files and workbooks, where it could become a formula."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from openpyxl.cell import Cell

# Leading apostrophes count too, or the names `=x` and `'=x` would be written alike.
_FORMULA = re.compile(r"'*(\s*[=+\-@]|[\t\r\n])")
# What XML cannot carry, and an underscore that would read as the start of an escape.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")


def csv_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA.match(text) else text


def from_csv_cell(cell: str) -> str:
    """Undo `csv_cell`."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def text_cell(sheet: Any, text: str) -> Cell:
    """Make a cell that holds `text` as text, for `sheet.append` on any openpyxl sheet.

    Control characters are written as `_x0007_`, the escape that spreadsheets undo.
    """
    from openpyxl.cell import WriteOnlyCell

    cell: Cell = WriteOnlyCell(sheet, _NEEDS_ESCAPE.sub(_escape, text))
    cell.data_type = "s"
    cell.number_format = "@"  # Stays text when someone edits the cell.
    return cell


def from_text_cell(value: str) -> str:
    """Undo the escapes of `text_cell` in a value that openpyxl read."""
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)


def _escape(match: re.Match[str]) -> str:
    return f"_x{ord(match[0]):04X}_"
