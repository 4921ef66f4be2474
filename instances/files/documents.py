"""What our JSON formats share: reading, the format and version keys, and a layout that people can read."""

import contextlib
import json
import os
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike


@contextlib.contextmanager
def reading(path: PathLike) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {os.fspath(path)}: {error.strerror or error}") from error
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def load_document(path: PathLike) -> Any:
    """The JSON in a file. Call it inside `reading`."""
    try:
        return json.loads(Path(path).read_bytes())
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None


def check_header(document: Any, expected: str, newest: int) -> None:
    """Refuse a document of another format, or of a version that this release does not know."""
    if not isinstance(document, dict) or document.get("format") != expected:
        found = document.get("format") if isinstance(document, dict) else None
        raise InputError(f'"format" must be "{expected}"' + (f", not {brief(found)}" if found else ""))
    version = document.get("version")
    if isinstance(version, bool) or not isinstance(version, int) or version < 1:
        raise InputError(f'"version" must be a whole number from 1, not {brief(version)}')
    if version > newest:
        raise InputError(f"format version {version} is newer than this upmsp reads (up to {newest}); upgrade upmsp")


def format_document(document: Mapping[str, Any]) -> str:
    """JSON with a line for each key, and for each entry of a list of objects."""

    def compact(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)

    def laid_out(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n  " + ",\n  ".join(map(compact, value)) + "\n ]"
        return compact(value)

    return "{\n" + ",\n".join(f" {compact(key)}: {laid_out(value)}" for key, value in document.items()) + "\n}\n"
