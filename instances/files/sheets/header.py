"""Finds a sheet's header."""

from itertools import islice

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.cells import Merged, Row, texts_in
from upmsp.instances.files.sheets.headings import OURS, heading, spelling
from upmsp.instances.files.sheets.parsing import rough_number
from upmsp.instances.files.sheets.settings import NONE, line
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.titles import NEW_KINDS, kind_of
from upmsp.instances.files.sheets.two_rows import Test, join_second_row


def top_rows(sheet: Sheet) -> dict[int, Row]:
    """The rows among which a header may be."""
    return dict(islice(sheet.rows.items(), 30))


def find_header(sheet: Sheet, key: str, is_name: Test = lambda _: False) -> int:
    """Take as header the likeliest row with the heading `key`, and claim that column. Names may head others."""

    def is_known(label: str) -> bool:
        return bool(heading(label) or is_name(label) or any(sheet.is_mapped(label, k) for k in sheet.settings.columns))

    def likeness(row: int) -> tuple[int, int, bool, int]:
        # A title may be the very word, but it has fewer headings and cells, and of lone words it is the upper.
        cells = list(texts_in(sheet.rows[row]).values())
        known = {heading(cell) or cell for cell in cells if is_known(cell) and rough_number(cell) is None}
        return len(known), len(cells), any(spelling(c) in OURS[key] for c in cells), row if len(cells) == 1 else -row

    top = {k: texts_in(row) for k, row in top_rows(sheet).items()}
    found = [k for k, row in top.items() if any(sheet.means(cell, key) for cell in row.values())]
    if not found:
        labels = list(top[max(top, key=likeness)].values()) if top else []
        guess = next((label for label in labels if not is_known(label) and rough_number(label) is None), None)
        advice = f"; if that is {brief(guess)}, {line(f'column {key}', guess)}" if guess else ""
        if (kind := kind_of(sheet.title, aliases=True)) in NEW_KINDS:
            advice += f"; to leave the sheet out, {line(f'sheet {kind}', NONE)}"
        raise InputError(f"sheet {brief(sheet.title)} needs a header row with a column {key!r}{advice}")
    row = max(found, key=likeness)
    own = next(column for column, cell in top[row].items() if sheet.means(cell, key))
    take_header(sheet, row)
    join_second_row(sheet, own, is_known, is_name)
    return sheet.required(key)


def take_header(sheet: Sheet, row: int) -> None:
    sheet.header_row = row
    sheet.header = {k: sheet.text(row, k) for k, cell in sheet.rows[row].items() if not isinstance(cell, Merged)}
    sheet.labels = dict(sheet.header)
    sheet.above = {k: cells for k, cells in sheet.rows.items() if k < row}
    sheet.rows = {k: cells for k, cells in sheet.rows.items() if k > row}
