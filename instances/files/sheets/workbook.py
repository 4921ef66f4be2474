"""Reads Excel workbooks.

This streams the XML itself. openpyxl would need two passes to tell a formula without a value from a blank,
and would fill in every cell up to a stray one far away.
"""

import posixpath
import re
import zipfile
from collections.abc import Callable
from functools import cache, partial
from typing import NoReturn
from xml.parsers import expat

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.archives import check_unpacked_size
from upmsp.instances.files.notes import warn
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.reading import instance_from_sheets, kind_of
from upmsp.instances.files.sheets.sheet import Cell, Row, Sheet, Unusable
from upmsp.instances.instance import Instance
from upmsp.instances.limits import MAX_NESTING, MAX_TABLE_CELLS, MAX_WORKBOOK_BYTES, check_amount

_MAX_ENTRIES = 100_000
_YES = ("1", "true")
_DATE = Unusable("a date or a time of day; times are plain numbers, in cells with the format General")
# Built-in formats that openpyxl does not list: the dates of East Asian and Thai spreadsheets.
_LOCAL_DATES = (*range(27, 37), *range(50, 59), *range(71, 82))
Attributes = dict[str, str]
Visit = Callable[[str, Attributes, str, list[tuple[str, Attributes]]], None]
"""Called as each element closes, with its name, attributes, text and ancestors."""


def read_workbook(archive: zipfile.ZipFile) -> Instance:
    check_unpacked_size(archive, MAX_WORKBOOK_BYTES)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this is no .xlsx or .npz file; save an .ods, .xlsb or Numbers workbook as .xlsx")
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationships")
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    by_type = {link["Type"].rpartition("/")[2]: parts[link["Id"]] for link in links}
    strings = _strings(archive, by_type["sharedStrings"]) if "sharedStrings" in by_type else []
    styles = _unusable_styles(archive, by_type["styles"]) if "styles" in by_type else {}
    uncalculated = any(part.get("fullCalcOnLoad") in _YES for part in _elements(archive, "xl/workbook.xml", "workbook"))
    loaders = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheets"):
        part = parts[{key.rpartition(":")[2]: value for key, value in sheet.items()}["id"]]
        loaders[sheet["name"]] = partial(_Cells(strings, styles, uncalculated).read, archive, part, sheet)
    return instance_from_sheets(loaders)


def lists_machines(archive: zipfile.ZipFile) -> bool:
    return any(kind_of(sheet["name"]) == "machines" for sheet in _elements(archive, "xl/workbook.xml", "sheets"))


class _Cells:
    """Gathers the cells of one sheet."""

    def __init__(self, strings: list[str], styles: dict[str, Unusable], uncalculated: bool) -> None:
        self._strings, self._styles = strings, styles
        # Programs that cannot calculate store 0 for each formula, and ask for a calculation on opening.
        self._no_value = ("", "0") if uncalculated else ("",)
        self._hidden_rows: list[int] = []
        self._rows: dict[int, Row] = {}
        self._row: Row = {}
        self._number, self._column, self._count = 0, -1, 0
        self._value, self._formula = "", False

    def read(self, archive: zipfile.ZipFile, part: str, entry: Attributes) -> Sheet:
        check_amount(_filled_cells(archive, part), MAX_TABLE_CELLS, "cells")
        _walk(archive, part, self._visit)
        sheet = Sheet(entry["name"], self._rows)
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
        elif name == "row":
            self._number = int(attributes.get("r", self._number + 1))
            if self._row:
                self._rows.setdefault(self._number, {}).update(self._row)
                if attributes.get("hidden") in _YES:
                    self._hidden_rows.append(self._number)
            self._row, self._column = {}, -1
        elif name == "mergeCell":
            self._mark_merged(attributes["ref"])

    def _cell(self, attributes: Attributes) -> Cell:
        kind, value = attributes.get("t", "n"), self._value
        if self._formula and kind != "str" and value in self._no_value:
            return Unusable("a formula with no stored value; open the workbook, recalculate it and save it")
        if not value:
            return ""
        if kind == "d":
            return _DATE
        if kind == "n":
            return self._styles.get(attributes.get("s", "0")) or float(value)
        if kind in ("b", "e"):
            return Unusable("TRUE or FALSE" if kind == "b" else "an error")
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
                row.setdefault(column, Unusable("part of a merged cell; unmerge it"))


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

    _walk(archive, part, visit)
    return strings


def _unusable_styles(archive: zipfile.ZipFile, part: str) -> dict[str, Unusable]:
    """The styles under which a cell shows something other than the number that it stores."""
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format

    custom = {int(entry["numFmtId"]): entry["formatCode"] for entry in _elements(archive, part, "numFmts")}
    codes = dict.fromkeys(_LOCAL_DATES, "yyyy") | BUILTIN_FORMATS | custom
    styles = {}
    for k, style in enumerate(_elements(archive, part, "cellXfs")):
        code = codes.get(int(style.get("numFmtId", 0)), "")[:255]
        if is_date_format(code):
            styles[str(k)] = _DATE
        elif "%" in re.sub(r'"[^"]*"|[\\_*].', "", code):  # A quoted or escaped sign is only a label.
            styles[str(k)] = Unusable("a percentage; times are plain numbers, in cells with the format General")
    return styles


def _elements(archive: zipfile.ZipFile, part: str, parent: str) -> list[Attributes]:
    found = []

    def visit(_: str, attributes: Attributes, __: str, above: list[tuple[str, Attributes]]) -> None:
        if above and above[-1][0] == parent:
            found.append(attributes)
            check_amount(len(found), _MAX_ENTRIES, "sheets or styles")

    _walk(archive, part, visit)
    return found


def _walk(archive: zipfile.ZipFile, part: str, visit: Visit) -> None:
    above: list[tuple[str, Attributes]] = []
    text: list[str] = []

    def start(name: str, attributes: Attributes) -> None:
        above.append((name.rpartition(":")[2], attributes))
        text.clear()
        if len(above) > MAX_NESTING:
            raise InputError(f"the workbook is nested more than {MAX_NESTING} levels deep")

    def end(_: str) -> None:
        name, attributes = above.pop()
        visit(name, attributes, "".join(text), above)
        text.clear()

    def refuse(*_: object) -> NoReturn:
        raise InputError("the workbook declares a document type, which no spreadsheet does")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text.append
    parser.StartDoctypeDeclHandler = refuse
    with archive.open(part) as file:
        while chunk := file.read(1 << 20):
            parser.Parse(chunk)
    parser.Parse(b"", True)
