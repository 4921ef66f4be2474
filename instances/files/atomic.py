"""Writes a file whole or not at all."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from upmsp.instances.errors import InputError

PathLike = str | os.PathLike[str]


@contextlib.contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """Yield a new file that takes the place of `path` only once it is safely on disk."""
    with _explained(path):
        if _is_stream(path):
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        with _draft(target) as (draft, file):
            yield file
            file.flush()
            os.fsync(file.fileno())
            file.close()
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)


def write_text(path: PathLike, text: str) -> None:
    with replacing(path) as file:
        file.write(text.encode())


def require_writable(path: PathLike) -> None:
    """Raise now the error that writing to `path` would raise after the work is done."""
    with _explained(path):
        if not _is_stream(path):
            with _draft(Path(os.path.realpath(path))):
                pass


def _is_stream(path: PathLike) -> bool:
    """A pipe or a device such as /dev/stdout is written to, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


@contextlib.contextmanager
def _draft(target: Path) -> Iterator[tuple[Path, BinaryIO]]:
    if target.is_dir():
        raise OSError("it is a folder")
    if not target.parent.is_dir():
        raise OSError(f"the folder {target.parent} does not exist")
    try:
        # Windows lets no one replace a workbook that is open, and only opening it shows that.
        with contextlib.suppress(FileNotFoundError), open(target, "r+b"):
            pass
    except PermissionError:
        raise OSError("it is read-only, or open in another program") from None
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        with open(draft, "x+b") as file:
            yield draft, file
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def _explained(path: PathLike) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}") from error
