"""What the model needs only once a user may add constraints to it."""

from collections import defaultdict
from typing import Any

import pyomo.environ as pyo

from upmsp.models.compact.formulation import offset, waited
from upmsp.models.compact.network import Network


def add_terms(model: Any, network: Network) -> None:
    """What further constraints are written in: `assigned`, `completion`, and makespan ≥ completion[j]."""
    places, ends = defaultdict(list), defaultdict(list)
    for visit in network.watched(network.earliest):
        machine, window, job = visit
        opening = network.instance.time(network.opening(machine, window))
        places[machine, job].append(model.runs[visit])
        ends[job].append(opening * model.runs[visit] + network.unit * offset(model, network, visit))
    machines = range(1, network.instance.machine_count + 1)
    model.assigned = pyo.Expression(machines, network.jobs, rule=lambda _, *place: sum(places[place]))
    model.completion = pyo.Expression(network.jobs, rule=lambda _, job: sum(ends[job]))
    model.makespan = pyo.Var(domain=pyo.NonNegativeReals)
    model.ends_by_makespan = pyo.Constraint(network.jobs, rule=lambda _, job: model.completion[job] <= model.makespan)


def idle_only_for_releases(model: Any, network: Network) -> None:
    """idle[j] ≤ (the longest idling) held[j], and Σ_k w[j, k] ≤ (the largest slack) (y[j] − held[j]).

    So a job that the machine waits for starts at its release, even where further constraints would like it later.
    """
    if not network.waiting:
        return
    model.held = pyo.Var(list(network.waiting), domain=pyo.Binary)
    model.idle_if_held = pyo.Constraint(list(network.waiting))
    model.prompt_if_held = pyo.Constraint(list(network.waiting))
    for visit, longest in network.watched(network.waiting.items()):
        slack = max((network.slack[arc] for arc in network.leaving[visit]), default=0)
        free = model.runs[visit] - model.held[visit]
        model.idle_if_held[visit] = model.idle[visit] <= longest / network.grain * model.held[visit]
        model.prompt_if_held[visit] = waited(model, network, visit) <= max(1, slack / network.grain) * free
