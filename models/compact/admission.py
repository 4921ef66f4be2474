"""Whether a schedule meets the constraints that a user added.

Within its tolerances HiGHS can bend a large time by whole ticks. So the schedule's variables are fixed at their exact
values, and HiGHS is left only those of the user.
"""

import contextlib
from collections.abc import Iterator
from typing import Any

from upmsp.instances.schedule import Schedule
from upmsp.models import highs
from upmsp.models.budget import Budget, Stopped
from upmsp.models.compact.chains import arcs_of
from upmsp.models.compact.network import Network

_ROUNDING = 1e-6
"""In the user's unit, of which a tick is at least a thousandth."""
# A binary of the user's that is off by the tolerance lets that share of its big M through.
_OPTIONS = highs.SMALL_MILP | {"mip_feasibility_tolerance": 1e-8}


def allows(model: Any, network: Network, schedule: Schedule, budget: Budget) -> bool:
    """Raises Stopped if a limit is met before that is known."""
    if not arcs_of(schedule) <= network.slack.keys():
        return False
    with contextlib.ExitStack() as undo:
        for variable, value in _values(model, network, schedule):
            budget.check()
            if not _can_take(variable, value):
                return False
            if not variable.fixed:
                undo.callback(variable.unfix)
                variable.fix(value, skip_validation=True)
        if model.positions.active:
            undo.callback(model.positions.activate)
            model.positions.deactivate()
        solution = highs.solve(model, budget, options=_OPTIONS)
    if solution.objective is None and solution.stopped:
        raise Stopped(solution.stopped)
    return solution.objective is not None


def _values(model: Any, network: Network, schedule: Schedule) -> Iterator[tuple[Any, float]]:
    arcs, instance = arcs_of(schedule), network.instance
    slots = {(slot.machine, slot.window, slot.job): slot for slot in schedule.slots()}
    ends = {arc: slots[arc[:3]].end for arc in arcs if arc[2]}
    waits = {arc: end - network.opening(*arc[:2]) - network.earliest[arc[:3]] for arc, end in ends.items()}
    delays = {arc: max(0, end - int(instance.ticks.due[arc[2]])) for arc, end in ends.items()}
    for family, length in ((model.arc, 4), (model.runs, 3), (model.used, 2)):
        chosen = {arc[:length] for arc in arcs}
        yield from ((variable, int(index in chosen)) for index, variable in family.items())
    for family, ticks in ((model.wait, waits), (model.late, delays)):
        yield from ((variable, ticks.get(arc, 0) / network.grain) for arc, variable in family.items())
    for visit in network.waiting:
        arriving = [arc for arc in network.entering[visit] if arc in arcs and arc[2]]
        idle = slots[visit].start - slots[visit].setup_end if arriving else 0
        yield model.idle[visit], idle / network.grain
        yield model.held[visit], int(idle > 0)
    # Fixing the makespan is one way to cap it.
    if not model.makespan.fixed:
        yield model.makespan, schedule.makespan


def _can_take(variable: Any, value: float) -> bool:
    least, most = (variable.value, variable.value) if variable.fixed else variable.bounds
    return (least is None or least - _ROUNDING <= value) and (most is None or value <= most + _ROUNDING)
