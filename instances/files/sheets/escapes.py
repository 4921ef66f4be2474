"""Escapes, such as `_x0020_`, that keep a user's text from being read as anything else."""

import re

from upmsp.instances.files.sheets.cells import as_value
from upmsp.instances.files.sheets.headings import OURS, spelling
from upmsp.instances.files.sheets.sheet import MAINTENANCE
from upmsp.instances.files.sheets.words import folded

_FRAGILE = re.compile(r"\A\s|\s\Z|[\x00-\x1f\ufeff]|_(?=x[0-9A-Fa-f]{4})")
_HEADINGS = frozenset[str]().union(*(OURS[key] for key in ("job", "due", "machine", "from", "to")))


def protected(text: str) -> str:
    """Escape what reading would trim or change."""
    return _FRAGILE.sub(lambda match: _escaped(match[0]), text)


def protected_name(name: str) -> str:
    """Also escape the first letter of a name that would be taken for a heading."""
    text = protected(name)
    return disguised(name) if spelling(text) in _HEADINGS or folded(text) == MAINTENANCE else text


def protected_value(value: str | float | None) -> str | float | None:
    """A value of the user's own column. Text that would be read as a number is escaped."""
    if isinstance(value, str):
        return protected(value) if isinstance(as_value(protected(value)), str) else disguised(value)
    # A workbook's numbers have fewer digits than Python's.
    if isinstance(value, int) and abs(value) >= 10**15:
        return f"{value}.0"
    return repr(value) if isinstance(value, float) and float(f"{value:.15g}") != value else value


def disguised(text: str) -> str:
    return _escaped(text[0]) + protected(text[1:]) if text[:1] and text[0] <= "\uffff" else protected(text)


def _escaped(character: str) -> str:
    return f"_x{ord(character):04X}_"
