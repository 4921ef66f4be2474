"""Chooses where each anneal starts, what it aims at and how hot it runs."""

import itertools
import math
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from upmsp.heuristics.annealing.candidates import candidates_of
from upmsp.heuristics.annealing.cooling import Cooling
from upmsp.heuristics.annealing.rows import first_guess, front_of, row_of
from upmsp.heuristics.annealing.task import Task, Terrain
from upmsp.heuristics.archive import MAKESPAN, TARDINESS
from upmsp.heuristics.randomness import new_rng
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER, Ticks

Range = tuple[float, float]

_GOLDEN = (math.sqrt(5) - 1) / 2
_SAMPLED_ROWS = 20


@dataclass(frozen=True)
class Recipe:
    """The tuned settings. The ablation benchmark turns them off one by one."""

    # Temperatures, as the share of moves that go uphill.
    exploring_heat: float = 0.025
    reheat: Range = (0.003, 0.015)
    last_heat: float = 0.001
    # The price of the makespan for each machine, in units of tardiness, from one end of the front to the other.
    exploring_price: Range = (0.05, 2.0)
    reheat_price: Range = (0.1, 10.0)
    load_price: float = 1.0
    """On all work, early or late: a short schedule has room for both objectives."""
    tardiness_end_share: float = 0.25
    """Of the anneals, how many all but ignore the makespan."""
    guided_share: float = 0.7
    reheats: int = 6
    """Rounds of reheats after each exploring round, which together take as long as it does."""
    resplit: bool = True


class Planner:
    """Holds the front as rows, and makes the tasks that may improve it."""

    def __init__(
        self, instance: Instance, start: Sequence[Schedule], seed: int, recipe: Recipe, stop: Callable[[], object]
    ) -> None:
        ticks, self._recipe, self._seed = instance.ticks, recipe, seed
        self._machines, self._draw, self._numbers = instance.machine_count, random.Random(seed), itertools.count(1)
        self._grain = _grain(ticks)
        fastest, setup = ticks.processing[:, 1:].min(axis=0), ticks.setup[:, :_SAMPLED_ROWS].mean()
        self._step = float(self._grain + fastest.mean() + setup / 4)
        self._guided_share = recipe.guided_share * bool(setup)
        # Few jobs freeze while many moves are still accepted, so they need more heat.
        self._boost = min(10.0, max(1.0, 70 / instance.job_count) ** 1.75)
        candidates = candidates_of(ticks, new_rng(seed, 0), self._grain, stop)
        self._terrain = Terrain(ticks, ticks.processing.astype(np.float64), candidates)
        rows = [row_of(schedule) for schedule in start]
        self._fallback = rows[0] if rows else first_guess(ticks)
        self.front = front_of([np.array(rows, np.int64).reshape(-1, self._fallback.size)])

    def task(self, moves: int, *, explore: bool) -> Task:
        recipe, draw, number = self._recipe, self._draw, next(self._numbers)
        # Steps of the golden ratio spread any number of anneals evenly along the front. 0 is its tardiness end.
        place = (0.08 + number * _GOLDEN) % 1
        price = _between(recipe.exploring_price if explore else recipe.reheat_price, place)
        starts = self.front if len(self.front) else [self._fallback]
        start = starts[-1 - int(place * len(starts))]
        # Aiming just under a known makespan finds the points that no weighted sum prefers.
        floor = start[MAKESPAN] - self._grain if not explore and draw.random() < 0.5 else 0
        if len(self.front) and self.front[0, TARDINESS] == 0:
            price, floor = 1.0, 0
        elif place < recipe.tardiness_end_share:
            start, price, floor = starts[-1], 0.002, 0
        boost = self._boost ** draw.uniform(0.4, 1)
        heat = recipe.exploring_heat * boost**0.5 if explore else _between(recipe.reheat, draw.random()) * boost
        cooling = Cooling(
            first_acceptance=heat,
            last_acceptance=min(heat, recipe.last_heat * boost**1.6),
            first_over=max(1.0, (0.5 if explore else 0.3) * self._machines),
            last_over=min(1.0, self._machines / 3),
            makespan_price=price * self._machines,
            floor=float(floor),
            step=self._step,
            guided_share=self._guided_share,
        )
        load_price = recipe.load_price * math.sqrt(min(1.0, price))
        return Task(self._terrain, start, self.front, cooling, load_price, moves, new_rng(self._seed, number))


def _between(ends: Range, share: float) -> float:
    return float(ends[0] * (ends[1] / ends[0]) ** share)


def _grain(ticks: Ticks) -> int:
    """The greatest common divisor of the times. Working in it makes minutes and seconds give the same search."""
    grain = 0
    for times in (ticks.processing, ticks.due, ticks.window, ticks.period, *ticks.setup):
        if grain != 1:
            grain = math.gcd(grain, int(np.gcd.reduce(times[times < np.int64(NEVER)])))
    return grain or 1
