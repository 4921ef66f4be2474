"""Headers of two rows: captions above the headings, or more headings or units below them."""

from collections.abc import Callable

from upmsp.instances.files.sheets.cells import texts_in
from upmsp.instances.files.sheets.headings import heading, spelling
from upmsp.instances.files.sheets.parsing import rough_number
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import UNIT_HEADINGS, units_in
from upmsp.instances.units import unit_named

Test = Callable[[str], bool]
Labels = dict[int, str]


def join_second_row(sheet: Sheet, own: int, is_known: Test, is_name: Test) -> None:
    """`own` is the column that names the rows. `is_known` tells any heading, and `is_name` one that is a name."""
    row, header = sheet.header_row, sheet.header
    lower, upper = texts_in(sheet.rows.get(row + 1, {})), texts_in(sheet.above.get(row - 1, {}))
    has_the_names = any(map(is_name, lower.values())) and not any(map(is_name, header.values()))
    names_no_row = own not in lower or spelling(lower[own]) in UNIT_HEADINGS or has_the_names
    has_captions = min(upper, default=own) > own and all(rough_number(text) is None for text in upper.values())
    if names_no_row and _continues(header, lower, is_known):
        del sheet.rows[row + 1]
        units = {column: unit for column, text in lower.items() if (unit := unit_named(text.strip("()[]")))}
        _join(sheet, header, {k: text for k, text in lower.items() if k != own and k not in units}, is_known)
        sheet.captions |= units
    elif has_captions and sheet.settings.version > 1:
        del sheet.above[row - 1]
        _join(sheet, upper, header, is_known)


def _continues(header: Labels, lower: Labels, is_known: Test) -> bool:
    """Whether a row has units or headings, and no number but the name of a machine."""
    telling = False
    for column, text in lower.items():
        above = header.get(column, "")
        if rough_number(text) is not None and (is_known(above) or not is_known(text)):
            return False
        telling = telling or bool(unit_named(text.strip("()[]")) or is_known(text) or is_known(f"{above} {text}"))
    return telling


def _join(sheet: Sheet, upper: Labels, lower: Labels, is_known: Test) -> None:
    sheet.header, caption, over_names = {}, "", False
    for column in sorted(upper.keys() | lower.keys()):
        below = lower.get(column, "")
        # A caption reaches to the right, but one over machines stops at our own headings.
        if column in upper:
            caption, over_names = upper[column], not heading(below)
        elif over_names and heading(below):
            caption = ""
        choices = [f"{caption} {below}".strip(), below, upper.get(column, "")]
        sheet.header[column] = next(filter(is_known, filter(None, choices)), below or caption)
        if len(units := units_in(caption)) == 1:
            sheet.captions[column] = units.pop()
    sheet.labels = dict(sheet.header)
