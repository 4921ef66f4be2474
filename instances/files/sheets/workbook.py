"""Reads Excel workbooks.

This streams the XML itself. openpyxl would need two passes to tell a formula without a value from a blank,
and would fill in every cell up to a stray one far away.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from datetime import datetime
from functools import cache, partial

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.archives import check_unpacked_size
from upmsp.instances.files.notes import warn
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.catalogue import Loaders
from upmsp.instances.files.sheets.cell_formats import EPOCH, MAC_EPOCH, reader_for
from upmsp.instances.files.sheets.cells import Cell, Merged, Row, Unusable
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.titles import kind_of
from upmsp.instances.files.sheets.workbook_xml import Attributes, elements, walk
from upmsp.instances.limits import MAX_TABLE_CELLS, MAX_WORKBOOK_BYTES, check_amount

_YES = ("1", "true")
_SUMS = re.compile(
    r"(?i)(?:SUM|SUBTOTAL|AGGREGATE|AVERAGE|MAX|MIN|COUNTA?)\((?:\d+,)*([A-Z]+)\d+[:,]\1\d+[^()]*\)|SUBTOTAL\(\d+,\w*\[.*"
)
# Built-in formats that openpyxl does not list: the dates of East Asian and Thai spreadsheets.
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
_LOCAL_TIMES = (32, 33, 75, 76, 78, 79, 80)
Styles = dict[str, Callable[[float], Cell]]


def sheets_of_workbook(archive: zipfile.ZipFile) -> Loaders:
    check_unpacked_size(archive, MAX_WORKBOOK_BYTES)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this is no .xlsx or .npz file; save an .ods, .xlsb or Numbers workbook as .xlsx")
    links = elements(archive, "xl/_rels/workbook.xml.rels", "Relationships")
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    by_type = {link["Type"].rpartition("/")[2]: parts[link["Id"]] for link in links}
    strings = _strings(archive, by_type["sharedStrings"]) if "sharedStrings" in by_type else []
    flags = {key for part in elements(archive, "xl/workbook.xml", "workbook") for key in part if part[key] in _YES}
    epoch, uncalculated = MAC_EPOCH if "date1904" in flags else EPOCH, "fullCalcOnLoad" in flags
    styles = _styles(archive, by_type["styles"], epoch) if "styles" in by_type else {}

    def load(part: str, entry: Attributes) -> Sheet:
        return _Cells(strings, styles, uncalculated).read(archive, part, entry)

    loaders = {}
    for sheet in elements(archive, "xl/workbook.xml", "sheets"):
        part = parts[{key.rpartition(":")[2]: value for key, value in sheet.items()}["id"]]
        loaders[sheet["name"]] = partial(load, part, sheet)
    return loaders


def lists_machines(archive: zipfile.ZipFile) -> bool:
    return any(
        kind_of(sheet["name"], aliases=True) == "machines" for sheet in elements(archive, "xl/workbook.xml", "sheets")
    )


class _Cells:
    """Gathers the cells of one sheet."""

    def __init__(self, strings: list[str], styles: Styles, uncalculated: bool) -> None:
        self._strings, self._styles = strings, styles
        # Programs that cannot calculate store 0 for each formula, and ask for a calculation on opening.
        self._no_value = ("", "0") if uncalculated else ("",)
        self._hidden_rows: list[int] = []
        self._rows: dict[int, Row] = {}
        self._sums: set[tuple[int, int]] = set()
        self._row: Row = {}
        self._number, self._column, self._count = 0, -1, 0
        self._value, self._formula = "", False

    def read(self, archive: zipfile.ZipFile, part: str, entry: Attributes) -> Sheet:
        check_amount(_filled_cells(archive, part), MAX_TABLE_CELLS, "cells")
        walk(archive, part, self._visit)
        sheet = Sheet(entry["name"], self._rows, sums=self._sums)
        if self._rows and entry.get("state", "visible") != "visible":
            warn(f"the sheet {brief(sheet.title)} is hidden, but is read")
        if self._hidden_rows:
            sheet.note(self._hidden_rows[0], None, "hidden and filtered rows are read too; delete what is not wanted")
        return sheet

    def _visit(self, name: str, attributes: Attributes, text: str, above: list[tuple[str, Attributes]]) -> None:
        if name == "v" or (name == "t" and above[-1][0] != "rPh"):
            self._value += text
        elif name == "c":
            self._column = _column(attributes["r"].rstrip("0123456789")) if "r" in attributes else self._column + 1
            if (cell := self._cell(attributes)) != "":
                self._row[self._column] = cell
                self._count += 1
                check_amount(self._count, MAX_TABLE_CELLS, "cells")
            self._value, self._formula = "", False
        elif name == "f":
            self._formula = True
            self._note_sum(text, above)
        elif name == "row":
            self._number = int(attributes.get("r", self._number + 1))
            if self._row:
                self._rows.setdefault(self._number, {}).update(self._row)
                if attributes.get("hidden") in _YES:
                    self._hidden_rows.append(self._number)
            self._row, self._column = {}, -1
        elif name == "mergeCell":
            self._mark_merged(attributes["ref"])

    def _note_sum(self, formula: str, above: list[tuple[str, Attributes]]) -> None:
        """Remember a formula that sums up its own column."""
        place = re.fullmatch(r"([A-Z]+)([0-9]+)", above[-1][1].get("r", ""))
        if place and (match := _SUMS.fullmatch(formula.replace("$", "")[:500])) and match[1] in (None, place[1]):
            self._sums.add((int(place[2]), _column(place[1])))

    def _cell(self, attributes: Attributes) -> Cell:
        kind, value = attributes.get("t", "n"), self._value
        if self._formula and kind != "str" and value in self._no_value:
            return Unusable("a formula with no stored value; open the workbook, recalculate it and save it")
        if not value:
            return ""
        if kind == "d":
            return value.removesuffix("Z")
        if kind == "n":
            return self._styles.get(attributes.get("s", "0"), float)(float(value))
        if kind in ("b", "e"):
            return Unusable("an error") if kind == "e" else "TRUE" if value in _YES else "FALSE"
        return from_text_cell(self._strings[int(value)] if kind == "s" else value).strip()

    def _mark_merged(self, area: str) -> None:
        """A merged cell looks filled but is stored blank, and a blank has a meaning."""
        (left, top), (right, bottom) = (re.findall(r"([A-Z]+)([0-9]+)", area) * 2)[:2]
        if _column(left) not in self._rows.get(int(top), {}):
            return
        rows, columns = range(int(top), int(bottom) + 1), range(_column(left), _column(right) + 1)
        self._count += len(rows) * max(len(columns), 1)
        check_amount(self._count, MAX_TABLE_CELLS, "cells")
        for row in filter(None, map(self._rows.get, rows)):
            for column in columns:
                row.setdefault(column, Merged(self._rows[int(top)][_column(left)]))


def _filled_cells(archive: zipfile.ZipFile, part: str) -> int:
    """A rough count, which refuses a huge sheet far sooner than parsing would."""
    with archive.open(part) as file:
        return sum(chunk.count(b"</c>") for chunk in iter(partial(file.read, 1 << 20), b""))


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters)) - 1


def _strings(archive: zipfile.ZipFile, part: str) -> list[str]:
    strings = [""]

    def visit(name: str, _: Attributes, text: str, above: list[tuple[str, Attributes]]) -> None:
        if name == "t" and above[-1][0] != "rPh":  # rPh is a guide to pronunciation.
            strings[-1] += text
        elif name == "si":
            strings.append("")
            check_amount(len(strings), MAX_TABLE_CELLS, "texts")

    walk(archive, part, visit)
    return strings


def _styles(archive: zipfile.ZipFile, part: str, epoch: datetime) -> Styles:
    """The styles under which a cell shows something other than the number that it stores."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS

    custom = {int(entry["numFmtId"]): entry["formatCode"] for entry in elements(archive, part, "numFmts")}
    codes = dict.fromkeys(_LOCAL_DATES, "yyyy") | dict.fromkeys(_LOCAL_TIMES, "h:mm") | BUILTIN_FORMATS | custom
    used = [codes.get(int(style.get("numFmtId", 0)), "") for style in elements(archive, part, "cellXfs")]
    readers = {code: reader_for(code, epoch) for code in set(used)}
    return {str(k): reader for k, code in enumerate(used) if (reader := readers[code])}
