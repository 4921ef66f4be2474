"""A sheet of a workbook or a CSV file: its cells and its columns, with the place of each fault."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.cells import Cell, Row, Unusable, as_text
from upmsp.instances.files.sheets.headings import OURS, VERSION_1, heading, remark_in, spelling, split_unit
from upmsp.instances.files.sheets.settings import NONE, Settings, line
from upmsp.instances.files.sheets.words import UNIT_HEADINGS, folded
from upmsp.instances.units import unit_named

MAINTENANCE = "(maintenance)"
_NAMING = ("job", "machine", "from", "to", "setting", "family", "set up for", "days", "lateness weight")


@dataclass
class Sheet:
    title: str
    rows: dict[int, Row]
    """The rows that are not blank, by number from 1. Finding the header removes it and what is above it."""
    decimal_mark: str | None = None
    widths: dict[int, int] = field(default_factory=dict)
    """How many cells, blank or not, each row of a CSV file has."""
    sums: set[tuple[int, int]] = field(default_factory=set)
    """The row and column of each formula that sums up other rows."""
    settings: Settings = field(default_factory=Settings)
    header_row: int = 0
    header: dict[int, str] = field(default_factory=dict)
    labels: dict[int, str] = field(default_factory=dict)
    """The header's cells that nothing has claimed yet."""
    above: dict[int, Row] = field(default_factory=dict)
    """The rows above the header."""
    remarks: dict[int, Row] = field(default_factory=dict)
    """The rows below the header that were left out as remarks."""
    captions: dict[int, str] = field(default_factory=dict)
    """The unit that a second row of the header gives a column."""
    units: dict[int, str] = field(default_factory=dict)
    """The unit of each claimed column of times that states one."""

    @property
    def unit_column(self) -> int | None:
        """A column that gives the unit of time in every row."""
        for column, label in self.header.items():
            cells = self.cells(column).values() if spelling(label) in UNIT_HEADINGS else ()
            if cells and all(unit_named(as_text(cell)) for cell in cells):
                return column
        return None

    def error(self, row: int, column: int | None, reason: object) -> InputError:
        place = "" if column is None else f", column {letters(column)}"
        return InputError(f"sheet {brief(self.title)}, row {row}{place}: {reason}")

    def note(self, row: int, column: int | None, remark: str) -> None:
        warn(str(self.error(row, column, remark)))

    def means(self, label: str, key: str) -> bool:
        """Whether a label is a heading for our column `key`."""
        return heading(label) == key or self.is_mapped(label, key)

    def is_mapped(self, label: str, key: str) -> bool:
        wanted = self.settings.columns.get(key)
        return wanted is not None and folded(wanted) in (folded(label), spelling(label))

    def column(self, key: str) -> int | None:
        """Claim our column `key`: by the user's own heading, else by our spelling, else by an alias."""
        if folded(self.settings.columns.get(key, "")) == NONE:
            return None
        found = [column for column, label in self.labels.items() if self.is_mapped(label, key)]
        if found:
            self.settings.found.add(key)
            found = [column for column in found if self.labels[column] == self.settings.columns[key]] or found
        else:
            taken = self.settings.columns.keys() - {key}
            spelt = {k: label for k, label in self.labels.items() if heading(label) == key}
            free = [k for k, label in spelt.items() if not any(self.is_mapped(label, other) for other in taken)]
            found = [column for column in free if spelling(spelt[column]) in OURS[key]] or free
        if not found:
            return None
        label = self.labels[found[0]]
        old = key in ("job", "machine") or spelling(label) in VERSION_1.get(key, ())
        if not old and not self.settings.allow(f"read {brief(label)} in the sheet {brief(self.title)} as {key!r}"):
            del self.labels[found[0]]
            return None
        distinct = len({folded(self.labels[column]) for column in found}) == len(found)
        # A job or a machine may have both an id and a name. The first of them is used.
        if len(found) > 1 and not (distinct and key in ("job", "machine")):
            advice = f"; if {brief(label)} is the one, {line(f'column {key}', label)}" if distinct else ""
            raise self.error(self.header_row, found[1], f"a second column {key!r}{advice}")
        return self.claim(found[0], has_unit=key not in _NAMING or (key in ("from", "to") and bool(remark_in(label))))

    def claim(self, column: int, *, has_unit: bool = True) -> int:
        label = self.labels.pop(column)
        unit, remark = split_unit(label)[1] if has_unit else None, remark_in(label) if has_unit else ""
        if unit := unit or self.captions.get(column):
            self.units[column] = unit
        elif remark and ":" not in remark and folded(remark) != folded(self.settings.texts.get("unit", "")):
            self.note(self.header_row, column, f"{brief(remark)} is ignored, as it is no unit that can be converted")
        return column

    def required(self, key: str) -> int:
        if (column := self.column(key)) is None:
            advice = f"; if it has another heading, {line(f'column {key}', 'that heading')}" if self.labels else ""
            raise self.error(self.header_row, None, f"the column {key!r} is missing{advice}")
        return column

    def text(self, row: int, column: int | None) -> str:
        cell = "" if column is None else self.rows[row].get(column, "")
        if isinstance(cell, Unusable):
            raise self.error(row, column, f"the cell holds {cell.what}")
        return as_text(cell)

    def cells(self, column: int | None) -> dict[int, Cell]:
        """A column's cells that are not blank, by row."""
        return {k: row[column] for k, row in self.rows.items() if column is not None and column in row}

    def leave_out(self, rows: Iterable[int], kind: str) -> None:
        """Drop rows with a note that says what each is, such as a "sum" or a "remark"."""
        gone = {k: self.rows.pop(k) for k in list(rows)}
        if kind == "remark":
            self.remarks |= gone
        if gone:
            named = some(f"{k} ({brief(as_text(row[min(row)]))})" for k, row in gone.items())
            verdict = (
                f"row {named} is left out as a {kind}" if len(gone) == 1 else f"rows {named} are left out as {kind}s"
            )
            warn(f"sheet {brief(self.title)}, {verdict}")


def some(names: Iterable[str], most: int = 8) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
