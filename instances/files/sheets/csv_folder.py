"""A folder of CSV files, one for each sheet."""

import csv
import io
import re
import shutil
import tempfile
from functools import partial
from pathlib import Path

from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import write_text
from upmsp.instances.files.documents import reading
from upmsp.instances.files.plain_text import csv_cell, from_csv_cell
from upmsp.instances.files.sheets.headings import heading
from upmsp.instances.files.sheets.reading import instance_from_sheets, kind_of
from upmsp.instances.files.sheets.sheet import Row, Sheet
from upmsp.instances.files.sheets.writing import Rows
from upmsp.instances.files.text import read_text
from upmsp.instances.instance import Instance
from upmsp.instances.limits import MAX_TABLE_CELLS, check_amount

_DELIMITERS = ",;\t|"


def read_folder(folder: Path) -> Instance:
    files: dict[str, Path] = {}
    for file in _tables(folder):
        if files.setdefault(file.stem, file) != file:
            raise InputError(f"{files[file.stem].name} and {file.name} are the same sheet; keep one")
    return instance_from_sheets({title: partial(_read_sheet, file) for title, file in files.items()})


def write_folder(sheets: dict[str, Rows], folder: Path) -> None:
    """Replace the instance in a folder, and leave its other files alone."""
    try:
        folder.mkdir(exist_ok=True)
        old = [file for file in _tables(folder) if kind_of(file.stem) or file.stem in sheets]
        if old:
            try:
                read_folder(folder)
            except InputError as error:
                raise OSError(f"it holds {old[0].name}, which is no part of a readable instance ({error})") from None
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
            drafts, aside = Path(scratch, "new"), Path(scratch, "old")
            drafts.mkdir()
            aside.mkdir()
            for title, rows in sheets.items():
                write_text(drafts / f"{title}.csv", _as_csv(rows))
            # The jobs leave first and arrive last, so not even a power cut leaves a mixture that can be read.
            leaving = sorted(old, key=lambda file: kind_of(file.stem) != "jobs")
            arriving = sorted(drafts.iterdir(), key=lambda file: file.stem == "jobs")
            _move_all([(f, aside / f.name) for f in leaving] + [(f, folder / f.name) for f in arriving])
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from error


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            done.append((source, target))
            source.rename(target)
    except BaseException:
        for source, target in reversed(done):
            if not source.exists():
                shutil.move(target, source)
        raise


def _tables(folder: Path) -> list[Path]:
    files = (file for file in sorted(folder.iterdir()) if file.is_file() and not file.name.startswith((".", "~")))
    return [
        file
        for file in files
        if file.suffix.lower() in (".csv", ".tsv") or (file.suffix.lower() == ".txt" and kind_of(file.stem))
    ]


def _as_csv(rows: Rows) -> str:
    text = io.StringIO("\ufeff")  # The mark makes Excel read UTF-8.
    text.seek(1)
    csv.writer(text).writerows([csv_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    return text.getvalue()


def _read_sheet(file: Path) -> Sheet:
    with reading(file.name):
        text = read_text(file)
        declared = re.match(r'"?sep=(.)"?\n', text)
        delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _delimiter(text)
        check_amount(text.count(delimiter) + text.count("\n"), 2 * MAX_TABLE_CELLS, "cells and blanks")
        rows: dict[int, Row] = {}
        count, widths = 0, {}
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            for number, cells in enumerate(reader, 1):
                count += len(cells) - cells.count("")
                check_amount(count, MAX_TABLE_CELLS, "cells")
                if row := {k: from_csv_cell(cell.strip()) for k, cell in enumerate(cells) if cell.strip()}:
                    rows[number], widths[number] = dict(row), len(cells)
        except csv.Error as error:
            raise InputError(f"line {reader.line_num}: {error}") from None
    return Sheet(file.stem, rows, "." if delimiter == "," else None, widths=widths)


def _delimiter(text: str) -> str:
    """The delimiter that splits the header row: the first line in which it sets a heading apart."""
    for line in text[:200_000].split("\n"):
        for delimiter in _DELIMITERS:
            cells = line.split(delimiter)
            if len(cells) > 1 and any(
                heading(cell.strip(' "')) in ("job", "machine", "from", "setting") for cell in cells
            ):
                return delimiter
    # A matrix may have no heading at all.
    return max(";\t|", key=text.count) if re.match(r"[^,\n]*[;\t|]", text) else ","
