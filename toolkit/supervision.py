"""What goes on around a running solver: the clock, Ctrl-C, and progress on standard error."""

import contextlib
import functools
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import Pair
from upmsp.runtime.run import Log

_SECONDS_BETWEEN_LINES = 2.0
_SECONDS_BETWEEN_REDRAWS = 0.1


@contextlib.contextmanager
def supervised(instance: Instance, *, progress: bool) -> Iterator[Log]:
    """Yield the log of a solve, with Ctrl-C turned into its `interrupt` flag."""
    from upmsp.runtime.clock import is_compiling, solving_clock  # Numba takes a while to import

    display = _Display(instance)
    with solving_clock(_announce_compilation) as clock:
        log = Log(clock, listener=display.show if progress else None)
        with _catching_interrupts(log, is_compiling):
            try:
                yield log
            finally:
                display.clear()


@functools.cache
def _announce_compilation() -> None:
    print(
        "Compiling the solver. This happens once, takes under a minute, and is outside the time limit.", file=sys.stderr
    )


@contextlib.contextmanager
def _catching_interrupts(log: Log, is_compiling: Callable[[], bool]) -> Iterator[None]:
    # A program that has set its own handler keeps it.
    if threading.current_thread() is not threading.main_thread() or (
        signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    ):
        yield
        return

    def on_interrupt(*_: object) -> None:
        log.interrupt.set()
        # Solvers see the flag within moments, but the compiler would go on for many seconds.
        if is_compiling():
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


class _Display:
    """One line, redrawn on a terminal and repeated now and then in a log file."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._redraws = sys.stderr.isatty()
        self._shown_at, self._stage = -math.inf, ""
        self._width = 0

    def show(self, stage: str, share_done: float | None, front: Sequence[Pair]) -> None:
        now = time.monotonic()
        pause = _SECONDS_BETWEEN_REDRAWS if self._redraws else _SECONDS_BETWEEN_LINES
        if not front or (stage == self._stage and now - self._shown_at < pause):
            return
        self._shown_at, self._stage = now, stage
        line = stage if share_done is None else f"{stage} {share_done:.0%}"
        makespan, tardiness = self._instance.time(front[0][0]), self._instance.time(front[-1][1])
        line += f": front of {len(front)}, least makespan {makespan}, least tardiness {tardiness}"
        print(line.ljust(self._width), end="\r" if self._redraws else "\n", file=sys.stderr, flush=True)
        self._width = len(line) if self._redraws else 0

    def clear(self) -> None:
        if self._width:
            print(" " * self._width, end="\r", file=sys.stderr, flush=True)
