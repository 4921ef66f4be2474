"""What all the anneals of one search share, and only read."""

from collections.abc import Sequence

import numpy as np

from upmsp.heuristics.annealing.candidates import Detours, candidates_of
from upmsp.heuristics.annealing.chain import Rules
from upmsp.heuristics.annealing.slots import Slots
from upmsp.heuristics.randomness import new_rng
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, NEVER, Ints, Ticks, grain_of
from upmsp.instances.windows import span
from upmsp.runtime.run import Run

# A typical setup is read from this many rows of each matrix. A good schedule's setups are about a quarter of it.
_SAMPLED_ROWS, _SETUP_SHARE = 20, 0.25
# Setups under this share of a job's length hardly matter.
_SLIGHT_SETUP = 0.05


class Terrain:
    def __init__(self, instance: Instance, rows: Sequence[Ints], run: Run, detours: Detours | None) -> None:
        ticks = self.ticks = instance.ticks
        self.processing = ticks.processing.astype(np.float64)
        self.rules = None if instance.plain else _rules_of(ticks)
        self.grain = grain_of(ticks)
        self.candidates = candidates_of(ticks, new_rng(run.seed, 0), self.grain, run.stop_reason, detours)
        self.slots = Slots(ticks, rows)

        sample, weights = ticks.setup[:, :_SAMPLED_ROWS], ticks.weight[(ticks.due < NEVER) & (ticks.weight > 0)]
        duration, setup = ticks.processing[:, 1:].min(axis=0).mean(), np.where(sample == BANNED, 0, sample).mean()
        self.step = float(self.grain + duration + _SETUP_SHARE * setup)
        """A typical job's length."""
        self.weight = float(weights.mean()) if weights.size else 1.0
        """A typical job's weight."""
        self.has_setups = bool(sample.any())
        self.dates_decide = bool(weights.size and setup < _SLIGHT_SETUP * duration)
        """Whether due dates, rather than setups, settle the order."""


def _rules_of(ticks: Ticks) -> Rules:
    begins = [span(ticks.windows, machine, 0)[0] for machine in range(ticks.window.size)]
    return Rules(ticks.release.astype(np.float64), ticks.initial, np.array(begins, np.float64))
