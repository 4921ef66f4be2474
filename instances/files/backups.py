"""Overwrites an instance without losing what else its file holds."""

import itertools
import os
import shutil
import tempfile
import zipfile
from pathlib import Path

from upmsp.instances.errors import InputError
from upmsp.instances.files.documents import load_document
from upmsp.instances.files.formats import read_quietly, write
from upmsp.instances.files.sheets.csv_folder import replaced_files
from upmsp.instances.instance import Instance


def write_keeping_copy(instance: Instance, target: Path) -> Path | None:
    """`write`, but first copy a target that holds more than will be written. Return the copy, if one was needed."""
    try:
        copy = _copy(target) if _holds_more(target, instance) else None
    except OSError as error:
        raise InputError(f"cannot write {target}: {error.strerror or error}") from error
    try:
        write(instance, target)
    except InputError:  # The target is as it was.
        if copy:
            (shutil.rmtree if copy.is_dir() else os.remove)(copy)
        raise
    return copy


def _holds_more(target: Path, new: Instance) -> bool:
    if not (replaced_files(target) if target.is_dir() else target.is_file() and target.stat().st_size):
        return False
    try:
        old = read_quietly(target)
        lacking = any(getattr(old, key) and not getattr(new, key) for key in ("job_names", "machine_names"))
        changed = any(getattr(old, key) and getattr(old, key) != getattr(new, key) for key in ("families", "calendar"))
        if lacking or changed or old.columns.items() - new.columns.items() or set(old.rules) - set(new.rules):
            return True
        # Whatever writing its own instance would not bring back is the user's: sheets, formulas, remarks, colours.
        with tempfile.TemporaryDirectory() as scratch:
            write(old, again := Path(scratch, "again" if target.is_dir() else f"again{target.suffix}"))
            return _content(again) != _content(target)
    except (InputError, zipfile.BadZipFile):
        return True


def _content(path: Path) -> object:
    if path.is_dir():
        return {file.name: file.read_bytes() for file in replaced_files(path)}
    if not zipfile.is_zipfile(path):
        return load_document(path)
    with zipfile.ZipFile(path) as archive:  # A workbook's properties hold the time of saving.
        return {part.filename: part.CRC for part in archive.infolist() if part.filename != "docProps/core.xml"}


def _copy(target: Path) -> Path:
    """A copy under a name that is free, so that a second run cannot overwrite the first one's."""
    place = target if target.name not in ("", "..") else target.resolve()
    stem, suffix = (place.name, "") if target.is_dir() else (place.stem, place.suffix)
    names = (place.with_name(f"{stem}-backup{f'-{k}' * (k > 1)}{suffix}") for k in itertools.count(1))
    copy = next(name for name in names if not os.path.lexists(name))
    if target.is_dir():
        copy.mkdir()
        for file in replaced_files(target):
            shutil.copy2(file, copy)
    else:
        shutil.copy2(target, copy)
    return copy
