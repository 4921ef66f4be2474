"""The live line on standard error: the stage, the front so far, and how far it may be from the best."""

import contextlib
import math
import shutil
import sys
import time
from collections.abc import Sequence

from upmsp.instances.display import number
from upmsp.instances.gaps import makespan_gap, tardiness_gap
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import Pair
from upmsp.runtime.run import Log

_SECONDS_BETWEEN_LINES = 2.0
_SECONDS_BETWEEN_REDRAWS = 0.1


class ProgressLine:
    """One line, redrawn on a terminal and repeated now and then in a log file."""

    def __init__(self, instance: Instance, log: Log) -> None:
        self._instance, self._log = instance, log
        self._redraws = sys.stderr is not None and sys.stderr.isatty()
        self._shown_at, self._stage = -math.inf, ""
        self._width = 0

    def show(self, stage: str, share_done: float | None, front: Sequence[Pair]) -> None:
        now = time.monotonic()
        pause = _SECONDS_BETWEEN_REDRAWS if self._redraws else _SECONDS_BETWEEN_LINES
        if not front or (stage == self._stage and now - self._shown_at < pause):
            return
        self._shown_at, self._stage = now, stage
        head = stage if share_done is None else f"{stage} {share_done:.0%}"
        lines = [f"{head}: {wording}" for wording in self._wordings(front)]
        if self._redraws:
            # A line that wraps cannot be drawn over.
            room = shutil.get_terminal_size().columns - 1
            self._redraw(next((line for line in lines if len(line) <= room), lines[-1][:room]))
        else:
            _write(lines[0] + "\n")

    def clear(self) -> None:
        if self._width:
            self._redraw("")

    def _wordings(self, front: Sequence[Pair]) -> list[str]:
        """Longest first."""
        instance, size = self._instance, f"front of {len(front)}"
        makespan, tardiness = instance.time(front[0][0]), instance.lateness(front[-1][1])
        if (bounds := self._log.bounds) is None:
            return [f"{size}, least makespan {number(makespan)}, least tardiness {number(tardiness)}"]
        soonest, least = instance.time(bounds[0]), instance.lateness(bounds[1])
        gaps = [makespan_gap(soonest, makespan, "our best"), tardiness_gap(least, tardiness, "our best")]
        brief = (
            f"ends at {number(makespan)} (none before {number(soonest)}),"
            f" tardiness {number(tardiness)} (none under {number(least)})"
        )
        return [" ".join([f"{size}.", *gaps[: 1 + bool(tardiness)]]), f"{size}, {brief}", brief]

    def _redraw(self, line: str) -> None:
        _write(line.ljust(self._width) + "\r")
        self._width = len(line)


def _write(text: str) -> None:
    """Progress that nobody reads any more must not end the solve."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            print(text, end="", file=sys.stderr, flush=True)
