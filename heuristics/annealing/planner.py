"""Chooses where each anneal starts, what it aims at and how hot it runs."""

import itertools
import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from upmsp.heuristics.annealing.candidates import Detours
from upmsp.heuristics.annealing.cooling import Cooling
from upmsp.heuristics.annealing.greedy import Guess
from upmsp.heuristics.annealing.rows import front_of, row_of
from upmsp.heuristics.annealing.task import Start, Task
from upmsp.heuristics.annealing.terrain import Terrain
from upmsp.heuristics.archive import MAKESPAN, TARDINESS
from upmsp.heuristics.randomness import new_rng
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.runtime.run import Run

Range = tuple[float, float]

_GOLDEN = (math.sqrt(5) - 1) / 2
# From here, the first four anneals aim at 0.70, 0.32, 0.93 and 0.55 of the way to the front's makespan end.
_FIRST_PLACE = 0.08
# The makespan's price at the tardiness end: just enough to break ties.
_TIE_PRICE = 0.002
# Windows beyond a schedule's last, for each machine. Where windows differ, the next one may be of no use.
_SPARE_WINDOWS = 4
# In moves. With fewer, making the anneals would take longer than running them.
_SHORTEST_CYCLE = 100_000
# Few jobs freeze while many moves are still accepted, so below this many the heat rises, up to tenfold. The powers that
# shape this rise are tuned, not derived.
_MANY_JOBS, _MOST_BOOST = 70, 10.0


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
    aim: Range = (0.0, 1.0)
    """The part of the front to work on. 0 is its tardiness end, and 1 its makespan end."""
    haste: Range = (1.0, 1.0)
    """A factor on the prices of work and makespan. Where many jobs are late, their tardiness drowns those otherwise."""
    tardiness_end_share: float = 0.25
    """Of the anneals, how many all but ignore the makespan."""
    guided_share: float = 0.7
    """Of the moves not drawn by time, how many are drawn by setup."""
    timely_share: float = 0.5
    """Of the moves, how many are drawn by time, where due dates decide the order and setups hardly matter."""
    timely_boost: float = 3.0
    """The least factor on the heat there. Which jobs are late is settled while many smaller moves still go uphill."""
    # Past this many moves × jobs⁴, more cycles do better than longer ones.
    cycle: float = 0.4
    timely_cycle: float = 0.03
    reheats: int = 6
    """Rounds of reheats after each exploring round, which together take as long as it does."""
    resplit: bool = True


class Planner:
    """Holds the front as rows, and makes the tasks that may improve it."""

    def __init__(
        self,
        instance: Instance,
        known: Sequence[Schedule],
        guess: Guess,
        run: Run,
        recipe: Recipe,
        detours: Detours | None = None,
    ) -> None:
        self._recipe, self._seed, self._machines = recipe, run.seed, instance.machine_count
        self._draw, self._numbers = random.Random(run.seed), itertools.count(1)
        self._boost = min(_MOST_BOOST, max(1.0, _MANY_JOBS / instance.job_count) ** 1.75)
        self.front = front_of([np.array([row_of(each) for each in known], np.int64).reshape(-1, guess.row.size)])
        self.terrain = Terrain(instance, [*self.front, guess.row], run, detours)
        cycle = recipe.timely_cycle if self.terrain.dates_decide else recipe.cycle
        self.longest_cycle = max(_SHORTEST_CYCLE, cycle * instance.job_count**4)
        self._spare = 1 if instance.plain else _SPARE_WINDOWS
        # Each job that breaks a rule may need a window of its own.
        self._fallback = Start(guess.row, self._spare + guess.broken)

    def absorb(self, tasks: Sequence[Task]) -> None:
        """Take in what a round has found. Until a schedule is feasible, the next starts from the nearest miss."""
        self.front = front_of([self.front, *(task.front for task in tasks)])
        if not len(self.front) and (misses := [task.standing for task in tasks if task.done]):
            self._fallback = self._fallback._replace(row=min(misses, key=lambda miss: miss[0])[1])

    def task(self, moves: int, *, explore: bool) -> Task:
        recipe, draw, number = self._recipe, self._draw, next(self._numbers)
        # Steps of the golden ratio spread any number of anneals evenly along the front.
        place = float(np.interp((_FIRST_PLACE + number * _GOLDEN) % 1, (0, 1), recipe.aim))
        price = _between(recipe.exploring_price if explore else recipe.reheat_price, place)
        starts = self.front if len(self.front) else [self._fallback.row]
        start = starts[-1 - int(place * len(starts))]
        # Aiming just under a known makespan finds the points that no weighted sum prefers.
        floor = start[MAKESPAN] - self.terrain.grain if not explore and draw.random() < 0.5 else 0
        if len(self.front) and self.front[0, TARDINESS] == 0:
            # No job need be late at the least makespan, so only that is left to improve.
            price, floor = 1.0, 0
        elif place < recipe.tardiness_end_share:
            start, price, floor = starts[-1], _TIE_PRICE, 0
        origin = Start(start, self._spare) if len(self.front) else self._fallback
        return self._task(origin, price, floor, moves, explore=explore, number=number)

    def mending(self, moves: int, cap: int) -> Task:
        """An anneal of the guess itself, aimed at the cap."""
        price = _between(self._recipe.reheat_price, self._draw.random())
        return self._task(self._fallback, price, cap, moves, explore=False, number=next(self._numbers))

    def _task(self, origin: Start, price: float, floor: int, moves: int, *, explore: bool, number: int) -> Task:
        weight = self.terrain.weight * _between(self._recipe.haste, number * _GOLDEN % 1)
        # Work matters less where the makespan does.
        load_price = self._recipe.load_price * math.sqrt(min(1.0, price)) * weight
        cooling = self._cooling(price, weight, floor, explore=explore)
        return Task(self.terrain, origin, self.front, cooling, load_price, moves, new_rng(self._seed, number))

    def _cooling(self, price: float, weight: float, floor: int, *, explore: bool) -> Cooling:
        recipe, terrain, boost = self._recipe, self.terrain, self._boost ** self._draw.uniform(0.4, 1)
        timely_share, least_boost = (recipe.timely_share, recipe.timely_boost) if terrain.dates_decide else (0.0, 1.0)
        heat = recipe.exploring_heat if explore else _between(recipe.reheat, self._draw.random())
        heat *= max(least_boost, boost**0.5 if explore else boost)
        return Cooling(
            first_acceptance=heat,
            last_acceptance=min(heat, recipe.last_heat * boost**1.6),
            # The cap first evens out the load of about half the machines, and at last presses on the longest alone.
            first_over=max(1.0, (0.5 if explore else 0.3) * self._machines),
            last_over=min(1.0, self._machines / 3),
            makespan_price=price * self._machines * weight,
            floor=float(floor),
            step=terrain.step,
            weight=weight,
            guided_share=recipe.guided_share * terrain.has_setups * (1 - timely_share),
            timely_share=timely_share,
        )


def _between(ends: Range, share: float) -> float:
    """That share of the way from one end to the other, on a logarithmic scale."""
    return float(ends[0] * (ends[1] / ends[0]) ** share)
