"""What goes on around a running solver: the clock, Ctrl-C, and progress on standard error."""

import contextlib
import functools
import signal
import sys
import threading
from collections.abc import Callable, Iterator

from upmsp.instances.instance import Instance
from upmsp.progress import ProgressLine
from upmsp.runtime.run import Log


@contextlib.contextmanager
def supervised(instance: Instance, *, progress: bool) -> Iterator[Log]:
    """Yield the log of a solve, with Ctrl-C turned into its `interrupt` flag."""
    from upmsp.runtime.clock import is_compiling, solving_clock  # Numba takes a while to import

    with solving_clock(_announce_compilation) as clock:
        log = Log(clock)
        display = ProgressLine(instance, log)
        log.listener = display.show if progress else None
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
