"""Worker processes that do one run at a time, so that a crash or a hang is laid to the run that caused it.

They start afresh and never import the caller's script, which therefore needs no `__main__` guard.
"""

import contextlib
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from typing import IO, NamedTuple

import psutil

from upmsp.experiments.worker import Reply
from upmsp.instances.instance import Instance
from upmsp.runtime.children import DEAF_TO_CTRL_C, python_command

_START_UP_SECONDS = 600.0
_SECONDS_BETWEEN_LOOKS = 0.1
_SILENCE_ALLOWED = 1.0
"""A worker reports its seconds more often than this, unless its run keeps other threads out."""


class Recipe(NamedTuple):
    pickled: bytes
    timeout: float


class Pool:
    """Starts a worker whenever a thread asks and none is idle."""

    def __init__(self) -> None:
        self._idle: list[_Worker] = []
        self._lock = threading.Lock()
        self._closed = threading.Event()

    def ask(self, instance: Instance, recipe: Recipe, seed: int) -> Reply:
        with self._lock:
            if self._closed.is_set():
                return Reply(error="interrupted")
            worker = self._idle.pop() if self._idle else None
        with contextlib.ExitStack() as cleanup:
            if worker is None or not worker.is_alive():
                worker = _Worker()
            cleanup.callback(worker.end)
            reply = worker.ask(instance, recipe, seed, self._closed)
            with self._lock:
                if not self._closed.is_set():
                    self._idle.append(worker)
                    cleanup.pop_all()
        return reply

    def close(self) -> None:
        """End the idle workers. A busy one is ended within moments, by the thread that waits for it."""
        with self._lock:
            self._closed.set()
            while self._idle:
                self._idle.pop().end()


class _Worker:
    def __init__(self) -> None:
        serve = f"from upmsp.experiments.worker import serve; serve({os.getpid()})"
        command = python_command("-c", f"import sys; sys.path[:] = sys.argv[1:]; {serve}", *map(str, sys.path))
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, **DEAF_TO_CTRL_C)
        self._instance: Instance | None = None
        self._ended = False
        self._messages: queue.Queue[Reply | float] = queue.Queue()
        threading.Thread(target=self._listen, args=(self._process.stdout,), daemon=True).start()

    def _listen(self, replies: IO[bytes]) -> None:
        with replies, contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            while True:
                self._messages.put(pickle.load(replies))

    def is_alive(self) -> bool:
        if self._process.poll() is not None:
            self.end()
        return not self._ended

    def ask(self, instance: Instance, recipe: Recipe, seed: int, closed: threading.Event) -> Reply:
        assert self._process.stdin
        with contextlib.suppress(OSError):
            pickle.dump((None if instance is self._instance else instance, recipe.pickled, seed), self._process.stdin)
            self._process.stdin.flush()
        self._instance, left = instance, _START_UP_SECONDS
        while not closed.is_set():
            try:
                message = self._messages.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                if not self.is_alive():
                    return Reply(error=f"the worker process died (exit code {self._process.returncode})")
                # Counted, not read from a clock, so that a suspended study does not blame its runs.
                left -= _SECONDS_BETWEEN_LOOKS
            else:
                if isinstance(message, Reply):
                    return message
                left = recipe.timeout - message + (_SILENCE_ALLOWED if message < recipe.timeout else 0)
            if left <= 0:
                self.end()
                return Reply(error=f"timed out: it was ended after {recipe.timeout:g} s (the study's `timeout`)")
        return Reply(error="interrupted")

    def end(self) -> None:
        """Kill the process, and those that its runs started."""
        if self._ended:
            return
        self._ended = True
        with contextlib.suppress(OSError, psutil.Error):
            if sys.platform == "win32":
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        assert self._process.stdin
        with contextlib.suppress(OSError):
            self._process.stdin.close()
