"""A clock that stands still while Numba compiles or loads a kernel, so that time limits buy solving only."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from numba.core import event

_PAUSES = ("numba:compiler_lock", "upmsp:preparing")


class _CompilerWatch(event.Listener):  # type: ignore[misc]
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self.threads: list[int] = []
        """Each as often as it has entered the compiler and not yet left."""
        self._since = self._paused = 0.0

    def on_start(self, _: Any) -> None:
        with self._lock:
            if not self.threads:
                self._since = time.perf_counter()
            self.threads.append(threading.get_ident())

    def on_end(self, _: Any) -> None:
        # Another thread may have been compiling before this watch began.
        with self._lock, contextlib.suppress(ValueError):
            self.threads.remove(threading.get_ident())
            if not self.threads:
                self._paused += time.perf_counter() - self._since

    def now(self) -> float:
        with self._lock:
            return (self._since if self.threads else time.perf_counter()) - self._paused


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, announce: Callable[[], None]) -> None:
        self._announce = announce

    def on_start(self, _: Any) -> None:
        self._announce()

    def on_end(self, _: Any) -> None:
        """Only the start is of interest."""


_watches: list[_CompilerWatch] = []


def is_compiling() -> bool:
    """Whether this thread is inside the compiler, or waiting for other processes that are."""
    return any(threading.get_ident() in watch.threads for watch in _watches)


@contextlib.contextmanager
def solving_clock(on_compile: Callable[[], None]) -> Iterator[Callable[[], float]]:
    """Yield the clock. `on_compile` is called before each function that has to be compiled afresh."""
    watch = _CompilerWatch()
    with contextlib.ExitStack() as stack:
        for kind in _PAUSES:
            stack.enter_context(event.install_listener(kind, watch))
        stack.enter_context(event.install_listener("numba:compile", _Announcer(on_compile)))
        _watches.append(watch)
        stack.callback(_watches.remove, watch)
        yield watch.now


def preparing() -> contextlib.AbstractContextManager[Any]:
    """Stops the clock, as if the compiler were running."""
    paused: contextlib.AbstractContextManager[Any] = event.trigger_event("upmsp:preparing")
    return paused
