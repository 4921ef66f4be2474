"""Runs pieces of work side by side, so that without a time limit the number of cores cannot sway what they find."""

import contextlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from typing import TypeVar

from upmsp.models.budget import Budget, Stopped

Find = TypeVar("Find")
Piece = Callable[[Budget], Iterable[Find]]

_LANES = 4
# On some systems, a wait without a timeout is deaf to Ctrl-C.
_POLL_SECONDS = 0.1


def lanes_of(budget: Budget) -> int:
    """How many pieces are under way at once."""
    return _LANES if budget.time_limit is None else budget.workers


def in_lanes(pieces: Iterable[Piece[Find]], budget: Budget, stage: str, share: float = 1.0) -> Iterator[list[Find]]:
    """What each piece found before it ended or met a limit. Each may use that share of what is left when it starts.

    A piece is drawn only when a lane is free, so it can build on the earlier ones. Without a time limit they are handed
    in in the order that they began, whichever ends first.
    """
    waiting, running = iter(pieces), dict[Future[list[Find]], Budget]()
    with ThreadPoolExecutor(min(lanes_of(budget), budget.workers), stage) as pool:
        while True:
            while len(running) < lanes_of(budget) and not budget.stop_reason() and (piece := next(waiting, None)):
                own = budget.portion(share)
                running[pool.submit(_collected, piece, own)] = own
            if not running:
                return
            watched = list(running)[:1] if budget.time_limit is None else running
            for future in wait(watched, _POLL_SECONDS, FIRST_COMPLETED).done:
                budget.work += running.pop(future).work
                yield future.result()
            budget.report(stage, ())


def _collected(piece: Piece[Find], budget: Budget) -> list[Find]:
    found = []
    with contextlib.suppress(Stopped):
        for find in piece(budget):
            found.append(find)
    return found
