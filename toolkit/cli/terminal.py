"""Exit codes, and printing that keeps users' text from acting on the terminal."""

import re
import sys

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str) -> None:
    """Print a result."""
    print(_harmless(text))


def note(text: str) -> None:
    """Print progress or a remark, on standard error."""
    print(_harmless(text), file=sys.stderr)


def complain(message: str) -> None:
    note("error: " + " ".join(message.splitlines()))


def _harmless(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
