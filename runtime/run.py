"""What every solver is handed, and what it hands back."""

import copy
import math
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from upmsp.instances.bounds import Bounds
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import Pair

_HISTORY_SPACING = 1.2


@dataclass(frozen=True)
class Outcome:
    """A solver's findings. The schedules may be in any order, and dominated ones are dropped later."""

    schedules: Sequence[Schedule]
    stopped: str = "finished"
    proven: frozenset[Pair] = frozenset()
    complete: bool = False
    """With no schedules, this says that none exists."""
    bounds: Bounds | None = None


@dataclass
class Log:
    """The clock, counters and history that all stages of one solve share."""

    clock: Callable[[], float] = time.perf_counter
    interrupt: threading.Event = field(default_factory=threading.Event)
    listener: Callable[[str, float | None, Sequence[Pair]], None] | None = None
    """Hears the stage, the share of it that is done if known, and the front."""
    found: list[Schedule] = field(default_factory=list)
    """What finished stages found, in case Ctrl-C breaks into the compilation of a later one."""
    bounds: Pair | None = None
    """The least makespan and the least tardiness that are not yet ruled out, for the progress display."""
    evaluations: int = 0
    history: list[tuple[float, int, tuple[Pair, ...]]] = field(default_factory=list)

    def __post_init__(self) -> None:
        self._origin = self.clock()

    @property
    def seconds(self) -> float:
        return self.clock() - self._origin

    def record(self, front: Iterable[Pair]) -> tuple[Pair, ...]:
        """Merge `front` into the best so far. Entries are spaced geometrically, so long runs stay small."""
        known = self.history[-1][2] if self.history else ()
        merged: list[Pair] = []
        for pair in sorted({*known, *front}):
            if not merged or pair[1] < merged[-1][1]:
                merged.append(pair)
        if tuple(merged) != known:
            if len(self.history) > 1:
                earlier, latest = self.history[-2:]
                if latest[0] <= _HISTORY_SPACING * earlier[0] and latest[1] <= _HISTORY_SPACING * earlier[1]:
                    self.history.pop()
            self.history.append((self.seconds, self.evaluations, tuple(merged)))
        return tuple(merged)


@dataclass
class Run:
    """The seed, budget and starting schedules of a solve, or of one stage of it. None means no limit."""

    seed: int = 1
    time_limit: float | None = None
    evaluation_limit: int | None = None
    workers: int = 1
    start: Sequence[Schedule] = ()
    log: Log = field(default_factory=Log)

    def __post_init__(self) -> None:
        self._began, self._spent_before = self.log.seconds, self.log.evaluations

    @property
    def seconds(self) -> float:
        return self.log.seconds - self._began

    @property
    def evaluations(self) -> int:
        return self.log.evaluations - self._spent_before

    @property
    def seconds_left(self) -> float:
        return math.inf if self.time_limit is None else max(0.0, self.time_limit - self.seconds)

    @property
    def evaluations_left(self) -> int:
        return 1 << 62 if self.evaluation_limit is None else max(0, self.evaluation_limit - self.evaluations)

    @property
    def share_done(self) -> float | None:
        """How much of the tighter limit is used."""
        limits = [(self.seconds, self.time_limit), (self.evaluations, self.evaluation_limit)]
        return max(
            (min(1.0, used / limit) if limit else 1.0 for used, limit in limits if limit is not None), default=None
        )

    def count(self, evaluations: int) -> None:
        self.log.evaluations += int(evaluations)

    def stop_reason(self) -> str | None:
        """Why the solver must stop now, if it must. Solvers ask many times a second."""
        if self.log.interrupt.is_set():
            return "interrupted"
        if self.evaluations_left == 0:
            return "evaluations"
        return "time limit" if self.seconds_left == 0 else None

    def report(self, stage: str, front: Iterable[Pair]) -> None:
        """Tell the history and the progress display what has been found."""
        best = self.log.record(front)
        if self.log.listener:
            self.log.listener(stage, self.share_done, best)

    def stage(
        self, *, seconds: float | None = None, evaluations: int | None = None, start: Sequence[Schedule] | None = None
    ) -> "Run":
        """A run for one stage. It gets the time that is left, or `seconds` if less, and its own evaluation limit."""
        left = min(self.seconds_left, math.inf if seconds is None else seconds)
        time_limit = None if left == math.inf else left
        return Run(self.seed, time_limit, evaluations, self.workers, self.start if start is None else start, self.log)

    def with_default(self, evaluations: int) -> "Run":
        """This run, limited to `evaluations` if the user set no limit of either kind."""
        limited = copy.copy(self)
        if self.time_limit is None and self.evaluation_limit is None:
            limited.evaluation_limit = evaluations
        return limited
