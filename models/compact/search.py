"""One step of the sweep on the compact model: the least tardiness over a network.

HiGHS works in floats, so the model is taken as a slight relaxation. Each solution is re-timed in whole ticks, and one
that does not settle the matter is cut off. With times in the hundreds the first solution always settles it.
"""

import contextlib
import math
from collections.abc import Collection, Iterator
from typing import Any

import pyomo.environ as pyo

from upmsp.instances.errors import UpmspError
from upmsp.instances.schedule import Schedule
from upmsp.models import highs
from upmsp.models.budget import Budget, Stopped
from upmsp.models.compact.chains import arcs_of, causes_of_tardiness, chains_of, overrun, schedule_of
from upmsp.models.compact.network import Arc, Network
from upmsp.models.epsilon import IMPOSSIBLE, Findings

_MARGIN = 1e-3
"""In grains: how far HiGHS's figures are distrusted. Its tolerance of 1e-6 meets coefficients of up to 1,024."""
_RELATIVE_MARGIN = 1e-9
_OPTIONS = highs.SMALL_MILP | {"mip_pscost_minreliable": 0, "mip_allow_cut_separation_at_nodes": False}


def settle(model: Any, network: Network, cap: int, findings: Findings) -> None:
    """Settle the cap. With no schedule known within it, stop at the first, since it allows a smaller network."""
    start = findings.incumbent(cap)
    with _restricted(model, network, network.slack):
        while not findings.settled(cap):
            _suggest(model, network, start)
            solution = highs.solve(model, findings.budget, warm_start=bool(start), options=_options(network, start))
            arcs = [] if solution.objective is None else [arc for arc in network.slack if model.arc[arc].value == 1]
            faulty = overrun(network, arcs)
            if arcs and not faulty:
                findings.add(schedule_of(network.instance, chains_of(arcs)))
            findings.raise_floor(cap, min(_floor(network, solution.bound), findings.ceiling(cap)))
            if findings.settled(cap) or (start is None and findings.incumbent(cap)):
                return
            findings.budget.check()
            if not arcs:
                raise Stopped(solution.stopped) if solution.stopped else UpmspError("HiGHS ended without a verdict")
            banned = faulty or causes_of_tardiness(network, chains_of(arcs))
            model.sweep_step.cuts.add(sum(model.arc[arc] for arc in banned) <= len(banned) - 1)


def allows(model: Any, network: Network, schedule: Schedule, budget: Budget) -> bool:
    """Whether the model has a solution with just this schedule's arcs. If so, its variables now hold it."""
    arcs = arcs_of(schedule)
    if not arcs <= network.slack.keys():
        return False
    with _restricted(model, network, arcs):
        return highs.solve(model, budget, options=_OPTIONS).objective is not None


@contextlib.contextmanager
def _restricted(model: Any, network: Network, allowed: Collection[Arc]) -> Iterator[None]:
    """For a while, hold the model to some of a network's arcs, and count its objective in grains."""
    banned = [arc for arc in network.watched(model.arcs) if arc not in allowed]
    variables = [family[arc] for family in (model.arc, model.wait) for arc in banned if arc in family]
    free = [variable for variable in variables if not variable.fixed]
    slacks = model.slack.extract_values_sparse()
    was_active = model.total_tardiness.active
    try:
        model.sweep_step = pyo.Block()
        model.total_tardiness.deactivate()
        model.sweep_step.objective = pyo.Objective(expr=model.total_tardiness.expr / network.unit)
        model.sweep_step.cuts = pyo.ConstraintList()
        # A user may have fixed an arc that is banned, and then there is no solution.
        for arc in banned:
            if model.arc[arc].fixed:
                model.sweep_step.cuts.add(model.arc[arc] <= 0)
        for variable in free:
            variable.fix(0)
        for arc in slacks.keys() & allowed:
            model.slack[arc] = network.slack[arc] / network.grain + (_MARGIN if network.grain > network.step else 0)
        yield
    finally:
        model.del_component("sweep_step")
        model.slack.store_values(slacks)
        for variable in free:
            variable.unfix()
        if was_active:
            model.total_tardiness.activate()


def _suggest(model: Any, network: Network, start: Schedule | None) -> None:
    """Put a schedule in the binaries as a warm start, and leave the times for HiGHS to work out."""
    for variable in network.watched(model.component_data_objects(pyo.Var)):
        if not variable.fixed:
            variable.value = None
    arcs = arcs_of(start) if start else set()
    for family, length in ((model.arc, 4), (model.runs, 3), (model.used, 2)):
        chosen = {arc[:length] for arc in arcs}
        for index, variable in family.items():
            if not variable.fixed:
                variable.value = int(index in chosen)


def _options(network: Network, start: Schedule | None) -> dict[str, Any]:
    if start is None:
        return _OPTIONS | {"mip_max_improving_sols": 1}
    ceiling = start.pair[1] / network.grain
    # Tardiness comes in whole steps, so a gap of less than one is closed.
    return _OPTIONS | {"objective_bound": ceiling + _margin(ceiling), "mip_abs_gap": 0.8 * network.step / network.grain}


def _floor(network: Network, bound: float) -> int:
    """HiGHS's lower bound as one that can be relied on, in ticks."""
    if math.isinf(bound):
        return IMPOSSIBLE if bound > 0 else 0
    return math.ceil((bound - _margin(bound)) * (network.grain // network.step)) * network.step


def _margin(objective: float) -> float:
    return _MARGIN + _RELATIVE_MARGIN * abs(objective)
