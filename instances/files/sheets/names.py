"""The names of jobs and machines in sheets."""

import re
from collections import Counter

from upmsp.instances.display import visible
from upmsp.instances.errors import brief, unknown
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.headings import folded, heading, split_unit
from upmsp.instances.files.sheets.sheet import MAINTENANCE, Sheet

_ALL = ("all", "all machines", "any", "*")
_FRAGILE = re.compile(r"\A\s|\s\Z|[\x00-\x1f\ufeff]|_(?=x[0-9A-Fa-f]{4})")


def protected(text: str) -> str:
    """Escape, as `_x0020_`, what reading would trim or change."""
    return _FRAGILE.sub(lambda match: _escaped(match[0]), text)


def protected_name(name: str) -> str:
    """Also escape the first letter of a name that would be taken for a heading."""
    text = protected(name)
    if heading(text) in ("job", "due", "machine", "from", "to") or folded(text) == MAINTENANCE:
        return _escaped(text[0]) + text[1:]
    return text


def _escaped(character: str) -> str:
    return f"_x{ord(character):04X}_"


class Names:
    """The names in a sheet's column `kind`. Others may refer to them in any case, where that is unambiguous."""

    def __init__(self, sheet: Sheet, kind: str) -> None:
        column = sheet.find_header(kind)
        if not sheet.rows:
            raise sheet.error(sheet.header_row, None, f"there is no {kind} below this header")
        self._kind = kind
        self._exact: dict[str, int] = {}
        for row in sheet.rows:
            name = from_text_cell(sheet.text(row, column))
            if not name or name in self._exact:
                reason = f"the {kind} {brief(name)} appears twice" if name else f"the {kind} has no name"
                raise sheet.error(row, column, reason)
            if "\n" in sheet.text(row, column):
                sheet.note(row, column, f"the name {brief(name)} runs over several lines; is a quotation mark astray?")
            self._exact[name] = len(self._exact)
        self.names = list(self._exact)
        self.numbered = all(name == str(k) for k, name in enumerate(self.names, 1))
        uses = Counter(map(folded, self.names))
        self._loose = {folded(name): k for name, k in self._exact.items() if uses[folded(name)] == 1}

    def find(self, text: str) -> int | None:
        """The place of a name from 0. Among jobs, maintenance is -1."""
        if self._kind == "job" and folded(text) == MAINTENANCE:
            return -1
        name = from_text_cell(text)
        fallback = -1 if self._kind == "job" and folded(name) == "maintenance" else None
        return self._exact.get(name, self._loose.get(folded(name), fallback))

    def require(self, text: str, sheet: Sheet, row: int, column: int | None) -> int:
        if not text:
            raise sheet.error(row, column, f"the {self._kind} is missing")
        if (index := self.find(text)) is None:
            remedy = "leave the cell blank for all" if folded(text) in _ALL else "correct or delete this entry"
            raise sheet.error(row, column, f"{unknown(self._kind, text, map(visible, self.names))} ({remedy})")
        return index

    def claim_columns(self, sheet: Sheet) -> dict[int, int]:
        """The column of each name in a sheet's header."""
        columns: dict[int, int] = {}
        for column, label in list(sheet.labels.items()):
            whole = self.find(label)
            if (index := self.find(split_unit(label)[0]) if whole is None else whole) is not None:
                if index in columns:
                    raise sheet.error(sheet.header_row, column, f"a second column for {brief(label)}")
                columns[index] = sheet.claim(column)
                if whole is not None:  # The brackets are part of the name.
                    sheet.units.pop(column, None)
        return columns
