"""Counts the solutions that a user's own function has `upmsp.score` and `upmsp.decode` evaluate."""

import contextlib
import threading
from collections.abc import Iterator
from dataclasses import dataclass


@dataclass
class Tally:
    evaluations: int = 0


_lock = threading.Lock()
_open: dict[int, Tally] = {}  # by the thread that opened it


@contextlib.contextmanager
def counted_evaluations() -> Iterator[Tally]:
    """Count this thread's evaluations, and those of threads with no count of their own, which it may have started."""
    thread, tally = threading.get_ident(), Tally()
    with _lock:
        outer, _open[thread] = _open.get(thread), tally
    try:
        yield tally
    finally:
        with _lock:
            del _open[thread]
            if outer:
                outer.evaluations += tally.evaluations
                _open[thread] = outer


def count_evaluations(evaluations: int) -> None:
    with _lock:
        own = _open.get(threading.get_ident())
        for tally in [own] if own else _open.values():
            tally.evaluations += evaluations
