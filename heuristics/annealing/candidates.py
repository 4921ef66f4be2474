"""Which jobs are worth trying in a place: those with a short setup there, that the machine runs as fast as any."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.heuristics.randomness import Rng, fraction
from upmsp.instances.ticks import BANNED, NEVER, Floats, Ticks
from upmsp.runtime.jit import inline, kernel

Jobs = NDArray[np.uint16]
Detours = NDArray[np.float32]
"""[machine, job, next]: the ticks that a relaxation would lose by that changeover, or infinity if many."""

SUCCESSORS, PREDECESSORS = range(2)
# Both lists of a job then fill half a cache line.
_NEIGHBOURS = 8
# The least likely job has a third of the mean weight, so it still gets an entry.
_ENTRIES_PER_JOB = 8


class Candidates(NamedTuple):
    neighbours: Jobs  # [machine, job, (SUCCESSORS, PREDECESSORS)]: job numbers, best first
    favourites: Jobs  # [machine]: every job that it can run, and the more often the faster it runs it


def candidates_of(
    ticks: Ticks, rng: Rng, grain: int, stop: Callable[[], object], detours: Detours | None = None
) -> Candidates:
    """This reads every setup, so it gives up, with lists that are poor but safe, when `stop` says so."""
    machines, slots = ticks.processing.shape
    excess = (ticks.processing - ticks.processing.min(axis=0)).astype(np.float64)
    setup = ticks.setup
    if detours is not None:
        # Whatever has no detour ranks after all that has, in the usual order.
        widest = float(detours.max(where=np.isfinite(detours), initial=0))
        excess = np.minimum(detours.min(axis=1), widest + excess)
        setup = np.minimum(detours, np.minimum(widest + setup, BANNED)).astype(np.int32)
        setup.flags.writeable = False  # as the kernel was compiled for
    neighbours = np.ones((machines, slots, 2, max(1, min(_NEIGHBOURS, slots - 2))), np.uint16)
    for machine in range(machines):
        if stop():
            break
        costs = np.full(neighbours.shape[1:], np.inf)
        rank_neighbours(setup[machine], excess[machine], grain, rng, neighbours[machine], costs)
    return Candidates(neighbours, np.array([_favourites(row[1:]) for row in excess], np.uint16))


def _favourites(excess: Floats) -> NDArray[np.intp]:
    """Jobs in proportion to rank^(-2/3), which gives the fastest eighth half the draws."""
    rank = np.searchsorted(np.sort(excess), excess, side="right")
    weight = np.cumsum(rank ** (-2 / 3) * np.where(excess < NEVER, 1, 1e-9))
    entries = _ENTRIES_PER_JOB * excess.size
    return np.asarray(1 + np.searchsorted(weight, (np.arange(entries) + 0.5) / entries * weight[-1]))


@kernel
def rank_neighbours(setup: NDArray[np.int32], excess: Floats, grain: int, rng: Rng, best: Jobs, costs: Floats) -> None:
    """Fill one machine's lists by setup plus `excess`, the time that a job takes here beyond its fastest."""
    for first in range(excess.size):
        for second in range(excess.size):
            for side in range(2):
                owner, job = (first, second) if side == SUCCESSORS else (second, first)
                cost = setup[first, second] + excess[job]
                if cost < costs[owner, side, -1] and job != 0 and job != owner:
                    # Less than any difference in the data, so it only breaks ties.
                    _enter(best[owner, side], costs[owner, side], job, cost + grain * fraction(rng))


@inline
def _enter(best: Jobs, costs: Floats, job: int, cost: float) -> None:
    for rank in range(costs.size - 1, -1, -1):
        if costs[rank] <= cost:
            return
        if rank + 1 < costs.size:
            costs[rank + 1], best[rank + 1] = costs[rank], best[rank]
        costs[rank], best[rank] = cost, job
