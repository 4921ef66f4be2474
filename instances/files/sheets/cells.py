"""What a cell can hold."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time
from typing import NamedTuple

from upmsp.instances.files.plain_text import from_text_cell


class Unusable(NamedTuple):
    """A cell with no value that we can read. It is a fault only where it is needed."""

    what: str


class Dated(NamedTuple):
    moment: datetime
    alone: bool | None
    """Whether it is a date with no time of day. None for a midnight that a program may have filled in."""


class Clock(NamedTuple):
    """Hours and minutes, such as 4:00."""

    seconds: float
    elapsed: bool = False
    """Whether it is surely a length of time, and no time of day."""


class Shown(float):
    """A number whose format says more than its value: 00042, 30 min or 70%."""

    text: str
    unit: str | None


class Merged(NamedTuple):
    """A cell that looks filled but is stored blank, with the value that it shows."""

    shows: "Cell"


Cell = str | float | Dated | Clock | Merged | Unusable
Row = dict[int, Cell]
"""The cells that are not blank, by column from 0. Text is stripped."""
Value = str | float | date | time | None
Rows = Sequence[Sequence[Value]]
"""A sheet that is to be written."""


def written(value: Value) -> str | float | None:
    """A date or a time of day as text."""
    if isinstance(value, datetime | time):
        return str(value).removesuffix(":00")
    return str(value) if isinstance(value, date) else value


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return cell.text if isinstance(cell, Shown) else f"{cell:.15g}"
    if isinstance(cell, Dated):
        text = cell.moment.isoformat(" ").removesuffix(":00")
        return text if cell.alone is False else text.removesuffix(" 00:00")
    if isinstance(cell, Clock):
        minutes, seconds = divmod(round(cell.seconds), 60)
        return f"{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return as_text(cell.shows) if isinstance(cell, Merged) else cell.what


def unmerged(row: Row) -> Row:
    return {column: cell for column, cell in row.items() if not isinstance(cell, Merged)}


def texts_in(row: Row) -> dict[int, str]:
    return {column: as_text(cell) for column, cell in unmerged(row).items() if not isinstance(cell, Unusable)}


def as_value(cell: Cell | None) -> str | float | None:
    """A cell of the user's own column. Text is a number only if nothing of it is lost, so 007 stays text."""
    if isinstance(cell, Merged):
        return as_value(cell.shows)
    if cell is None or isinstance(cell, Unusable):
        return None
    if type(cell) is float:
        return cell
    text = as_text(cell)
    if re.fullmatch(r"-?[1-9][0-9]{15,99}\.0", text):  # Without the point, so many digits are a code.
        return int(text[:-2])
    try:
        number = float(text)
    except ValueError:
        return from_text_cell(text)
    if abs(number) < 2**53 and (
        text in (repr(number), repr(number).removesuffix(".0")) or (isinstance(cell, Shown) and "." in text)
    ):
        return number
    return text
