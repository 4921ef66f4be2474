"""Reads and writes instances, whatever their format."""

import contextlib
import os
from pathlib import Path

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.archives import unpacking
from upmsp.instances.files.atomic import PathLike, replacing
from upmsp.instances.files.documents import format_document, parse_document, reading
from upmsp.instances.files.instance_json import FORMAT, instance_from_document, instance_to_document
from upmsp.instances.files.instance_npz import HEADER, read_npz, write_npz
from upmsp.instances.files.notes import as_sentence, gathering, warn
from upmsp.instances.files.published import instance_from_published
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.cells import Rows
from upmsp.instances.files.sheets.csv_folder import read_folder, write_folder
from upmsp.instances.files.sheets.reading import instance_from_sheets
from upmsp.instances.files.sheets.workbook import lists_machines, sheets_of_workbook
from upmsp.instances.files.sheets.workbook_writing import write_workbook
from upmsp.instances.files.sheets.writing import instance_to_sheets
from upmsp.instances.files.text import read_text
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.limits import MAX_TEXT_BYTES, check_amount

_ZIP = b"PK\x03\x04"


def read(path: PathLike) -> Instance:
    """The instance in a JSON, .xlsx, .npz, Vallada, Rabadi or Tanaka file, or in a folder of CSV files.

    The content tells the format, whatever the file is called.
    """
    instance, doubts = _read_with_doubts(path)
    for doubt in doubts:
        warn(doubt)
    return instance


def read_quietly(path: PathLike) -> Instance:
    """`read` without logging, for a caller that shows the instance's notes itself."""
    return _read_with_doubts(path)[0]


def _read_with_doubts(path: PathLike) -> tuple[Instance, list[str]]:
    with gathering() as doubts:
        instance = _read(path)
    return instance.replace(notes=[*instance.notes, *map(as_sentence, doubts)]), doubts


def _read(path: PathLike) -> Instance:
    with reading(path):
        if os.path.isdir(path):
            return read_folder(Path(path))
        signature = _signature(path)
        if signature == b"\xd0\xcf\x11\xe0":
            raise InputError("this is an old .xls workbook, or has a password; save it as a plain .xlsx")
        if signature == b"%PDF":
            raise InputError("this is a PDF file; give the workbook, as .xlsx")
        if signature == _ZIP:
            with unpacking(path) as archive:
                if HEADER in archive.namelist():
                    return read_npz(archive)
                return instance_from_sheets(Catalogue(sheets_of_workbook(archive)))
        text = read_text(path)
        if text.lstrip().startswith(("{", "[")):
            return instance_from_document(parse_document(text))
        return instance_from_published(text, Path(path).stem.encode(errors="replace").decode())


def write(instance: Instance, path: PathLike) -> None:
    """Save an instance as .json, .xlsx or .npz. A path with no extension becomes a folder of CSV files."""
    require_instance(instance, "write")
    extension = _extension(path)
    if extension == ".json":
        content = format_document(instance_to_document(instance)).encode()
        check_amount(len(content), MAX_TEXT_BYTES, "bytes of JSON (use .npz)")
        with replacing(path) as file:
            file.write(content)
    elif extension == ".npz":
        write_npz(instance, path)
    elif extension in (".xlsx", ""):
        write_sheets(instance_to_sheets(instance), path)
    else:
        raise InputError(f"cannot write {brief(extension)} files; use .json, .xlsx, .npz, or no extension for CSV")


def write_sheets(sheets: dict[str, Rows], path: PathLike) -> None:
    extension = _extension(path)
    if extension not in (".xlsx", ""):
        raise InputError(f"sheets cannot go in a {brief(extension)} file; use .xlsx, or no extension for CSV")
    (write_workbook if extension else write_folder)(sheets, Path(path))


def looks_like_instance(path: PathLike) -> bool:
    """Whether a file is an instance in a format that we write, even an unfinished one. It is not read through."""
    with contextlib.suppress(OSError, InputError):
        if _signature(path) == _ZIP:
            with unpacking(path) as archive:
                return HEADER in archive.namelist() or lists_machines(archive)
        return f'"{FORMAT}"'.encode() in _signature(path, 200)
    return False


def _extension(path: PathLike) -> str:
    extension = Path(path).suffix.lower()
    if os.path.isdir(path):
        return extension if extension in (".json", ".xlsx", ".npz") else ""
    # A device, such as /dev/stdout, takes JSON.
    return extension or (".json" if os.path.exists(path) and not os.path.isfile(path) else "")


def _signature(path: PathLike, length: int = 4) -> bytes:
    if not os.path.isfile(path):
        return b""  # A pipe can be read only once.
    with open(path, "rb") as file:
        return file.read(length)
