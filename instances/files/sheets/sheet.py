"""A sheet of a workbook or a CSV file: its header, its names and its numbers, with the place of each fault."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.headings import HEADINGS, folded, heading, remark_in
from upmsp.instances.limits import MAX_DECIMALS, MAX_DURATION

MAINTENANCE = "(maintenance)"
_TITLE_ROWS = 30
# A formula that subtracts two dates and gives seconds is off by up to this much.
_ROUNDING_NOISE = 2e-6
_NOTHING = ("-", "–", "—", "x", "n/a", "na", "none")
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
    above: dict[int, Row] = field(default_factory=dict)
    """The rows above the header."""
    units: dict[int, str] = field(default_factory=dict)
    """What stands in brackets in the heading of each claimed column of times."""
    widths: dict[int, int] = field(default_factory=dict)
    """How many cells, blank or not, each row of a CSV file has."""

    def error(self, row: int, column: int | None, reason: object) -> InputError:
        place = "" if column is None else f", column {_letters(column)}"
        return InputError(f"sheet {brief(self.title)}, row {row}{place}: {reason}")

    def note(self, row: int, column: int | None, remark: str) -> None:
        warn(str(self.error(row, column, remark)))

    def rows_headed(self, key: str) -> list[int]:
        top = list(self.rows)[:_TITLE_ROWS]
        return [k for k in top if any(heading(as_text(cell)) == key for cell in self.rows[k].values())]

    def find_header(self, key: str) -> int:
        """Take as header the likeliest row with the heading `key`, and return that column."""
        if not (found := self.rows_headed(key)):
            raise InputError(f"sheet {brief(self.title)} needs a header row with a column {key!r}")

        def likeness(row: int) -> tuple[int, int, int]:
            # A title may be the very word, but it has fewer headings and cells, and of lone words it is the upper.
            cells = [as_text(cell) for cell in self.rows[row].values() if not isinstance(cell, Unusable)]
            return len(set(map(heading, cells)) - {None}), len(cells), row if len(cells) == 1 else -row

        self.header_row = max(found, key=likeness)
        self.labels = {column: self.text(self.header_row, column) for column in self.rows[self.header_row]}
        self.above = {k: row for k, row in self.rows.items() if k < self.header_row}
        self.rows = {k: row for k, row in self.rows.items() if k > self.header_row}
        self._look_for_strays()
        return self.required(key)

    def _look_for_strays(self) -> None:
        """Words outside the table are titles and remarks. Numbers there may be data that would be lost."""
        for k, row in self.above.items():
            numbers = sum(_is_number(row[column]) for column in row.keys() & self.labels.keys())
            if numbers > 1 and min(self.labels) in row:
                raise self.error(k, None, f"this looks like data, but the header is below it, in row {self.header_row}")
            if numbers:
                self.note(k, None, "this row is above the header, and is not used")
        for column in sorted(set().union(*self.rows.values()) - self.labels.keys()):
            filled = [k for k, row in self.rows.items() if column in row]
            for k in filled:
                if _is_number(self.rows[k][column]):
                    raise self.error(k, column, "this cell's column has no heading")
            self.note(filled[0], column, "this column has no heading, and is not used")
        for k in self.rows:
            if self.widths.get(k, math.inf) <= max(self.labels):
                self.note(k, None, "this row is shorter than the header; its last cells are read as blank")
                break

    def column(self, key: str) -> int | None:
        found = [column for column, label in self.labels.items() if heading(label) == key]
        # A job or a machine may have both an id and a name. The first of them is used.
        id_and_name = key in ("job", "machine") and len({folded(self.labels[column]) for column in found}) == len(found)
        if len(found) > 1 and not id_and_name:
            raise self.error(self.header_row, found[1], f"a second column {key!r}")
        if found and key in ("job", "machine", "from", "to", "setting"):
            del self.labels[found[0]]
            return found[0]
        return self.claim(found[0]) if found else None

    def claim(self, column: int) -> int:
        """Take a column of times."""
        if unit := remark_in(self.labels.pop(column)):
            self.units[column] = unit
        return column

    def required(self, key: str) -> int:
        if (column := self.column(key)) is None:
            raise self.error(self.header_row, None, f"the column {key!r} is missing")
        return column

    def ignore_rest(self, optional: Mapping[str, int | None], hint: str = "") -> None:
        """Leave out the unclaimed columns with a note, unless one looks like a heading that is missing."""
        missing = [spelling for key, column in optional.items() if column is None for spelling in HEADINGS[key]]
        for column, label in self.labels.items():
            if close := get_close_matches(folded(label), missing, n=1, cutoff=0.65):
                raise self.error(self.header_row, column, f"unknown column {brief(label)}; did you mean {close[0]!r}?")
        note_ignored(f"in sheet {brief(self.title)}, the column", self.labels.values(), hint)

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
            rounded = number if number.is_integer() else round(number, MAX_DECIMALS)
            if abs(rounded - number) > _ROUNDING_NOISE + 1e-15 * number:
                raise InputError(
                    f"a time has at most {MAX_DECIMALS} decimals, not {number:.15g}; round it, in a formula with ROUND"
                )
        except InputError as error:
            raise self.error(row, column, error) from None
        return rounded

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
        hint = "; for none, leave the cell blank" if folded(cell) in _NOTHING else ""
        raise InputError(f"{brief(cell)} is not a number{hint}")

    def is_dash(self, row: int, column: int) -> bool:
        return folded(as_text(self.rows[row].get(column, ""))) in _NOTHING


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, float) or (isinstance(cell, str) and bool(re.fullmatch(r"[+-]?[0-9]+([.,][0-9]+)?", cell)))


def note_ignored(what: str, names: Iterable[str], hint: str = "") -> None:
    for name in list(names)[:20]:
        warn(f"{what} {brief(name)} is not used{hint}")


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
