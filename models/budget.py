"""The limits of a proof: those of the run, a memory cap, and an allowance of counted work."""

import copy
import math
from dataclasses import dataclass

import psutil

from upmsp.runtime.run import Run

DEFAULT_MEMORY_LIMIT = 3000
"""In MB, on top of what the process held when the proof began."""

GAVE_UP = "gave up"
OUT_OF_MEMORY = "memory limit"

_SECONDS_BETWEEN_MEMORY_CHECKS = 0.05


class Stopped(Exception):
    """Unwinds a proof that has met a limit. Its text is the reason."""


@dataclass
class Budget(Run):
    """A run whose `stop_reason` also watches memory and work."""

    memory_limit: float = DEFAULT_MEMORY_LIMIT
    work_limit: float = math.inf
    """In steps of about a nanosecond. They are counted, not timed, so giving up is reproducible."""
    work: float = 0.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self._process = psutil.Process()
        self._held_before = self._process.memory_info().rss
        self._next_memory_check = 0.0

    @classmethod
    def of(cls, run: Run, memory_limit: float = DEFAULT_MEMORY_LIMIT, work_limit: float = math.inf) -> "Budget":
        """The time that `run` has left. Its evaluation limit is for heuristics, and does not bind a proof."""
        return cls(run.seed, run.stage().time_limit, None, run.workers, run.start, run.log, memory_limit, work_limit)

    def share(self, work_limit: float = math.inf) -> "Budget":
        """A budget for another thread: the same clock and memory, and its own count of work."""
        share = copy.copy(self)
        share.work, share.work_limit = 0.0, work_limit
        return share

    def portion(self, share: float) -> "Budget":
        """A budget that begins now, with that share of the time and the work that are left."""
        portion = self.share(share * self.work_left)
        portion.time_limit = None if self.time_limit is None else share * self.seconds_left
        portion._began, portion._next_memory_check = self.log.seconds, 0.0
        return portion

    @property
    def work_left(self) -> float:
        return max(0.0, self.work_limit - self.work)

    @property
    def share_used(self) -> float:
        """Of the time or the work, whichever is greater."""
        return max(self.share_done or 0.0, self.work / self.work_limit if self.work_limit else 1.0)

    @property
    def bytes_left(self) -> int:
        return int(self.memory_limit * 2**20 - (self._process.memory_info().rss - self._held_before))

    def stop_reason(self) -> str | None:
        if reason := super().stop_reason():
            return reason
        if self.seconds >= self._next_memory_check:
            if self.bytes_left < 0:
                return OUT_OF_MEMORY
            self._next_memory_check = self.seconds + _SECONDS_BETWEEN_MEMORY_CHECKS
        return GAVE_UP if self.work > self.work_limit else None

    def check(self, work: float = 0.0) -> None:
        """Count `work`, and raise Stopped if a limit is met."""
        self.work += work
        if reason := self.stop_reason():
            raise Stopped(reason)

    def reserve(self, size: float) -> None:
        """Raise Stopped unless there is room for `size` more bytes."""
        if size > self.bytes_left:
            raise Stopped(OUT_OF_MEMORY)
