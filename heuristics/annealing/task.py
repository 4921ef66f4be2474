"""One anneal, from one schedule, with one price on the makespan."""

import math
from dataclasses import dataclass

import numpy as np

from upmsp.heuristics.annealing.candidates import Candidates
from upmsp.heuristics.annealing.chain import PRICES, TALLY, Chain
from upmsp.heuristics.annealing.cooling import Cooling, anneal
from upmsp.heuristics.annealing.rows import rings_of
from upmsp.heuristics.archive import MAKESPAN, pairs_of, with_room
from upmsp.heuristics.randomness import Rng
from upmsp.instances.ticks import Floats, Ints, Pair, Ticks
from upmsp.runtime.run import Run

_BLOCKS = 300
_BLOCK_SIZES = 64, 1000
_NEW_POINTS_PER_CALL = 256


@dataclass(frozen=True)
class Terrain:
    """What all the anneals of one search share, and only read."""

    ticks: Ticks
    processing: Floats
    candidates: Candidates


class Task:
    """It ends after `moves` moves or `seconds` seconds, and cools by whichever is nearer."""

    def __init__(
        self, terrain: Terrain, start: Ints, front: Ints, cooling: Cooling, load_price: float, moves: int, rng: Rng
    ) -> None:
        self._terrain, self._cooling, self._moves = terrain, cooling, moves
        self.done = 0
        self.pairs: list[Pair] = []
        """The front's objectives, which other threads may read."""
        nodes, windows = rings_of(terrain.ticks, start)
        prices, tally = np.zeros(1, PRICES), np.zeros(1, TALLY)
        prices["load"], prices["overrun"] = load_price, 10 * (1 + cooling.makespan_price / cooling.first_over)
        prices["cap"], prices["temperature"] = start[MAKESPAN], 0.1 * cooling.step
        tally["nodes_in_use"], tally["archived"] = nodes.size - 1, len(front)
        picks = np.zeros((np.clip(moves // _BLOCKS, *_BLOCK_SIZES), 4), np.uint32)
        self._chain = Chain(
            terrain.processing, terrain.ticks.setup, nodes, windows, prices, tally, front.copy(), rng, picks
        )

    @property
    def front(self) -> Ints:
        """The front that it was given, with what it has found."""
        return self._chain.archive[: self._chain.tally[0].archived]

    def advance(self, progress: float) -> None:
        """Anneal for a few milliseconds. `progress` is the share of the task's time that has passed."""
        machines, slots = self._chain.processing.shape
        # A move that is made re-times a window, and may copy the whole schedule to the archive.
        moves = min(self._moves - self.done, 100_000, 2_000_000 * min(machines, 10) // slots)
        progress = max(progress, self.done / self._moves)
        self._chain = self._chain._replace(
            archive=with_room(self._chain.archive, len(self.front), _NEW_POINTS_PER_CALL)
        )
        anneal(self._chain, self._terrain.candidates, self._cooling, moves, progress, progress + moves / self._moves)
        self.done, self.pairs = self.done + moves, pairs_of(self.front)

    def finish(self, run: Run, seconds: float = math.inf) -> None:
        began = run.seconds
        while self.done < self._moves and run.seconds - began < seconds and not run.stop_reason():
            self.advance((run.seconds - began) / seconds)
