"""The names of jobs, families and machines in sheets."""

import re
from collections import Counter
from collections.abc import Iterable

from upmsp.instances.display import visible
from upmsp.instances.errors import brief, unknown
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.cells import as_text
from upmsp.instances.files.sheets.headings import OURS, spelling, split_unit
from upmsp.instances.files.sheets.leftovers import doubt
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import folded, listed

_ALL = listed("all, all machines, any, *")


class Names:
    """Others may refer to these in any case and without leading zeros, where that is unambiguous."""

    def __init__(self, names: Iterable[str], kind: str) -> None:
        self._kind = kind
        self._exact = {name: k for k, name in enumerate(names)}
        self.names = list(self._exact)
        self.numbered = all(name == str(k) for k, name in enumerate(self.names, 1))
        uses = Counter(map(loosely, self.names))
        self._loose = {loosely(name): k for name, k in self._exact.items() if uses[loosely(name)] == 1}

    @classmethod
    def in_column(cls, sheet: Sheet, column: int, kind: str) -> "Names":
        if not sheet.rows:
            raise sheet.error(sheet.header_row, None, f"there is no {kind} below this header")
        names: dict[str, None] = {}
        for row in sheet.rows:
            name = from_text_cell(sheet.text(row, column))
            if not name or name in names:
                reason = f"the {kind} {brief(name)} appears twice" if name else f"the {kind} has no name"
                raise sheet.error(row, column, reason)
            if "\n" in sheet.text(row, column):
                sheet.note(row, column, f"the name {brief(name)} runs over several lines; is a quotation mark astray?")
            names[name] = None
        return cls(names, kind)

    def find(self, text: str) -> int | None:
        """The place of a name, from 0."""
        name = from_text_cell(text)
        return self._exact[name] if name in self._exact else self._loose.get(loosely(name))

    def heads(self, label: str) -> bool:
        return self.find(label) is not None or self.find(split_unit(label)[0]) is not None

    def several(self, sheet: Sheet, row: int, column: int | None) -> list[int] | None:
        """The name in a cell, or its names with commas between them. None for a blank, which stands for all."""
        text = sheet.text(row, column)
        if (index := self.find(text)) is not None:
            return [index]
        if not text or folded(text) in _ALL:
            return None
        found = []
        for part in text.split(","):
            if (index := self.find(part.strip())) is None:
                reason = unknown(self._kind, part.strip(), map(visible, self.names))
                raise sheet.error(row, column, f"{reason} (correct or delete this entry)")
            found.append(index)
        return found

    def claim_columns(self, sheet: Sheet) -> dict[int, int]:
        """The column of each name in a sheet's header: by the user's own heading, by itself, or with a unit."""
        columns: dict[int, int] = {}
        for key in sheet.settings.columns.keys() - OURS.keys():
            if (index := self.find(key)) is not None and (column := sheet.column(key)) is not None:
                columns[index] = column
        # Where a machine has the name of one of our columns, ours comes first.
        due = next((column for column, label in sheet.labels.items() if spelling(label) in OURS["due"]), None)
        for with_unit in (False, True):
            for column, label in list(sheet.labels.items()):
                if column == due or any(sheet.is_mapped(label, key) for key in OURS):
                    continue
                if (index := self.find(split_unit(label)[0] if with_unit else label)) is not None:
                    if index not in columns:
                        columns[index] = sheet.claim(column, has_unit=with_unit)
                    elif not label.startswith("_x"):  # The escape marks a column of the user's own.
                        raise sheet.error(sheet.header_row, column, f"a second column for {brief(label)}")
        return columns


def loosely(name: str) -> str:
    return re.sub(r"^0+(?=[0-9]+$)", "", folded(name))


def refuse_unread_machines(sheet: Sheet, machine_column: int | None, machines: Names) -> None:
    """Without a column of machines, every row holds for all of them. Stop if another column seems to be it."""
    if machine_column is None and "machine" not in sheet.settings.columns and sheet.settings.version > 1:
        for column, label in sheet.labels.items():
            if any(machines.find(as_text(cell)) is not None for cell in sheet.cells(column).values()):
                raise doubt(sheet, column, "machine", f"does {brief(label)} name the machine?")
