"""One anneal, from one schedule, with one price on the makespan."""

import math
from typing import NamedTuple

import numpy as np

from upmsp.heuristics.annealing.chain import PRICES, TALLY, Chain
from upmsp.heuristics.annealing.cooling import Cooling, anneal
from upmsp.heuristics.annealing.rows import rings_of
from upmsp.heuristics.annealing.terrain import Terrain
from upmsp.heuristics.archive import BODY, MAKESPAN, pairs_of, with_room
from upmsp.heuristics.randomness import Rng
from upmsp.instances.ticks import Ints, Pair
from upmsp.runtime.run import Run

# The feedback acts once a block. It needs about this many to settle, and enough moves in each to measure a rate.
_BLOCKS = 300
_BLOCK_SIZES = 64, 1000
# First values, which the feedback soon corrects: a breach is ten times dearer than work past the cap, and the
# temperature is a tenth of a job.
_FIRST_BREACH_PRICE, _FIRST_TEMPERATURE = 10, 0.1
# A call is to last a few milliseconds. A move that is made re-times a window and may copy the schedule to the archive,
# so with many jobs to a machine it gets fewer moves.
_MOVES_PER_CALL, _JOBS_PER_CALL = 100_000, 2_000_000
_NEW_POINTS_PER_CALL = 256


class Start(NamedTuple):
    row: Ints
    spare: int
    """How many windows each machine gets beyond those that the row keeps busy."""


class Task:
    """It ends after `moves` moves or `seconds` seconds, and cools by whichever is nearer."""

    def __init__(
        self, terrain: Terrain, start: Start, front: Ints, cooling: Cooling, load_price: float, moves: int, rng: Rng
    ) -> None:
        self._terrain, self._cooling, self._moves = terrain, cooling, moves
        self.done = 0
        self.pairs: list[Pair] = []
        """The front's objectives, which other threads may read."""
        nodes, windows = rings_of(terrain.ticks, terrain.slots, *start, cooling.step if terrain.rules else None)
        prices, tally = np.zeros(1, PRICES), np.zeros(1, TALLY)
        prices["load"], prices["cap"] = load_price, start.row[MAKESPAN]
        prices["breach"] = _FIRST_BREACH_PRICE * (cooling.weight + cooling.makespan_price / cooling.first_over)
        prices["temperature"] = _FIRST_TEMPERATURE * cooling.step * cooling.weight
        tally["nodes_in_use"], tally["archived"] = nodes.size - 1, len(front)
        picks = np.zeros((np.clip(moves // _BLOCKS, *_BLOCK_SIZES), 4), np.uint32)
        self._by_end = start.row[BODY:].reshape(2, -1)[0].astype(np.uint16)
        self._chain = Chain(
            terrain.processing,
            terrain.ticks.setup,
            terrain.rules,
            nodes,
            windows,
            prices,
            tally,
            front.copy(),
            rng,
            picks,
        )

    @property
    def front(self) -> Ints:
        """The front that it was given, with what it has found."""
        return self._chain.archive[: self._chain.tally[0].archived]

    @property
    def standing(self) -> tuple[float, Ints]:
        """The schedule that it has come to, feasible or not, after the ticks by which that breaks the rules."""
        nodes, windows = self._chain.nodes, self._chain.windows
        jobs = nodes[1 : self._by_end.size + 1]
        jobs = jobs[np.argsort(jobs["position"], kind="stable")]
        breach = np.maximum(0, windows["ready"] - windows["closes"]).sum()
        breach += (nodes["banned"] + nodes["missed"]).sum() if self._chain.rules else 0
        return breach, np.array([jobs["end"].max(), 0, *jobs["job"], *windows["slot"][jobs["window"]]], np.int64)

    def advance(self, progress: float) -> None:
        """Anneal for a few milliseconds. `progress` is the share of the task's time that has passed."""
        machines, slots = self._chain.processing.shape
        # Past ten machines, the copy takes longer than the re-timing.
        moves = min(self._moves - self.done, _MOVES_PER_CALL, _JOBS_PER_CALL * min(machines, 10) // slots)
        progress = max(progress, self.done / self._moves)
        self._chain = self._chain._replace(
            archive=with_room(self._chain.archive, len(self.front), _NEW_POINTS_PER_CALL)
        )
        anneal(
            self._chain,
            self._terrain.candidates,
            self._by_end,
            self._cooling,
            moves,
            progress,
            progress + moves / self._moves,
        )
        self.done, self.pairs = self.done + moves, pairs_of(self.front)

    def finish(self, run: Run, seconds: float = math.inf) -> None:
        began = run.seconds
        while self.done < self._moves and run.seconds - began < seconds and not run.stop_reason():
            self.advance((run.seconds - began) / seconds)
