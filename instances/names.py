"""Checks the text that an instance carries to its outputs."""

from collections import Counter
from numbers import Real
from typing import Any

import numpy as np

from upmsp.instances.errors import InputError, brief
from upmsp.instances.limits import MAX_CELL_LENGTH, MAX_NAME_LENGTH
from upmsp.instances.tables import is_blank, sized

Cell = str | int | float | None
"""A value in one of the user's own columns. Anything else, such as a date, is kept as text."""


def checked_text(value: object, place: str, limit: int = MAX_NAME_LENGTH) -> str:
    if not isinstance(value, str):
        raise InputError(f"{place} must be text, not {brief(value)}")
    if len(value) > limit:
        raise InputError(f"{place} has {len(value):,} characters; the limit is {limit:,}")
    if not value.isascii() and any("\ud800" <= character <= "\udfff" for character in value):
        raise InputError(f"{place} is {brief(value)}, which is not valid Unicode")
    return str(value)


def checked_names(values: Any, kind: str, count: int) -> tuple[str, ...] | None:
    if values is None:
        return None
    place = f"{kind}_names"
    names = tuple(_name(name, f"{place}[{k}]") for k, name in enumerate(sized(values, place, (count, f"each {kind}"))))
    uses = Counter(names)
    for k, name in enumerate(names):
        if not name.strip():
            raise InputError(f"{place}[{k}] is empty")
        if uses[name] > 1:
            raise InputError(f"{place} has {brief(name)} more than once")
    return names


def checked_families(values: Any, jobs: int) -> tuple[str | None, ...] | None:
    entries = () if values is None else sized(values, "families", (jobs, "each job"))
    families = tuple(_name(name, f"families[{k}]") or None for k, name in enumerate(entries))
    return families if any(families) else None


def checked_columns(columns: Any, jobs: int) -> dict[str, tuple[Cell, ...]]:
    if columns is not None and not hasattr(columns, "items"):
        raise InputError(f"columns must map each heading to a value for each job, not {brief(columns)}")
    checked = {}
    for key, values in () if columns is None else columns.items():
        heading, place = _name(key, "a heading in columns"), f"columns[{brief(key)}]"
        if heading in checked:
            raise InputError(f"columns has {brief(heading)} more than once")
        cells = sized(values, place, (jobs, "each job"))
        checked[heading] = tuple(_cell(value, f"{place}[{k}]") for k, value in enumerate(cells))
    return checked


def _name(value: Any, place: str) -> str:
    """Order numbers often come as numbers, and from a data frame even as floats."""
    if is_blank(value):
        return ""
    if _is_number(value) and value % 1 == 0:
        return str(int(value))
    return checked_text(value, place)


def _is_number(value: Any) -> bool:
    return not isinstance(value, bool) and isinstance(value, Real) and value < 1e30 and not value <= -1e30


def _cell(value: Any, place: str) -> Cell:
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype(f"{value.dtype.kind}8[us]").item()
    if is_blank(value):
        return None
    if _is_number(value):
        return int(value) if value % 1 == 0 else float(value)
    return checked_text(str(value), place, MAX_CELL_LENGTH)
