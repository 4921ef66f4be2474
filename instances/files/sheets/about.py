"""Reads the sheet `about`."""

import re
from difflib import get_close_matches

from upmsp.instances.errors import brief, unknown
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.cells import Cell, as_text
from upmsp.instances.files.sheets.headings import heading, split_unit
from upmsp.instances.files.sheets.parsing import rough_number
from upmsp.instances.files.sheets.settings import NEWEST_VERSION
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import UNIT_HEADINGS, folded
from upmsp.instances.units import unit_named

_VERSION_1 = ("version", "name", "unit", "default setup", "decimal mark", "job names", "machine names")
_SETTINGS = (*_VERSION_1, "start", "date order", "job rows", "numbers")
_ALIASES = dict.fromkeys(UNIT_HEADINGS, "unit") | {"start date": "start", "default changeover": "default setup"}
_CHOICES = {
    "decimal mark": {"point": ".", "comma": ",", ".": ".", ",": ","},
    "date order": {"day first": "day", "month first": "month"},
    "job rows": {"as given": ""},
    "numbers": {"as given": ""},
}
VALUE = 1


def read_about(sheet: Sheet) -> dict[str, int]:
    """Fill in the sheet's settings, and give the row of each. Their values are then in the column VALUE."""
    rows = _entries(sheet)
    given = {key: row for key, row in rows.items() if sheet.text(row, VALUE)}
    settings = sheet.settings
    if "version" in given:
        if (version := rough_number(sheet.text(given["version"], VALUE))) not in (1, NEWEST_VERSION):
            reason = f"this upmsp reads up to version {NEWEST_VERSION}; upgrade upmsp"
            raise sheet.error(given["version"], VALUE, reason)
        settings.version = int(version or 0)
    for key, row in given.items():
        text, (kind, _, ours) = sheet.text(row, VALUE), key.partition(" ")
        if key not in _VERSION_1 and not settings.allow(f"use the setting {key!r}"):
            continue
        if key in _CHOICES and folded(text) not in _CHOICES[key]:
            raise sheet.error(row, VALUE, f"{key!r} can be {' or '.join(list(_CHOICES[key])[:2])}")
        if kind == "column":
            settings.columns[heading(ours) or ours] = text
        elif kind == "sheet":
            settings.sheets[ours] = text
        else:
            settings.texts[key] = _CHOICES[key][folded(text)] if key in _CHOICES else from_text_cell(text)
    settings.decimal_mark = settings.texts.get("decimal mark")
    settings.day_first = settings.texts["date order"] == "day" if "date order" in settings.texts else None
    sheet.decimal_mark = settings.decimal_mark or sheet.decimal_mark
    return {key: row for key, row in given.items() if key in settings.texts}


def _entries(sheet: Sheet) -> dict[str, int]:
    """A row's first cell is its setting and the next its value, so a sheet with no header will do."""
    rows: dict[str, int] = {}
    keys, values = None, None
    for k, row in list(sheet.rows.items()):
        headings = {heading(as_text(cell)): column for column, cell in row.items()}
        if keys is None and "setting" in headings:
            keys, values = headings["setting"], headings.get("value")
            continue
        column = keys if keys is not None and keys in row else min(row)
        label, value = sheet.text(k, column), row.get(column + 1 if values is None else values)
        if value is None and "=" in label:
            label, value = (part.strip(" `") for part in label.split("=", 1))
        key = folded(label).rstrip(":")
        if not re.match("(column|sheet) .", key):
            key, unit = split_unit(key) if key not in _ALIASES else (key, None)
            key = _ALIASES.get(key, key)
            if key not in _SETTINGS:
                _leave_out(sheet, k, column, key, value)
                continue
            if unit:
                sheet.units[VALUE] = unit
        if rows.setdefault(key, k) != k:
            raise sheet.error(k, column, f"a second {key!r}")
        sheet.rows[k] = {0: label} | ({VALUE: value} if value is not None else {})
    return rows


def _leave_out(sheet: Sheet, row: int, column: int, key: str, value: Cell | None) -> None:
    """An unknown setting is a remark, unless it seems meant to change the plan."""
    if value is not None and unit_named(as_text(value)):
        reason = "the unit of all plain numbers is the setting 'unit'; another goes in a heading, like 'setup (min)'"
        raise sheet.error(row, column, reason)
    if value is not None and (key.startswith("colum") or get_close_matches(key, _SETTINGS, cutoff=0.75)):
        raise sheet.error(row, column, unknown("setting", key, _SETTINGS))
    sheet.note(row, None, f"{brief(key)} is no setting, and is not used")
