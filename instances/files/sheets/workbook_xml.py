"""Streams the XML parts of a workbook."""

import zipfile
from collections.abc import Callable
from typing import NoReturn
from xml.parsers import expat

from upmsp.instances.errors import InputError
from upmsp.instances.limits import MAX_NESTING, check_amount

_MAX_ENTRIES = 100_000
Attributes = dict[str, str]
Visit = Callable[[str, Attributes, str, list[tuple[str, Attributes]]], None]
"""Called as each element closes, with its name, attributes, text and ancestors."""


def elements(archive: zipfile.ZipFile, part: str, parent: str) -> list[Attributes]:
    found = []

    def visit(_: str, attributes: Attributes, __: str, above: list[tuple[str, Attributes]]) -> None:
        if above and above[-1][0] == parent:
            found.append(attributes)
            check_amount(len(found), _MAX_ENTRIES, "sheets or styles")

    walk(archive, part, visit)
    return found


def walk(archive: zipfile.ZipFile, part: str, visit: Visit) -> None:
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
