"""Shows how many runs are done and the time left: a bar on a terminal, a line now and then in a log file."""

import contextlib
import datetime
import sys
import time
from collections.abc import Callable, Iterator

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

_SECONDS_BETWEEN_LINES = 10


@contextlib.contextmanager
def counting(total: int, done: int, *, shown: bool) -> Iterator[Callable[[], None]]:
    """Yield the function to call after each run."""
    console, logged_at = Console(stderr=True), -float(_SECONDS_BETWEEN_LINES)
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, disable=not (shown and console.is_terminal)) as bar:
        counter = bar.add_task("runs", total=total, completed=done)

        def advance() -> None:
            nonlocal logged_at
            bar.advance(counter)
            state = bar.tasks[counter]
            due = time.monotonic() - logged_at >= _SECONDS_BETWEEN_LINES
            if shown and not console.is_terminal and due and state.time_remaining is not None:
                logged_at, left = time.monotonic(), datetime.timedelta(seconds=state.time_remaining)
                print(f"{state.completed:.0f} of {total} runs, {left} left", file=sys.stderr, flush=True)

        yield advance
