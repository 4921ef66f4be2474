"""The errors that the package raises on purpose. Each message is one line that names the cause and the place."""

import difflib
from collections.abc import Iterable


class UpmspError(Exception):
    """Base of every error that the package raises on purpose."""


class InputError(UpmspError, ValueError):
    """A file, value or option is wrong."""


class NoScheduleError(UpmspError):
    """No schedule exists, or none was found before the run stopped. The message says which."""

    def __init__(self, message: str, *, proven: bool = False) -> None:
        super().__init__(message)
        self.proven = proven
        """Whether it is proven that none exists."""


def unknown(kind: str, name: object, choices: Iterable[str]) -> InputError:
    """The error for a name that is not among `choices`, with the likeliest spelling."""
    known = list(choices)
    close = difflib.get_close_matches(str(name), known, n=1)
    if close:
        return InputError(f"unknown {kind} {brief(name)}; did you mean {close[0]!r}?")
    listed = ", ".join(known[:20]) + (", …" if len(known) > 20 else "")
    return InputError(f"unknown {kind} {brief(name)}; " + (f"choose from {listed}" if known else "there are none"))


def brief(value: object) -> str:
    """`repr(value)`, cut to a length that suits a one-line message."""
    text = " ".join(repr(value).split())
    return text if len(text) <= 60 else text[:59] + "…"
