"""The one place where a file's bytes become text."""

import codecs
import os
import re
from pathlib import Path

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike
from upmsp.instances.files.code_pages import as_western
from upmsp.instances.files.notes import warn
from upmsp.instances.limits import MAX_TEXT_BYTES, check_amount

_CHUNK = 1 << 22
# UTF-32 comes first, since its mark starts with that of UTF-16.
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")


def read_text(path: PathLike) -> str:
    """The text in a file, however it was encoded, with \\n for line ends. Call it inside `reading`."""
    return decode(read_bytes(path), path)


def read_bytes(path: PathLike) -> bytes:
    check_amount(os.path.getsize(path), MAX_TEXT_BYTES, "bytes")
    chunks: list[bytes] = []
    with Path(path).open("rb") as file:
        # A pipe has no size to ask for.
        while chunk := file.read(_CHUNK):
            check_amount(len(chunks) * _CHUNK + len(chunk), MAX_TEXT_BYTES, "bytes")
            chunks.append(chunk)
    return b"".join(chunks)


def decode(content: bytes, path: PathLike) -> str:
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding and not content.startswith("\ufeff".encode(encoding)):
            raise InputError("this is not a text file") from None
        if encoding:
            raise InputError(f"not valid {encoding} text at byte {error.start}") from None
        text = "\0" if b"\0" in content else _western(content, path)
    if "\0" in text:
        raise InputError("this is not a text file")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(content: bytes) -> str | None:
    if content.startswith(codecs.BOM_UTF8):
        return "utf-8"
    for encoding in _WIDE:
        if content.startswith("\ufeff".encode(encoding)):
            return encoding
    if b"\0" not in content[:4096]:
        return None
    # Without a mark, the right reading is the one that shows the most digits and separators.
    shown = {name: len(re.findall(r"[ -~\n]", content[:4096].decode(name, "ignore"))) for name in _WIDE}
    # A stray zero in narrow text makes one such character at most.
    return max(shown, key=shown.__getitem__) if max(shown.values()) > len(content[:4096]) / 20 else None


def _western(content: bytes, path: PathLike) -> str:
    text, word = as_western(content)
    warn(f"{Path(path).name} is not UTF-8 and was read as Windows-1252; if {brief(word)} is wrong, save it as UTF-8")
    return text
