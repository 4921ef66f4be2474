"""One step of the sweep on the compact model: the least tardiness over a network.

HiGHS works in floats, so the model is taken as a slight relaxation. Each solution is re-timed in whole ticks, and one
that does not settle the matter is cut off. With times in the hundreds the first solution always settles it.
"""

import contextlib
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import pyomo.environ as pyo

from upmsp.instances.errors import UpmspError
from upmsp.instances.schedule import Schedule
from upmsp.models import highs
from upmsp.models.budget import Budget, Stopped
from upmsp.models.compact.admission import allows
from upmsp.models.compact.chains import arcs_of, causes_of_tardiness, chains_of, overrun, schedule_of
from upmsp.models.compact.network import Arc, Network
from upmsp.models.epsilon import IMPOSSIBLE, Findings

_MARGIN = 1e-3
"""In grains: how far HiGHS's figures are distrusted. Its tolerance of 1e-6 meets coefficients of up to 1,024."""
_RELATIVE_MARGIN = 1e-9
_GRACE_SECONDS = 1.0
_OPTIONS = highs.SMALL_MILP | {"mip_pscost_minreliable": 0, "mip_allow_cut_separation_at_nodes": False}


def settle(model: Any, network: Network, cap: int, findings: Findings, *, extended: bool) -> None:
    """Settle the cap. With no schedule known within it, just look for one, which is far quicker when there is none."""
    start = findings.incumbent(cap)
    with _restricted(model, network, minimise=start is not None):
        while not findings.settled(cap):
            _suggest(model, network, start)
            solution = highs.solve(model, findings.budget, warm_start=bool(start), options=_options(network, start))
            arcs = [] if solution.objective is None else [arc for arc in network.slack if model.arc[arc].value == 1]
            faulty = overrun(network, arcs)
            if arcs and not faulty:
                schedule = schedule_of(network.instance, chains_of(arcs))
                if extended and not admitted(model, network, schedule, findings.budget):
                    faulty = arcs
                else:
                    findings.add(schedule)
            findings.raise_floor(cap, min(_floor(network, solution.bound), findings.ceiling(cap)))
            if findings.settled(cap) or (start is None and findings.incumbent(cap)):
                return
            findings.budget.check()
            if not arcs:
                raise Stopped(solution.stopped) if solution.stopped else UpmspError("HiGHS ended without a verdict")
            banned = faulty or causes_of_tardiness(network, chains_of(arcs))
            model.sweep_step.cuts.add(sum(model.arc[arc] for arc in banned) <= len(banned) - 1)


def admitted(model: Any, network: Network, schedule: Schedule, budget: Budget) -> bool:
    # The solution that HiGHS held when it was stopped gets a moment more, or it would be lost.
    return allows(model, network, schedule, Budget(time_limit=_GRACE_SECONDS) if budget.stop_reason() else budget)


@contextlib.contextmanager
def _restricted(model: Any, network: Network, *, minimise: bool) -> Iterator[None]:
    """For a while, hold the model to a network's arcs, and minimise its tardiness in cost grains, or nothing."""
    with contextlib.ExitStack() as undo:
        model.sweep_step = pyo.Block()
        undo.callback(model.del_component, "sweep_step")
        scale = network.instance.lateness(network.cost_grain)
        model.sweep_step.objective = pyo.Objective(expr=model.total_tardiness.expr / scale if minimise else 0)
        model.sweep_step.cuts = pyo.ConstraintList()
        for part in [model.total_tardiness] if minimise else [model.total_tardiness, model.positions]:
            if part.active:
                undo.callback(part.activate)
                part.deactivate()
        _ban(model, [arc for arc in network.watched(model.arcs) if arc not in network.slack], undo)
        _tighten(model.slack, network.slack, network, undo)
        _tighten(model.room, {window: network.room(window) for window in network.windows}, network, undo)
        yield


def _ban(model: Any, arcs: Sequence[Arc], undo: contextlib.ExitStack) -> None:
    for arc in arcs:
        for variable in [model.arc[arc], model.wait[arc]] if arc[2] else [model.arc[arc]]:
            if variable.fixed or not (variable.lb or 0) <= 0 <= (variable.ub or 0):
                # Fixing it would override the user's own value or bound, which may leave no solution.
                model.sweep_step.cuts.add(variable == 0)
            else:
                undo.callback(variable.unfix)
                variable.fix(0)


def _tighten(limits: Any, ticks: Mapping[Any, int], network: Network, undo: contextlib.ExitStack) -> None:
    before = limits.extract_values_sparse()
    undo.callback(limits.store_values, before)
    leeway = _MARGIN if network.grain > network.step else 0
    for index in network.watched(before.keys() & ticks.keys()):
        limits[index] = ticks[index] / network.grain + leeway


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
                variable.set_value(int(index in chosen), skip_validation=True)


def _options(network: Network, start: Schedule | None) -> dict[str, Any]:
    if start is None:
        return _OPTIONS
    ceiling = start.pair[1] / network.cost_grain
    # Tardiness comes in whole steps, so a gap of less than one is closed.
    gap = 0.8 * network.cost_step / network.cost_grain
    return _OPTIONS | {"objective_bound": ceiling + _margin(ceiling), "mip_abs_gap": gap}


def _floor(network: Network, bound: float) -> int:
    """HiGHS's lower bound as one that can be relied on, in ticks."""
    if math.isinf(bound):
        return IMPOSSIBLE if bound > 0 else 0
    return math.ceil((bound - _margin(bound)) * (network.cost_grain // network.cost_step)) * network.cost_step


def _margin(objective: float) -> float:
    return _MARGIN + _RELATIVE_MARGIN * abs(objective)
