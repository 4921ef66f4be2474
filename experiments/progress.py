"""Shows how many runs are done and the time left: a bar on a terminal, a line now and then in a log file."""

import contextlib
import datetime
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from rich.console import Console
from rich.progress import Progress

from upmsp.experiments.design import Design, Task

_SECONDS_BETWEEN_LINES = 10
_OVERHEAD_IN_JOBS = 10


@contextlib.contextmanager
def counting(design: Design, total: int, missing: Sequence[Task], *, shown: bool) -> Iterator[Callable[[Task], None]]:
    """Yield the function to call after each run."""
    console, done, logged_at = Console(stderr=True), total - len(missing), -float(_SECONDS_BETWEEN_LINES)

    def weight(task: Task) -> int:
        """Large instances tend to come last, so a plain count of runs would promise too early an end."""
        timed = task.entrant is not None and "time_limit" in design.entrant(task).options
        return _OVERHEAD_IN_JOBS + (0 if timed else design.instances[task.instance].job_count)

    with Progress(console=console, disable=not (shown and console.is_terminal)) as bar:
        counter = bar.add_task(f"{done} of {total} runs", total=sum(map(weight, missing)))

        def advance(task: Task) -> None:
            nonlocal done, logged_at
            done += 1
            bar.update(counter, advance=weight(task), description=f"{done} of {total} runs")
            state = bar.tasks[counter]
            due = time.monotonic() - logged_at >= _SECONDS_BETWEEN_LINES
            if shown and not console.is_terminal and due and state.time_remaining is not None:
                logged_at, left = time.monotonic(), datetime.timedelta(seconds=state.time_remaining)
                print(f"{state.description}, {left} left", file=sys.stderr, flush=True)

        yield advance
