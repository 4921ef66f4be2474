"""Finds a sheet's header, of one row or two, and looks over what lies outside its columns."""

import math
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from itertools import islice

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.cells import Merged, Row, Unusable, as_text
from upmsp.instances.files.sheets.headings import OURS, VERSION_1, heading, spelling
from upmsp.instances.files.sheets.parsing import is_date, rough_number
from upmsp.instances.files.sheets.settings import NONE, line
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.words import has_total, units_in
from upmsp.instances.units import unit_named

Test = Callable[[str], bool]


def top_rows(sheet: Sheet) -> dict[int, Row]:
    """The rows among which a header may be."""
    return dict(islice(sheet.rows.items(), 30))


def find_header(sheet: Sheet, key: str, is_name: Test = lambda _: False) -> int:
    """Take as header the likeliest row with the heading `key`, and claim that column. Names may head others."""

    def is_known(label: str) -> bool:
        return bool(heading(label) or is_name(label) or any(sheet.is_mapped(label, k) for k in sheet.settings.columns))

    def likeness(row: int) -> tuple[int, int, bool, int]:
        # A title may be the very word, but it has fewer headings and cells, and of lone words it is the upper.
        cells = list(_texts(sheet.rows[row]).values())
        known = {heading(cell) or cell for cell in cells if is_known(cell) and rough_number(cell) is None}
        return len(known), len(cells), any(spelling(c) in OURS[key] for c in cells), row if len(cells) == 1 else -row

    top = {k: _texts(row) for k, row in top_rows(sheet).items()}
    found = [k for k, row in top.items() if any(sheet.means(cell, key) for cell in row.values())]
    if not found:
        labels = list(top[max(top, key=likeness)].values()) if top else []
        guess = next((label for label in labels if not is_known(label) and rough_number(label) is None), None)
        advice = f"; if that is {brief(guess)}, {line(f'column {key}', guess)}" if guess else ""
        raise InputError(f"sheet {brief(sheet.title)} needs a header row with a column {key!r}{advice}")
    row = max(found, key=likeness)
    own = next(column for column, cell in top[row].items() if sheet.means(cell, key))
    take_header(sheet, row)
    _join_second_row(sheet, own, is_known, is_name)
    return sheet.required(key)


def take_header(sheet: Sheet, row: int) -> None:
    sheet.header_row = row
    sheet.header = {k: sheet.text(row, k) for k, cell in sheet.rows[row].items() if not isinstance(cell, Merged)}
    sheet.labels = dict(sheet.header)
    sheet.above = {k: cells for k, cells in sheet.rows.items() if k < row}
    sheet.rows = {k: cells for k, cells in sheet.rows.items() if k > row}


def _texts(row: Row) -> dict[int, str]:
    return {column: as_text(cell) for column, cell in row.items() if not isinstance(cell, Unusable | Merged)}


def _join_second_row(sheet: Sheet, own: int, is_known: Test, is_name: Test) -> None:
    """A row beside the header with nothing in the column `own` may hold captions, more headings, or units."""
    row = sheet.header_row
    lower, upper = _texts(sheet.rows.get(row + 1, {})), _texts(sheet.above.get(row - 1, {}))
    units = {column for column, text in lower.items() if unit_named(text.strip("()[]"))}
    telling = [k for k, text in lower.items() if is_known(text) or is_known(f"{sheet.header.get(k, '')} {text}")]
    names = all(
        rough_number(text) is None or (k in telling and not is_known(sheet.header.get(k, "")))
        for k, text in lower.items()
    )
    has_the_names = any(map(is_name, lower.values())) and not any(map(is_name, sheet.header.values()))
    if (spelling(lower.get(own, "unit")) in ("unit", "units") or has_the_names) and names and (units or telling):
        del sheet.rows[row + 1]
        upper = sheet.header
    elif upper and min(upper) > own and sheet.settings.version > 1:
        lower, units = sheet.header, set()
        if any(rough_number(text) is not None for text in upper.values()):
            return
        del sheet.above[row - 1]
    else:
        return
    header, caption = {}, ""
    for column in sorted(upper.keys() | lower.keys()):
        below = lower.get(column, "")
        # A caption reaches to the right, over the columns of its kind.
        if column in upper:
            caption, over_names = upper[column], not heading(below)
        elif caption and over_names and heading(below):
            caption = ""
        both = f"{caption} {below}".strip()
        choices = [upper.get(column, "")] if column in units else [both, below, caption if column in upper else ""]
        if column == own and upper is sheet.header:
            choices = [upper[own]]
        if label := next(filter(is_known, filter(None, choices)), choices[0] if column in units else below or both):
            header[column] = label
        stated = {unit_named(below.strip("()[]"))} if column in units else units_in(caption)
        if len(stated) == 1 and (unit := stated.pop()):
            sheet.captions[column] = unit
    sheet.header, sheet.labels = header, dict(header)


def check_outside(sheet: Sheet) -> None:
    """Words outside the table are titles and remarks. Numbers there may be data that would be lost."""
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
