"""The pattern MILP in Pyomo, over a given list of patterns."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from upmsp.models.pattern.patterns import Patterns


def pattern_milp(patterns: Patterns, job_count: int, unit: int = 1) -> Any:
    """The model of least cost, in units of that many ticks. `use[p]` says whether pattern p is in the schedule."""
    model = pyo.ConcreteModel("pattern")
    model.use = pyo.Var(range(len(patterns)), domain=pyo.Binary)
    _each_job_once(model, patterns, job_count)
    _each_window_once(model, patterns)
    model.cost = pyo.Objective(expr=_weighted(model, enumerate((patterns.cost / unit).tolist())))
    return model


def add_makespan(model: Any, patterns: Patterns, unit: int = 1) -> None:
    """makespan ≥ Σ end[p] use[p] over the patterns of each slot."""
    model.makespan = pyo.Var(domain=pyo.NonNegativeReals)
    model.ends_in_time = pyo.Constraint(pyo.Any)
    for slot, own in _by_slot(patterns).items():
        model.ends_in_time[slot] = _weighted(model, ((p, patterns.end.item(p) / unit) for p in own)) <= model.makespan


def _each_job_once(model: Any, patterns: Patterns, job_count: int) -> None:
    """Σ use[p] = 1 over the patterns that hold the job."""
    holders: list[list[Any]] = [[] for _ in range(job_count + 1)]
    for use, jobs in zip(model.use.values(), patterns.sequences(), strict=True):
        for job in jobs:
            holders[job].append(use)
    # A job that no pattern holds needs a row all the same, and Pyomo refuses one without a variable.
    model.nothing = pyo.Var(bounds=(0, 0))
    model.job_once = pyo.Constraint(
        range(1, job_count + 1), rule=lambda _, job: pyo.quicksum(holders[job] or [model.nothing]) == 1
    )


def _each_window_once(model: Any, patterns: Patterns) -> None:
    """Σ use[p] ≤ 1 over the patterns of a slot."""
    model.window_once = pyo.Constraint(pyo.Any)
    for slot, own in _by_slot(patterns).items():
        model.window_once[slot] = pyo.quicksum(model.use[p] for p in own) <= 1


def _by_slot(patterns: Patterns) -> dict[int, list[int]]:
    groups = defaultdict(list)
    for p, slot in enumerate(patterns.slot.tolist()):
        groups[slot].append(p)
    return groups


def _weighted(model: Any, terms: Iterable[tuple[int, float]]) -> Any:
    return pyo.quicksum(weight * model.use[p] for p, weight in terms if weight)
