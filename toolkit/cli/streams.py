"""Standard output and error that cannot cost a run: not by a reader that has left, nor by a narrow encoding."""

import codecs
import contextlib
import errno
import io
import os
import sys
from collections.abc import Iterator
from typing import Any, TextIO

_READER_LEFT = (errno.EPIPE, errno.EINVAL, errno.ECONNRESET)  # Windows reports a closed pipe as EINVAL.
_STAND_INS = {"×": "x", "…": "...", "–": "-", "→": "->", "≤": "<=", "≥": ">="}


def make_forgiving() -> None:
    """Wrap both streams, so that every writer is covered, libraries too."""
    codecs.register_error("upmsp", _stand_in)
    sys.stdout = _Forgiving(sys.stdout, holds_results=True)
    sys.stderr = _Forgiving(sys.stderr, holds_results=False)


class _Forgiving:
    """A stream that falls silent when it fails. Only results that a reader still wants, as on a full disk, raise."""

    def __init__(self, stream: TextIO | None, *, holds_results: bool) -> None:
        # Python has no stream for one that was closed before it started.
        self._stream = stream or open(os.devnull, "w")  # noqa: SIM115
        self._holds_results = holds_results
        if isinstance(self._stream, io.TextIOWrapper):
            self._stream.reconfigure(errors="upmsp")

    def write(self, text: str) -> int:
        with self._silenced_by_failure():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._silenced_by_failure():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextlib.contextmanager
    def _silenced_by_failure(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # What is still in the buffer would fail again at exit.
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
            if self._holds_results and error.errno not in _READER_LEFT:
                raise


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    """Our own signs in ASCII, and any other letter that the encoding lacks as an escape."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    return _STAND_INS.get(letter, ascii(letter)[1:-1]), error.start + 1
