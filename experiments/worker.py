"""One run of a study, and the loop of a worker process."""

import contextlib
import functools
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from typing import BinaryIO, NamedTuple

import psutil

from upmsp.experiments.design import Entrant
from upmsp.experiments.own_function import place_of, run_function
from upmsp.instances.files.documents import format_document
from upmsp.instances.instance import Instance
from upmsp.instances.result import Result, result_to_document
from upmsp.validation.verification import Solve

_SECONDS_BETWEEN_REPORTS = 0.25


class Reply(NamedTuple):
    """A result file's text, or why there is none."""

    text: str = ""
    error: str = ""


def perform(
    instance: Instance,
    recipe: bytes,
    seed: int,
    timed: Callable[[], contextlib.AbstractContextManager[None]] = contextlib.nullcontext,
) -> Reply:
    """Run the pickled (solve, entrant) in `recipe`. Loading it is outside `timed`."""
    is_own = False
    try:
        solve, entrant = pickle.loads(recipe)
        is_own = callable(entrant.algorithm)
        with timed():
            result = _run(solve, entrant, instance, seed)
        if result.stopped == "interrupted":
            return Reply(error="interrupted")
        return Reply(format_document(result_to_document(result)))
    except (Exception, SystemExit) as error:
        message = " ".join(f"{type(error).__name__}: {error}".split())
        return Reply(error=message + (place_of(error) if is_own else ""))


def _run(solve: Solve, entrant: Entrant, instance: Instance, seed: int) -> Result:
    if isinstance(entrant.algorithm, str):
        return solve(instance, entrant.algorithm, seed=seed, workers=1, **entrant.options)
    return run_function(entrant.algorithm, entrant, instance, seed)


def serve(parent: int) -> None:
    """Answer requests from standard input. A request with no instance means the last one again."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with, args=(psutil.Process(parent),), daemon=True).start()
    # The pipes move aside, so that what an algorithm prints or reads cannot disturb them.
    with os.fdopen(os.dup(0), "rb") as requests, os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        while requests.peek(1):
            sent, recipe, seed = pickle.load(requests)
            if sent is not None:
                instance = sent
            reply = perform(instance, recipe, seed, functools.partial(_reporting_seconds, replies))
            sys.stdout.flush()
            _send(reply, replies)


@contextlib.contextmanager
def _reporting_seconds(replies: BinaryIO) -> Iterator[None]:
    """Keep telling the parent how long the run has taken, since only this process knows when it is compiling."""
    from upmsp.runtime.clock import solving_clock  # Numba takes a while to import

    with solving_clock(lambda: None) as clock:
        began, ended = clock(), threading.Event()

        def report() -> None:
            while not ended.wait(_SECONDS_BETWEEN_REPORTS):
                _send(clock() - began, replies)

        _send(0.0, replies)
        reporter = threading.Thread(target=report, daemon=True)
        reporter.start()
        try:
            yield
        finally:
            ended.set()
            reporter.join()


def _send(message: Reply | float, replies: BinaryIO) -> None:
    pickle.dump(message, replies)
    replies.flush()


def _die_with(parent: psutil.Process) -> None:
    try:
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.25)
    finally:
        os._exit(1)
