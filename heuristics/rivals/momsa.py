"""A reconstruction of MOMSA, multi-objective multi-point simulated annealing, from the general method.

Several points anneal side by side. Each weighs the two objectives differently, and all feed one archive.
"""

import math
from dataclasses import dataclass

from upmsp.heuristics.archive import INFEASIBLE, MAKESPAN, TARDINESS, copy_row
from upmsp.heuristics.construction import populate
from upmsp.heuristics.moves import NEIGHBOURHOODS, apply_neighbourhood, mutate
from upmsp.heuristics.randomness import below, fraction
from upmsp.heuristics.workspace import JOBS_PER_CALL, MAX_POPULATION, Search, Workspace, evaluate, is_spent
from upmsp.instances.checks import whole, within
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import Ints
from upmsp.runtime.jit import inline, kernel
from upmsp.runtime.parameters import settle, switch
from upmsp.runtime.run import Outcome, Run

_MOST_STEPS_PER_CALL = 2_000


@dataclass(frozen=True)
class Parameters:
    points: int = 2
    first_temperature: float = 0.6
    """Temperatures are relative worsenings, times the number of jobs."""
    last_temperature: float = 0.25
    heuristic_start: bool = False
    free_insertion: bool = True
    """Whether a move may take a job to any place. Without that the moves are NICA's own, N1 to N4."""

    def __post_init__(self) -> None:
        settle(self, "points", whole, 1, MAX_POPULATION)
        settle(self, "first_temperature", within, 0, above=True)
        settle(self, "last_temperature", within, 0, self.first_temperature, above=True)
        settle(self, "heuristic_start", switch)
        settle(self, "free_insertion", switch)


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    momsa = Search("momsa", instance, run)
    points = momsa.blank(parameters.points)
    if populate(momsa, points, heuristics=parameters.heuristic_start):
        neighbour = points[0].copy()
        rounds = max(1, min(_MOST_STEPS_PER_CALL, JOBS_PER_CALL // instance.job_count) // parameters.points)
        cooling = parameters.last_temperature / parameters.first_temperature
        while momsa.goes_on(rounds * parameters.points):
            temperature = parameters.first_temperature * cooling ** (momsa.run.share_done or 0.0)
            _anneal(momsa.work, points, neighbour, temperature / instance.job_count, rounds, parameters.free_insertion)
    return momsa.outcome()


@kernel
def _anneal(work: Workspace, points: Ints, neighbour: Ints, temperature: float, rounds: int, insertion: bool) -> None:
    for step in range(rounds * len(points)):
        if is_spent(work):
            return
        row = step % len(points)
        point, weight = points[row], (row + 0.5) / len(points)
        copy_row(point, neighbour)
        if insertion:
            mutate(work, neighbour)
        else:
            apply_neighbourhood(work, neighbour, below(work.rng, NEIGHBOURHOODS))
        evaluate(work, neighbour)
        if worsening(point, neighbour, weight) <= -temperature * math.log(fraction(work.rng)):
            copy_row(neighbour, point)


@inline
def worsening(point: Ints, neighbour: Ints, weight: float) -> float:
    """The relative change in the weighted objectives or, from a point that breaks a rule, in the breach."""
    if point[MAKESPAN] >= INFEASIBLE:
        return float((neighbour[MAKESPAN] - point[MAKESPAN]) / (point[MAKESPAN] - INFEASIBLE))
    # Tardiness is set against at least the makespan, since a ratio to a value near zero would drown all else.
    size = 1 + point[MAKESPAN]
    change = weight * (neighbour[MAKESPAN] - point[MAKESPAN]) / size
    change += (1 - weight) * (neighbour[TARDINESS] - point[TARDINESS]) / (size + point[TARDINESS])
    return float(change)
