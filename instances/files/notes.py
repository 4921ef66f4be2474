"""Gathers what a reader left out or assumed."""

import contextlib
import logging
from collections.abc import Iterator
from contextvars import ContextVar

_gathered: ContextVar[list[str] | None] = ContextVar("notes", default=None)


@contextlib.contextmanager
def gathering() -> Iterator[list[str]]:
    """Yield a list that takes the notes of `warn`, in place of the log."""
    notes: list[str] = []
    token = _gathered.set(notes)
    try:
        yield notes
    finally:
        _gathered.reset(token)


def warn(message: str) -> None:
    """Tell of something that was assumed or left out. Unless logging is set up, it goes to standard error."""
    message = "".join(c if c.isprintable() else "?" for c in message)
    if (notes := _gathered.get()) is None:
        logging.getLogger("upmsp").warning("note: %s", message)
    elif message not in notes:
        notes.append(message)


def as_sentence(note: str) -> str:
    """A note that starts with a file's name keeps its case."""
    is_word = note.partition(" ")[0].isalpha()
    return (note[0].upper() + note[1:] if is_word else note) + "." * (note[-1] not in ".?")
