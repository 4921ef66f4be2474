"""Looks over what no column of ours has claimed."""

import math
from collections.abc import Mapping
from difflib import get_close_matches

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.headings import OURS, VERSION_1, spelling
from upmsp.instances.files.sheets.parsing import is_date, rough_number
from upmsp.instances.files.sheets.settings import NONE, line
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.words import has_total


def check_outside(sheet: Sheet) -> None:
    """Words outside the table are titles and remarks. Numbers there may be data that would be lost."""
    if (unit_column := sheet.unit_column) is not None:
        sheet.labels.pop(unit_column, None)
    for k, row in sheet.above.items():
        numbers = sum(rough_number(row[column]) is not None for column in row.keys() & sheet.header.keys())
        if numbers > 1 and min(sheet.header) in row and not has_total(as_text(row[min(sheet.header)])):
            raise sheet.error(k, None, f"this looks like data, but the header is below it, in row {sheet.header_row}")
        if numbers:
            sheet.note(k, None, "this row is above the header, and is not used")
    for column in sorted(set().union(*sheet.rows.values()) - sheet.header.keys()):
        cells = sheet.cells(column)
        sizes = [rough_number(cell) for cell in cells.values()]
        counts_rows = column < min(sheet.header) and sizes in ([*range(len(sizes))], [*range(1, len(sizes) + 1)])
        for (k, cell), size in zip(cells.items(), sizes, strict=True):
            if (size is not None or is_date(cell)) and not counts_rows:
                raise sheet.error(k, column, "this cell's column has no heading")
        sheet.note(min(cells), column, "this column has no heading, and is not used")
    for k in sheet.rows:
        if sheet.widths.get(k, math.inf) <= max(sheet.header):
            sheet.note(k, None, "this row is shorter than the header; its last cells are read as blank")
            break


def is_misspelt(label: str, key: str) -> bool:
    return bool(get_close_matches(spelling(label), OURS[key], n=1, cutoff=0.65 if key in VERSION_1 else 0.82))


def refuse_misspelt(sheet: Sheet, optional: Mapping[str, int | None]) -> None:
    """Stop if an unclaimed column looks like one of ours that is missing."""
    settings = sheet.settings
    for key, found in optional.items():
        if found is None and key not in settings.columns and (settings.version > 1 or key in VERSION_1):
            for column, label in sheet.labels.items():
                if is_misspelt(label, key):
                    raise doubt(sheet, column, key, f"unknown column {brief(label)}; did you mean {key!r}?")


def doubt(sheet: Sheet, column: int, key: str, question: str) -> InputError:
    """The error for a column that may be our `key`, with the line for each answer."""
    if sheet.settings.version == 1:
        return sheet.error(sheet.header_row, column, question)
    advice = f"If so, {line(f'column {key}', sheet.labels[column])}; if not, `column {key}` = `{NONE}`"
    return sheet.error(sheet.header_row, column, f"{question} {advice}")


def ignore_rest(sheet: Sheet, optional: Mapping[str, int | None]) -> None:
    """Leave out the unclaimed columns with a note, unless one looks like a heading that is missing."""
    refuse_misspelt(sheet, optional)
    check_outside(sheet)
    if sheet.labels:
        warn(f"sheet {brief(sheet.title)}: these columns are not used: {some(map(brief, sheet.labels.values()))}")
