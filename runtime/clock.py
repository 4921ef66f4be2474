"""A clock that stands still while Numba compiles or loads a kernel, so that time limits buy solving only."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from numba.core import event
from numba.core.compiler_lock import global_compiler_lock


class _CompilerWatch(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._depth = 0
        self._since = self._paused = 0.0

    def on_start(self, _: Any) -> None:
        with self._lock:
            if not self._depth:
                self._since = time.perf_counter()
            self._depth += 1

    def on_end(self, _: Any) -> None:
        with self._lock:
            # Another thread may have been compiling before this watch began.
            if self._depth == 1:
                self._paused += time.perf_counter() - self._since
            self._depth = max(0, self._depth - 1)

    def now(self) -> float:
        with self._lock:
            return (self._since if self._depth else time.perf_counter()) - self._paused


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce

    def on_start(self, _: Any) -> None:
        self._announce()

    def on_end(self, _: Any) -> None:
        """Only the start is of interest."""


def is_compiling() -> bool:
    """Whether this thread is inside the compiler."""
    return bool(global_compiler_lock.is_locked())


@contextlib.contextmanager
def solving_clock(on_compile: Callable[[], None]) -> Iterator[Callable[[], float]]:
    """Yield the clock. `on_compile` is called before each function that has to be compiled afresh."""
    watch = _CompilerWatch()
    with (
        event.install_listener("numba:compiler_lock", watch),
        event.install_listener("numba:compile", _Announcer(on_compile)),
    ):
        yield watch.now
