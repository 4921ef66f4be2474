"""Reads lengths of time, and brings them all into one unit."""

from collections.abc import Sequence

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.cells import Cell, Clock, Dated, Merged, Shown, as_text
from upmsp.instances.files.sheets.parsing import length_in, number_in
from upmsp.instances.files.sheets.settings import Settings, line
from upmsp.instances.files.sheets.sheet import Sheet, some
from upmsp.instances.files.sheets.words import NOTHING, folded, listed, units_in, words_in
from upmsp.instances.limits import MAX_DECIMALS, MAX_DURATION
from upmsp.instances.units import SECONDS, unit_named

# A formula that subtracts two dates and gives seconds is off by up to this much.
_ROUNDING_NOISE = 2e-6
_ALL = listed("all, alle, tous, toutes, todos, tutti, wszystkie")
Blanks = Sequence[float | None]
Place = tuple[Sheet, int, int]


class Durations:
    """The unit is that of `about`, else the first one stated. A cell's own unit comes before its column's."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self.unit = settings.texts.get("unit")
        self._stated: dict[str, str] = {}  # Each unit, with the first sheet that states it.
        self._bare: set[tuple[str, int]] = set()  # The sheets and columns that have numbers with no unit,
        self._marked: set[tuple[str, int]] = set()  # and those with cells that have their own.
        self._converted: dict[tuple[str, str], None] = {}
        self._rounded = 0
        self._first_rounded = ""

    def take_units(self, sheet: Sheet, *kinds: Sequence[int | None]) -> None:
        """Give the unit in a sheet's name, title or remarks to its columns of times, which come in `kinds`."""
        texts = [(0, sheet.title, True)]
        for rows in (sheet.above, sheet.remarks):
            texts += [(k, as_text(cell), k in sheet.above) for k, row in rows.items() for cell in row.values()]
        texts += [(k, f"({as_text(cell)})", True) for k, cell in sheet.cells(sheet.unit_column).items()]
        stated = {unit: (k, text) for k, text, title in texts for unit in sorted(units_in(text, title=title))}
        bare = [[k for k in kind if k is not None and k not in sheet.units and sheet.cells(k)] for kind in kinds]
        if stated and any(bare) and self._settings.allow(f"use the unit that the sheet {brief(sheet.title)} states"):
            unit, (row, text) = next(iter(stated.items()))
            other = next(iter(stated.keys() - {unit}), unit_named(self.unit or unit))
            partial = sum(map(bool, bare)) > 1 and _ALL.isdisjoint(words_in(text))
            if len(stated) > 1 or (other != unit and partial):
                reason = f"it is unclear which columns are in {unit} and which in {other or self.unit};"
                raise sheet.error(row or 1, None, f"{reason} give each its unit in its heading, like 'due (h)'")
            sheet.units |= {column: unit for kind in bare for column in kind}
        for unit in (sheet.units[k] for kind in kinds for k in kind if k is not None and k in sheet.units):
            self.unit = self.unit or unit

    def column(self, sheet: Sheet, column: int | None) -> list[float | None]:
        return [self.read(sheet, row, column) for row in sheet.rows]

    def read(
        self, sheet: Sheet, row: int, column: int | None, least: int = 0, most: int = MAX_DURATION
    ) -> float | None:
        if column is None or (cell := sheet.rows[row].get(column)) is None:
            return None
        if type(cell) is str and cell.isdecimal():
            cell = float(cell)
        try:
            number = self._in_our_unit(cell, sheet, column)
            if not least <= number <= most:
                raise InputError(f"a time goes from {least:,} to {most:,}, not {number:.15g}")
        except InputError as error:
            raise sheet.error(row, column, error) from None
        return self.rounded(number, (sheet, row, column))

    def rounded(self, number: float, place: Place) -> float:
        if number.is_integer():
            return float(number)
        rounded = round(number, MAX_DECIMALS)
        if abs(rounded - number) > _ROUNDING_NOISE + 1e-15 * abs(number):
            self._rounded += 1
            self._first_rounded = self._first_rounded or str(place[0].error(*place[1:], f"{number:.7g} to {rounded}"))
        return rounded

    def _in_our_unit(self, cell: Cell, sheet: Sheet, column: int) -> float:
        number, unit = (cell, None) if type(cell) is float else self._parsed(cell, sheet, column)
        if unit:
            self._marked.add((sheet.title, column))
        elif (unit := sheet.units.get(column)) is None:
            if number:
                self._bare.add((sheet.title, column))
            return number
        self._stated.setdefault(unit, sheet.title)
        self.unit = self.unit or unit
        if self.unit == unit or unit_named(self.unit) == unit:
            return number
        self._converted[sheet.title, unit] = None
        return number * SECONDS[unit] / self._unit_in_seconds(f"a time in {unit}")

    def _parsed(self, cell: Cell, sheet: Sheet, column: int) -> tuple[float, str | None]:
        if isinstance(cell, str):
            if (number := number_in(cell, sheet.decimal_mark)) is not None:
                return number, None
            if (length := length_in(cell, sheet.decimal_mark)) is None:
                hint = "; for none, leave the cell blank" if folded(cell) in NOTHING else ""
                raise InputError(f"{brief(cell)} is not a number{hint}")
            if not isinstance(length, Clock):
                return length
            cell = length
        if isinstance(cell, Clock):
            if sheet.units.get(column) in ("minutes", "seconds"):
                sheet.note(sheet.header_row, column, "times such as 4:00 are read as hours and minutes")
            return cell.seconds / self._unit_in_seconds(as_text(cell)), unit_named(self.unit or "")
        if isinstance(cell, Shown) and "%" not in cell.text:
            unit = cell.unit if cell.unit and self._settings.allow("use the units in cell formats") else None
            if unit and sheet.units.get(column, unit) != unit:
                raise InputError(f"the cell's format says {unit}, but its column is in {sheet.units[column]}; mend one")
            return cell, unit
        held = {Dated: "a date", Merged: "part of a merged cell; unmerge it", Shown: "a percentage"}.get(type(cell))
        raise InputError(f"a length of time is needed, but the cell holds {held or as_text(cell)}")

    def _unit_in_seconds(self, needed_for: str) -> int:
        if self.unit is None:
            raise InputError(f"{needed_for} needs the unit of the plain numbers; {line('unit', 'hours')}, or `minutes`")
        if (unit := unit_named(self.unit)) is None:
            reason = f"{needed_for} cannot be converted to {brief(self.unit)}; the unit must be one of"
            raise InputError(f"{reason} {', '.join(SECONDS)}")
        return SECONDS[unit]

    def finish(self) -> None:
        """Refuse plain numbers whose unit is in doubt, and tell what was converted, assumed and rounded."""
        if "unit" not in self._settings.texts and self._bare and self.unit:
            bare = some(sorted({brief(title) for title, _ in self._bare}))
            if len({*self._stated, self.unit}) > 1 or self._bare & self._marked:
                stated = " and ".join(f"in {unit} (sheet {brief(title)})" for unit, title in self._stated.items())
                raise InputError(
                    f"there are times {stated}, but some in {bare} state no unit;"
                    f" {line('unit', 'hours')}, or whichever unit those are in, and the others are converted"
                )
            warn(f"times with no unit in {bare} are taken as {self.unit} too; if they are not, set 'unit' in 'about'")
        for title, unit in self._converted:
            warn(f"sheet {brief(title)}: times in {unit} are converted to {self.unit}")
        if count := self._rounded:
            amount = "1 number is" if count == 1 else f"{count:,} numbers are"
            warn(f"{amount} rounded to {MAX_DECIMALS} decimals, the first in {self._first_rounded}")
