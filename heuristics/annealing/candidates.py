"""Which jobs are worth trying in a place: those with a short setup there, that this machine runs about as fast as any."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.heuristics.randomness import Rng, fraction
from upmsp.instances.jit import kernel
from upmsp.instances.ticks import CANNOT, Floats, Ticks

SUCCESSORS, PREDECESSORS = range(2)


class Candidates(NamedTuple):
    """Job numbers, best first."""

    neighbours: NDArray[np.uint16]  # [machine, job, (SUCCESSORS, PREDECESSORS), rank]
    favourites: NDArray[np.uint16]  # [machine, rank]


def candidates_of(ticks: Ticks, rng: Rng, length: int, grain: int) -> Candidates:
    machines, slots = ticks.processing.shape
    excess = (ticks.processing - ticks.processing.min(axis=0)).astype(np.float64)
    length = max(1, min(length, slots - 2))
    neighbours = np.ones((machines, slots, 2, length), np.uint16)
    for machine in range(machines):
        _rank_neighbours(
            ticks.setup[machine], excess[machine], grain, rng, neighbours[machine], np.full((slots, 2, length), np.inf)
        )
    return Candidates(neighbours, (1 + np.argsort(excess[:, 1:], axis=1, kind="stable")).astype(np.uint16))


@kernel
def _rank_neighbours(
    setup: NDArray[np.int32], excess: Floats, grain: int, rng: Rng, best: NDArray[np.uint16], costs: Floats
) -> None:
    for first in range(excess.size):
        for second in range(excess.size):
            for side in range(2):
                owner, job = (first, second) if side == SUCCESSORS else (second, first)
                cost, rank = setup[first, second] + excess[job], costs.shape[2] - 1
                if cost >= costs[owner, side, rank] or job == 0 or job == owner:
                    continue
                # Less than any difference in the data, so it only breaks ties.
                cost += grain * fraction(rng)
                if cost < costs[owner, side, rank]:
                    while rank and cost < costs[owner, side, rank - 1]:
                        costs[owner, side, rank], best[owner, side, rank] = (
                            costs[owner, side, rank - 1],
                            best[owner, side, rank - 1],
                        )
                        rank -= 1
                    costs[owner, side, rank], best[owner, side, rank] = cost, job
