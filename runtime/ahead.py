"""Compiles kernels ahead of a solve, on several cores.

Numba compiles on one core, and only once it has seen a call. So each engine is rehearsed on a tiny instance: some
here, and the others in child processes, which leave their kernels in the cache. Whatever a rehearsal misses is compiled
at its first call, so nothing depends on the children.
"""

import collections
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numba
import psutil

from upmsp.instances.errors import UpmspError
from upmsp.instances.generator import generate
from upmsp.instances.instance import Instance
from upmsp.runtime import cache
from upmsp.runtime.children import python_command, python_environment
from upmsp.runtime.digest import digest_of

Engine = Callable[[Instance], object]
"""A module's function that calls an engine's kernels, on this thread, as a solve of the instance would."""

_BYTES_OF_A_COMPILER = 500 * 2**20
# On Windows, a wait without a timeout is deaf to Ctrl-C.
_POLL_SECONDS = 0.1


class Rehearsal(NamedTuple):
    engine: Engine
    plain: bool
    """Whether the instance does without the rules of real plants, for which kernels have a variant of their own."""

    @property
    def title(self) -> str:
        return self.engine.__name__ + ("" if self.plain else " for plants")

    @property
    def is_needed(self) -> bool:
        return not (numba.config.DISABLE_JIT or self in _performed or cache.load(*self._mark))

    def perform(self) -> None:
        # An engine may well find no schedule for the plant, once its kernels have run.
        with contextlib.suppress(UpmspError):
            self.engine(generate(6, 2, rules=() if self.plain else "all"))
        cache.store(*self._mark, b"rehearsed")
        _performed.add(self)

    @property
    def _mark(self) -> tuple[str, str]:
        return f"upmsp.rehearsed.{self.engine.__name__}", digest_of(self.engine.__code__, [self.plain])


_performed: set[Rehearsal] = set()


def perform_all(rehearsals: Sequence[Rehearsal], workers: int, on_done: Callable[[Rehearsal], None]) -> None:
    """They begin in order, so put the longest first. `on_done` may be called from any thread."""
    waiting, done = collections.deque(rehearsals), set[Rehearsal]()

    def finish(rehearsal: Rehearsal) -> None:
        done.add(rehearsal)
        on_done(rehearsal)

    own = _taken(waiting)
    with contextlib.ExitStack() as children:
        rehearsal, threads = next(own, None), []
        for _ in range(_child_count(len(rehearsals), workers)):
            with contextlib.suppress(OSError):
                threads.append(children.enter_context(_child(_taken(waiting), finish)))
        while rehearsal:
            rehearsal.perform()
            finish(rehearsal)
            rehearsal = next(own, None)
        for thread in threads:
            while thread.is_alive():
                thread.join(_POLL_SECONDS)
    for rehearsal in rehearsals:
        if rehearsal not in done:
            rehearsal.perform()
            finish(rehearsal)


def _child_count(rehearsals: int, workers: int) -> int:
    count = min(rehearsals, workers, psutil.virtual_memory().available // _BYTES_OF_A_COMPILER) - 1
    # A frozen program has no Python to start.
    return int(count) if count > 0 and cache.writable_folder() and not hasattr(sys, "frozen") else 0


def _taken(waiting: collections.deque[Rehearsal]) -> Iterator[Rehearsal]:
    with contextlib.suppress(IndexError):
        while True:
            yield waiting.popleft()


@contextlib.contextmanager
def _child(rehearsals: Iterator[Rehearsal], finish: Callable[[Rehearsal], None]) -> Iterator[threading.Thread]:
    """A process, and the thread that hands it rehearsals until there are none left or it dies."""
    child = subprocess.Popen(
        python_command("-m", __name__),
        env=python_environment(),
        bufsize=0,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )

    def converse() -> None:
        assert child.stdin
        assert child.stdout
        with contextlib.suppress(OSError):
            for rehearsal in rehearsals:
                child.stdin.write(pickle.dumps(tuple(rehearsal)))
                if not child.stdout.read(1):
                    return
                finish(rehearsal)

    thread = threading.Thread(target=converse, daemon=True)
    with child:
        try:
            thread.start()
            yield thread
        finally:
            child.kill()
            thread.join()


def _serve() -> None:
    """Answer each rehearsal with a byte. If the parent dies, this ends after the one at hand."""
    answers = os.dup(1)
    os.dup2(2, 1)
    while True:
        Rehearsal(*pickle.load(sys.stdin.buffer)).perform()
        os.write(answers, b".")


if __name__ == "__main__":
    _serve()
