"""A sheet of a workbook or a CSV file: its header, its names and its numbers, with the place of each fault."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.text import warn
from upmsp.instances.limits import MAX_DECIMALS, MAX_DURATION

MAINTENANCE = "(maintenance)"
HEADINGS = {
    "job": ("job", "jobs", "job name", "job id"),
    "due": ("due", "due date", "due dates", "due time", "deadline"),
    "machine": ("machine", "machines", "machine name", "machine id"),
    "window": ("window", "windows"),
    "maintenance": ("maintenance", "maintenance time"),
    "default setup": ("default setup",),
    "from": ("from", "from job", "previous"),
    "to": ("to", "to job", "next"),
    "setup": ("setup", "setups", "setup time"),
    "setting": ("setting",),
    "value": ("value",),
}
_TITLE_ROWS = 30
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = r"[1-9][0-9]{0,2}(?:[%s '’\xa0\u202f][0-9]{3})+"
_NUMBER = {
    mark: re.compile(rf"[+-]?(?:{_GROUPED % other}|[0-9]*)(?:[{mark}][0-9]*)?(?:[eE][+-]?[0-9]+)?")
    for mark, other in (".,", ",.")
}


class Unusable(NamedTuple):
    """A cell that holds neither text nor a number. It is a fault only where it is needed."""

    what: str


Cell = str | float | Unusable
Row = dict[int, Cell]
"""The cells that are not blank, by column from 0. Text is stripped."""


def folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).casefold().replace("_", " ").split())


def heading(text: str) -> str | None:
    """The heading that `text` spells, with or without a unit in brackets."""
    plain = folded(re.sub(r"\([^()]*\)$", "", text))
    return next((key for key, spellings in HEADINGS.items() if plain in spellings), None)


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else cell.what if isinstance(cell, Unusable) else f"{cell:.15g}"


@dataclass
class Sheet:
    title: str
    rows: dict[int, Row]
    """The rows that are not blank, by number from 1. Finding the header removes it and what is above it."""
    decimal_mark: str | None = None
    header_row: int = 0
    labels: dict[int, str] = field(default_factory=dict)
    """The header's cells that nothing has claimed yet."""

    def error(self, row: int, column: int | None, reason: object) -> InputError:
        place = "" if column is None else f", column {_letters(column)}"
        return InputError(f"sheet {brief(self.title)}, row {row}{place}: {reason}")

    def find_header(self, key: str) -> int:
        """Take as header the first row with the heading `key`, and return that column."""
        top = list(self.rows)[:_TITLE_ROWS]
        found = [k for k in top if any(heading(as_text(cell)) == key for cell in self.rows[k].values())]
        if not found:
            raise InputError(f"sheet {brief(self.title)} needs a header row with a column {key!r}")
        # A title may be the very word, but it stands alone.
        self.header_row = next((k for k in found if len(self.rows[k]) > 1), found[-1])
        self.labels = {column: self.text(self.header_row, column) for column in self.rows[self.header_row]}
        self.rows = {k: row for k, row in self.rows.items() if k > self.header_row}
        for column in sorted(set().union(*self.rows.values()) - self.labels.keys()):
            first = next(k for k, row in self.rows.items() if column in row)
            raise self.error(first, column, "this cell's column has no heading")
        return self.required(key)

    def column(self, key: str) -> int | None:
        found = [column for column, label in self.labels.items() if heading(label) == key]
        if len(found) > 1:
            raise self.error(self.header_row, found[1], f"a second column {key!r}")
        if found:
            del self.labels[found[0]]
        return found[0] if found else None

    def required(self, key: str) -> int:
        if (column := self.column(key)) is None:
            raise self.error(self.header_row, None, f"the column {key!r} is missing")
        return column

    def ignore_rest(self, optional: Mapping[str, int | None]) -> None:
        """Leave out the unclaimed columns with a note, unless one looks like a heading that is missing."""
        missing = [spelling for key, column in optional.items() if column is None for spelling in HEADINGS[key]]
        for column, label in self.labels.items():
            if close := get_close_matches(folded(label), missing, n=1, cutoff=0.65):
                raise self.error(self.header_row, column, f"unknown column {brief(label)}; did you mean {close[0]!r}?")
        note_ignored(f"in sheet {brief(self.title)}, the column", self.labels.values())

    def text(self, row: int, column: int | None) -> str:
        cell = "" if column is None else self.rows[row].get(column, "")
        if isinstance(cell, Unusable):
            raise self.error(row, column, f"the cell holds {cell.what}")
        return as_text(cell)

    def time(self, row: int, column: int | None, limit: int = MAX_DURATION) -> float | None:
        cell = None if column is None else self.rows[row].get(column)
        if cell is None:
            return None
        try:
            number = cell if isinstance(cell, float) else self._parsed(cell)
            if not 0 <= number <= limit:
                raise InputError(f"a time goes from 0 to {limit:,}, not {number:.15g}")
            if not number.is_integer() and abs(round(number, MAX_DECIMALS) - number) > 1e-9 + 1e-15 * number:
                raise InputError(f"a time has at most {MAX_DECIMALS} decimals, not {number:.15g}")
        except InputError as error:
            raise self.error(row, column, error) from None
        return number

    def _parsed(self, cell: str | Unusable) -> float:
        if isinstance(cell, Unusable):
            raise InputError(f"a number is needed, but the cell holds {cell.what}")
        if cell.isdecimal():
            return float(cell)
        marks = ".,"
        if _AMBIGUOUS.fullmatch(cell):
            if self.decimal_mark is None or self.decimal_mark not in cell:
                raise InputError(
                    f"{cell} may be a decimal or thousands; drop the thousands separator,"
                    " or set 'decimal mark' to point or comma in the sheet 'about'"
                )
            marks = self.decimal_mark
        for mark in marks:
            if _NUMBER[mark].fullmatch(cell) and re.match(r"[+-]?[.,]?[0-9]", cell):
                return float(re.sub(rf"[^0-9eE+\-{mark}]", "", cell).replace(",", "."))
        raise InputError(f"{brief(cell)} is not a number")


def note_ignored(what: str, names: Iterable[str]) -> None:
    for name in list(names)[:20]:
        warn(f"{what} {brief(name)} is not used")


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
