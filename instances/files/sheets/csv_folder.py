"""A folder of CSV files, one for each sheet."""

import dataclasses
import shutil
import tempfile
from functools import partial
from pathlib import Path

from upmsp.instances.errors import InputError
from upmsp.instances.files.archives import unpacking
from upmsp.instances.files.atomic import write_text
from upmsp.instances.files.documents import reading
from upmsp.instances.files.notes import gathering
from upmsp.instances.files.sheets.catalogue import Catalogue
from upmsp.instances.files.sheets.cells import Rows
from upmsp.instances.files.sheets.csv_sheet import as_csv, read_csv
from upmsp.instances.files.sheets.reading import instance_from_sheets
from upmsp.instances.files.sheets.settings import NONE
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.titles import KINDS, OLD_KINDS, kind_of
from upmsp.instances.files.sheets.workbook import sheets_of_workbook
from upmsp.instances.instance import Instance

_TABLES, _WORKBOOKS = (".csv", ".tsv"), (".xlsx", ".xlsm")
_OTHERS = (".txt", ".tab", ".dat", ".xls", ".xlsb", ".ods", ".numbers")


def read_folder(folder: Path) -> Instance:
    return instance_from_sheets(_catalogue(_files(folder)))


def _catalogue(files: dict[str, Path]) -> Catalogue:
    return Catalogue({title: partial(_read_file, file, title) for title, file in files.items()})


def _files(folder: Path) -> dict[str, Path]:
    """The files that may hold a sheet, by its title. That is the whole name, unless the file is a table of ours."""
    found = [file for file in sorted(folder.iterdir()) if file.is_file() and not file.name.startswith((".", "~"))]
    # Spreadsheets export a workbook's sheets under names like "Plant - jobs.csv".
    prefixes = {file.stem.rpartition(" - ")[0] for file in found if file.suffix.lower() in _TABLES}
    prefix = f"{prefixes.pop()} - " if len(prefixes) == 1 else ""
    files: dict[str, Path] = {}
    for file in found:
        suffix, title = file.suffix.lower(), file.stem.removeprefix(prefix)
        kind = kind_of(title, aliases=True)
        if suffix in _TABLES or (suffix == ".txt" and kind):
            if files.setdefault(title, file) != file:
                raise InputError(f"{files[title].name} and {file.name} are the same sheet; keep one")
        elif suffix in _WORKBOOKS + _OTHERS or kind == "setups":
            files[file.name] = file
    return files


def _read_file(file: Path, title: str) -> Sheet:
    if file.suffix.lower() not in _WORKBOOKS:
        return read_csv(file, title)
    with reading(file.name), unpacking(file) as archive:
        sheets = [sheet for load in sheets_of_workbook(archive).values() if (sheet := load()).rows]
        if len(sheets) > 1:
            raise InputError("a workbook among CSV files must have one sheet; save each as a file of its own")
    return dataclasses.replace(sheets[0], title=title) if sheets else Sheet(title, {})


def replaced_files(folder: Path) -> list[Path]:
    """The text files of the instance in a folder, which writing another one replaces."""
    files = _files(folder)
    if not (ours := [title for title in files if kind_of(title) in OLD_KINDS and files[title].name != title]):
        return []
    try:
        with gathering():
            instance_from_sheets(catalogue := _catalogue(files))
    except InputError as error:
        raise OSError(f"it holds {files[ours[0]].name}, which is no part of a readable instance ({error})") from None
    return [file for title, file in files.items() if title not in catalogue.unread and title not in (file.name, "help")]


def write_folder(sheets: dict[str, Rows], folder: Path) -> None:
    """Replace the instance in a folder, and leave its other files alone."""
    try:
        folder.mkdir(exist_ok=True)
        old = replaced_files(folder)
        others = {title: file for title, file in _files(folder).items() if file not in old}
        if taken := [file.name for title, file in others.items() if title.lower() in sheets]:
            raise OSError(f"it holds {taken[0]}, which is no part of a readable instance")
        if (
            set(others) - {"help"} and ["version", 1] not in sheets["about"]
        ):  # They must not pass for sheets that we lack.
            sheets = sheets | {
                "about": [*sheets["about"], *([f"sheet {kind}", NONE] for kind in KINDS if kind not in sheets)]
            }
        with tempfile.TemporaryDirectory(dir=folder, prefix=".") as scratch:
            drafts, aside = Path(scratch, "new"), Path(scratch, "old")
            drafts.mkdir()
            aside.mkdir()
            for title, rows in sheets.items():
                write_text(drafts / f"{title}.csv", as_csv(rows))
            # The jobs leave first and arrive last, so not even a power cut leaves a mixture that can be read.
            leaving = sorted(old, key=lambda file: kind_of(file.stem, aliases=True) != "jobs")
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
