"""The compact MILP in Pyomo, with a function for each family of constraints.

In the formulas, x[j, k] is `arc`, y[j] is `runs` and w[j, k] is `wait`, all within one machine and window.
e[j] is the job's earliest end there, and c[j, k] the setup and processing that the arc stands for.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import pyomo.environ as pyo

from upmsp.models.compact.network import Arc, Network, Visit
from upmsp.models.compact.positions import positions


def build(network: Network) -> Any:
    """The model of least total tardiness over the network's arcs."""
    model = pyo.ConcreteModel("compact")
    _variables(model, network)
    _each_job_once(model, network)
    _one_way_in_and_out(model, network)
    _one_chain_in_a_window(model, network)
    _clock_follows_arcs(model, network)
    _idle_until_the_release(model, network)
    _ends_in_time(model, network)
    _jobs_fit_the_window(model, network)
    _no_instant_cycles(model, network)
    _tardiness(model, network)
    _ends_follow_positions(model, network)
    return model


def _variables(model: Any, network: Network) -> None:
    # The variables are sparse, so each is made in a loop that can be stopped.
    model.arcs = pyo.Set(initialize=network.watched(network.slack), dimen=4)
    model.visits = pyo.Set(initialize=network.watched(network.earliest), dimen=3)
    model.arc = pyo.Var(model.arcs, domain=pyo.Binary, dense=False)
    model.runs = pyo.Var(model.visits, domain=pyo.Binary, dense=False)
    model.wait = pyo.Var(model.arcs, domain=pyo.NonNegativeReals, dense=False)
    if network.waiting:
        model.idle = pyo.Var(list(network.waiting), domain=pyo.NonNegativeReals)


def _each_job_once(model: Any, network: Network) -> None:
    """Σ y[j] = 1 over all machines and windows."""
    places = defaultdict(list)
    for visit in network.watched(network.earliest):
        places[visit[2]].append(model.runs[visit])
    model.placed = pyo.Expression(network.jobs, rule=lambda _, job: sum(places[job]))
    model.each_job_once = pyo.Constraint(network.jobs, rule=lambda _, job: model.placed[job] == 1)


def _one_way_in_and_out(model: Any, network: Network) -> None:
    """Σ_h x[h, j] = y[j] = Σ_k x[j, k]."""
    model.one_way_in, model.one_way_out = pyo.Constraint(model.visits), pyo.Constraint(model.visits)
    for visit in network.watched(network.earliest):
        model.one_way_in[visit] = _taken(model, network.entering[visit]) == model.runs[visit]
        model.one_way_out[visit] = _taken(model, network.leaving[visit]) == model.runs[visit]


def _one_chain_in_a_window(model: Any, network: Network) -> None:
    """Σ_k x[0, k] = used, which is binary."""
    model.used = pyo.Var(list(network.windows), domain=pyo.Binary)
    model.one_chain = pyo.Constraint(list(network.windows))
    for window in network.watched(network.windows):
        model.one_chain[window] = _taken(model, network.leaving[*window, 0]) == model.used[window]


def _clock_follows_arcs(model: Any, network: Network) -> None:
    """Σ_k w[j, k] = Σ_h (w[h, j] + (e[h] + c[h, j] − e[j]) x[h, j]) + idle[j], with e[0] = w[0, j] = 0.

    So the job ends at e[j] + Σ_k w[j, k]. The clock is carried by the arcs in use, and needs no big M.
    A release is part of e[j], so w ≥ 0 makes the machine idle if it is ready sooner.
    """
    model.clock = pyo.Constraint(model.visits)
    for visit in network.watched(network.earliest):
        arriving = model.idle[visit] if visit in network.waiting else 0
        for arc in network.entering[visit]:
            arriving += network.detour(arc) / network.grain * model.arc[arc] + (model.wait[arc] if arc[2] else 0)
        balance = waited(model, network, visit) - arriving
        if not pyo.is_constant(balance):
            model.clock[visit] = balance == 0


def _idle_until_the_release(model: Any, network: Network) -> None:
    """idle[j] ≤ Σ_h max(0, e[j] − e[h] − c[h, j]) x[h, j]: no longer than the machine can be ready before the release.

    Idling longer than needed never lowers the tardiness, so `build` need not forbid it.
    """
    if network.waiting:
        model.idle_limit = pyo.Constraint(list(network.waiting))
    for visit in network.watched(network.waiting):
        early = sum(max(0, -network.detour(arc)) / network.grain * model.arc[arc] for arc in network.entering[visit])
        model.idle_limit[visit] = model.idle[visit] <= early


def _ends_in_time(model: Any, network: Network) -> None:
    """w[j, k] ≤ slack[j, k] x[j, k]. The slack leaves room for the rest of the window and keeps the makespan cap."""
    model.slack = pyo.Param(model.arcs, mutable=True, domain=pyo.Reals)
    model.in_time = pyo.Constraint(model.arcs)
    for arc, slack in network.watched(network.slack.items()):
        if arc[2]:
            model.slack[arc] = slack / network.grain
            model.in_time[arc] = model.wait[arc] <= model.slack[arc] * model.arc[arc]


def _jobs_fit_the_window(model: Any, network: Network) -> None:
    """Σ_j (min_h c[h, j]) y[j] ≤ room × used, where room is the latest that any job can end.

    The clock implies it, but as a knapsack of binaries it lets HiGHS deduce and cut far more.
    """
    model.room = pyo.Param(list(network.windows), mutable=True, domain=pyo.Reals)
    model.jobs_fit = pyo.Constraint(list(network.windows))
    for window in network.watched(network.windows):
        load = sum(
            min(map(network.duration, network.entering[visit]), default=0) / network.grain * model.runs[visit]
            for visit in network.visits(window)
        )
        model.room[window] = network.room(window) / network.grain
        model.jobs_fit[window] = load <= model.room[window] * model.used[window]


def _no_instant_cycles(model: Any, network: Network) -> None:
    """rank[k] ≥ rank[j] + 1 − n (1 − Σ x[j, k]), over the arcs that take next to no time.

    The clock rules out every other cycle.
    """
    instant = defaultdict(list)
    for arc in network.watched(network.slack):
        if arc[2] and arc[3] and network.duration(arc) < network.grain:
            instant[arc[2:]].append(arc)
    count = len(network.jobs)
    model.rank = pyo.Var(network.jobs, bounds=(1, count))
    model.no_instant_cycle = pyo.Constraint(list(instant))
    for (job, following), arcs in network.watched(instant.items()):
        rise = model.rank[following] - model.rank[job]
        model.no_instant_cycle[job, following] = rise >= 1 - count * (1 - _taken(model, arcs))


def _tardiness(model: Any, network: Network) -> None:
    """late[j, k] ≥ w[j, k] + (opening + e[j] − due[j]) x[j, k], and the objective is their weighted sum.

    Each arc has its own `late`, so in the relaxation being early on one cannot make up for being late on another.
    An arc on which the job is always late, or never, needs none.
    """
    model.late = pyo.Var(model.arcs, domain=pyo.NonNegativeReals, dense=False)
    model.lateness = pyo.Constraint(model.arcs)
    shares = defaultdict(list)
    for visit, earliest in network.watched(network.earliest.items()):
        overdue = network.opening(*visit[:2]) + earliest - int(network.instance.ticks.due[visit[2]])
        if overdue >= 0:
            shares[visit[2]].append(waited(model, network, visit) + overdue / network.grain * model.runs[visit])
            continue
        for arc in network.leaving[visit]:
            if overdue + network.slack[arc] > 0:
                model.lateness[arc] = model.late[arc] >= model.wait[arc] + overdue / network.grain * model.arc[arc]
                shares[visit[2]].append(model.late[arc])
    model.tardiness = pyo.Expression(network.jobs, rule=lambda _, job: network.unit * sum(shares[job]))
    model.total_tardiness = pyo.Objective(
        expr=sum(weight * model.tardiness[job] for job, weight in enumerate(network.weights, 1) if weight)
    )


def _ends_follow_positions(model: Any, network: Network) -> None:
    """Σ_j (e[j] y[j] + Σ_k w[j, k]) = Σ q c[j, k] p[j, k, q], where x[j, k] = Σ_q p[j, k, q].

    p says that q jobs come after j, each of which the arc delays, and it flows from q to q − 1. These rows exclude no
    schedule. They stop the relaxation from sending the clock round short cycles. Where the machine may idle, = is ≥.
    """
    model.position = pyo.Var(pyo.Any, domain=pyo.NonNegativeReals, dense=False)
    model.positions = pyo.ConstraintList()
    for window, layers in positions(network):
        copies, balances, delays = defaultdict(list), defaultdict(list), []
        for jobs_after, layer in enumerate(network.watched(layers)):
            for arc in layer:
                position = model.position[*arc, jobs_after]
                copies[arc].append(position)
                balances[arc[2], jobs_after].append(position)
                balances[arc[3], jobs_after - 1].append(-position)
                delays.append(jobs_after * network.duration(arc) / network.grain * position if jobs_after else 0)
        for arc in network.watched(network.windows[window]):
            model.positions.add(model.arc[arc] == sum(copies[arc]))
        for (node, _), terms in balances.items():
            if node:
                model.positions.add(sum(terms) == 0)
        visits = network.visits(window)
        idling = sum(offset(model, network, visit) for visit in visits) - sum(delays)
        model.positions.add(idling >= 0 if any(visit in network.waiting for visit in visits) else idling == 0)


def offset(model: Any, network: Network, visit: Visit) -> Any:
    """How long after the window opens the job ends, or 0 if it does not run there."""
    return network.earliest[visit] / network.grain * model.runs[visit] + waited(model, network, visit)


def _taken(model: Any, arcs: Iterable[Arc]) -> Any:
    return sum(model.arc[arc] for arc in arcs)


def waited(model: Any, network: Network, visit: Visit) -> Any:
    return sum(model.wait[arc] for arc in network.leaving[visit])
