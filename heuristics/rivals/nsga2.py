"""pymoo's NSGA-II, given the jitted decoder, NICA's starting heuristics, its crossovers and its moves."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from upmsp.heuristics.archive import BODY, INFEASIBLE
from upmsp.heuristics.construction import populate
from upmsp.heuristics.crossover import cross
from upmsp.heuristics.moves import mutate
from upmsp.heuristics.randomness import fraction
from upmsp.heuristics.workspace import MAX_POPULATION, Search, Workspace, evaluate
from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import kernel
from upmsp.runtime.parameters import settle, switch
from upmsp.runtime.run import Outcome, Run

try:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.crossover import Crossover
    from pymoo.core.mutation import Mutation
    from pymoo.core.population import Population
    from pymoo.core.problem import Problem
    from pymoo.core.termination import NoTermination
except ImportError as error:
    raise InputError('nsga2 needs pymoo: install upmsp with its "nsga2" extra') from error


@dataclass(frozen=True)
class Parameters:
    population: int = 100
    crossover_rate: float = 0.9
    mutation_rate: float = 0.9
    heuristic_start: bool = True

    def __post_init__(self) -> None:
        settle(self, "population", whole, 2, MAX_POPULATION)
        settle(self, "crossover_rate", within, 0, 1)
        settle(self, "mutation_rate", within, 0, 1)
        settle(self, "heuristic_start", switch)


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    nsga2 = Search("nsga2", instance, run)
    solutions = nsga2.blank(parameters.population)
    if populate(nsga2, solutions, heuristics=parameters.heuristic_start):
        strings, objectives = solutions[:, BODY:], _objectives(solutions)
        algorithm = NSGA2(
            pop_size=parameters.population,
            sampling=Population.new(X=strings, F=objectives),
            crossover=_Crossover(nsga2, parameters.crossover_rate),
            mutation=_Mutation(nsga2, parameters.mutation_rate),
        )
        algorithm.setup(Problem(n_var=strings.shape[1], n_obj=2), termination=NoTermination(), seed=run.seed)
        algorithm.tell(algorithm.ask())
        # pymoo gives up where it can breed nothing that is not in the population already.
        while nsga2.goes_on(parameters.population) and (children := algorithm.ask()) is not None:
            children = children[: nsga2.run.evaluations_left]
            solutions = _rows(children.get("X"))
            _evaluate_all(nsga2.work, solutions)
            algorithm.tell(children.set("F", _objectives(solutions)))
    return nsga2.outcome()


class _Crossover(Crossover):  # type: ignore[misc]
    def __init__(self, search: Search, rate: float) -> None:
        super().__init__(n_parents=2, n_offsprings=2, prob=rate)
        self._search = search

    def _do(self, problem: Any, parents: Any, *_: Any, **__: Any) -> Ints:
        children = _rows(parents)
        _cross_all(self._search.work, _rows(parents), children)
        return children[..., BODY:]


class _Mutation(Mutation):  # type: ignore[misc]
    def __init__(self, search: Search, rate: float) -> None:
        super().__init__()
        self._search, self._rate = search, rate

    def _do(self, problem: Any, solutions: Any, *_: Any, **__: Any) -> Ints:
        mutants = _rows(solutions)
        _mutate_all(self._search.work, mutants, self._rate)
        return mutants[..., BODY:]


def _objectives(solutions: Ints) -> Floats:
    """A breach multiplies the objectives, since a float would lose it in their sum."""
    pairs = solutions[:, :BODY]
    return np.where(pairs < INFEASIBLE, pairs, float(INFEASIBLE) * (pairs - INFEASIBLE))


def _rows(strings: Any) -> Ints:
    """pymoo's variables, with room in front for the objectives."""
    rows = np.zeros((*strings.shape[:-1], BODY + strings.shape[-1]), np.int64)
    rows[..., BODY:] = strings
    return rows


@kernel
def _cross_all(work: Workspace, parents: Ints, children: Ints) -> None:
    for mating in range(parents.shape[1]):
        for side in range(2):
            cross(work, parents[side, mating], parents[1 - side, mating], children[side, mating])


@kernel
def _mutate_all(work: Workspace, solutions: Ints, rate: float) -> None:
    for row in range(len(solutions)):
        if fraction(work.rng) < rate:
            mutate(work, solutions[row])


@kernel
def _evaluate_all(work: Workspace, solutions: Ints) -> None:
    for row in range(len(solutions)):
        evaluate(work, solutions[row])
