"""Improves a front by rounds of anneals: long, hot ones that explore, then short reheats of the best so far."""

import itertools
import math
import random
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, wait

import numpy as np

from upmsp.heuristics.annealing.candidates import candidates_of
from upmsp.heuristics.annealing.cooling import Cooling
from upmsp.heuristics.annealing.rows import first_guess, front_of, row_of, schedule_of
from upmsp.heuristics.annealing.splitting import resplit
from upmsp.heuristics.annealing.task import Task, Terrain
from upmsp.heuristics.archive import MAKESPAN, TARDINESS, pairs_of
from upmsp.heuristics.randomness import new_rng
from upmsp.instances.instance import Instance
from upmsp.instances.run import Run
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import CANNOT, NEVER, Ints, Ticks

T = dict(
    K=8,
    hot=0.04,
    cold=0.001,
    guided=0.7,
    w0=0.05,
    w1=2.0,
    r0=0.1,
    r1=10.0,
    load=1.0,
    lexp=0.5,
    rh0=0.004,
    rh1=0.03,
    rounds=6,
    explore=0.5,
    sat=40,
    k0=0.5,
    k1=1.0,
    rk0=0.3,
)
# Without a time limit the number of anneals in a round is fixed, so that the front does not depend on the cores.
_LANES = 4
_GOLDEN = (math.sqrt(5) - 1) / 2


def improve(instance: Instance, run: Run) -> list[Schedule]:
    """The front that annealing reaches from `run.start`, which may be empty, when the run's budget is spent."""
    planner = _Planner(instance, run)
    lanes = _LANES if run.time_limit is None else run.workers
    shares = [T["explore"], *[(1 - T["explore"]) / T["rounds"]] * T["rounds"]]
    # Past this length, more anneals do better than longer ones.
    longest_cycle = max(100_000, T["sat"] * 2 * instance.job_count**3)
    with ThreadPoolExecutor(min(lanes, run.workers)) as pool:
        for number, share in itertools.cycle(enumerate(shares)):
            if run.stop_reason():
                break
            if number == 0:
                cycle_moves, cycle_seconds = min(longest_cycle, run.evaluations_left / lanes), run.seconds_left
            tasks, left = [], run.evaluations_left
            while left and len(tasks) < lanes:
                moves = min(left, math.ceil(share * cycle_moves))
                tasks.append(planner.task(moves, explore=number == 0))
                left -= moves
            seconds = min(share * cycle_seconds, run.seconds_left)
            running = [pool.submit(task.finish, run, seconds) for task in tasks]
            while wait(running, timeout=0.05).not_done:
                run.report("nica-plus", [pair for task in tasks for pair in task.pairs])
            for task, future in zip(tasks, running, strict=True):
                future.result()
                run.count(task.done)
            planner.front = front_of([planner.front, *(task.front for task in tasks)])
            run.report("nica-plus", pairs_of(planner.front))
    return [resplit(schedule_of(instance, row)) for row in planner.front]


class _Planner:
    """Holds the front, and chooses where each anneal starts and what it aims at."""

    def __init__(self, instance: Instance, run: Run) -> None:
        ticks = instance.ticks
        self._machines, self._seed, self._draw = instance.machine_count, run.seed, random.Random(run.seed)
        self._grain = _grain(ticks)
        self._step = self._grain + float(ticks.processing[:, 1:].min(axis=0).mean() + ticks.setup[:, :20].mean() / 4)
        candidates = candidates_of(ticks, new_rng(run.seed), T["K"], self._grain)
        self._terrain = Terrain(ticks, ticks.processing.astype(np.float64), candidates)
        self._numbers = itertools.count()
        self._explored = itertools.count()
        rows = [row_of(resplit(schedule)) for schedule in run.start]
        self._fallback = rows[0] if rows else first_guess(ticks)
        self.front = front_of([np.array(rows, np.int64).reshape(-1, self._fallback.size)])

    def task(self, moves: int, *, explore: bool) -> Task:
        number, draw = next(self._numbers), self._draw
        # Steps of the golden ratio spread any number of anneals evenly along the front. 0 is its tardiness end.
        place = (0.7 + number * _GOLDEN) % 1
        start = self.front[int((1 - place) * len(self.front))] if len(self.front) else self._fallback
        if explore:
            heat, price, floor, over = T["hot"], _between(T["w0"], T["w1"], place), 0.0, T["k0"]
        else:
            heat, price, over = _between(T["rh0"], T["rh1"], draw.random()), _between(T["r0"], T["r1"], place), T["rk0"]
            floor = float(start[MAKESPAN] - self._grain) if draw.random() < T.get("fl", 0.5) else 0.0
        if len(self.front) and self.front[0, TARDINESS] == 0:
            price, floor = 1.0, 0.0
        cooling = Cooling(
            heat,
            T["cold"],
            max(T["k1"], over * self._machines),
            T["k1"] * min(1.0, self._machines / 3),
            price * self._machines,
            floor,
            self._step,
            T["guided"],
        )
        load = T["load"] * min(1.0, price) ** T["lexp"]
        return Task(self._terrain, start, self.front, cooling, load, moves, new_rng(self._seed, number + 1))


def _between(low: float, high: float, share: float) -> float:
    return float(low * (high / low) ** share)


def _grain(ticks: Ticks) -> int:
    """The greatest common divisor of the times. Working in it makes minutes and seconds give the same search."""
    grain = 0
    for times in (ticks.processing, ticks.due, ticks.window, ticks.period, *ticks.setup):
        if grain != 1:
            grain = math.gcd(grain, int(np.gcd.reduce(times[times.astype(np.int64) < NEVER])))
    return grain or 1
