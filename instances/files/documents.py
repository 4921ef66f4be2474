"""What our JSON formats share: reading, the format and version keys, and a layout that people can read."""

import contextlib
import json
import math
import os
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike
from upmsp.instances.files.text import read_text
from upmsp.instances.limits import MAX_NESTING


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
    return parse_document(read_text(path))


def parse_document(text: str) -> Any:
    too_deep = InputError(f"the JSON is nested more than {MAX_NESTING} levels deep")
    try:
        document = json.loads(text, parse_constant=_refuse_constant, parse_float=_finite, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        raise InputError(f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}") from None
    except RecursionError:
        raise too_deep from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None
    if _deeper_than(document, MAX_NESTING):
        raise too_deep
    return document


def _refuse_constant(word: str) -> NoReturn:
    raise InputError(f"{word} is not valid JSON; write null for a blank")


def _finite(text: str) -> float:
    if math.isinf(number := float(text)):
        raise InputError(f"the number {brief(text)} is too large")
    # Many programs write every number as a float.
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = {}
    for key, value in pairs:
        if key in entries:
            raise InputError(f"the key {brief(key)} appears twice")
        entries[key] = value
    return entries


def _deeper_than(value: Any, levels: int) -> bool:
    if not isinstance(value, list | dict):
        return False
    inner = value.values() if isinstance(value, dict) else value
    if levels == 0 or {list, dict}.isdisjoint(map(type, inner)):
        return levels == 0
    return any(_deeper_than(entry, levels - 1) for entry in filter(None, inner))


def check_header(document: Any, expected: str, newest: int) -> None:
    """Refuse a document of another format, or of a version that this release does not know."""
    if not isinstance(document, dict) or document.get("format") != expected:
        found = document.get("format") if isinstance(document, dict) else None
        raise InputError(f'"format" must be "{expected}"' + (f", not {brief(found)}" if found else ""))
    version = document.get("version")
    if isinstance(version, bool) or not isinstance(version, int | float) or version < 1 or version % 1:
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
