"""New schedules from the windows of old ones: the pattern MILP over just those windows."""

import contextlib
from collections.abc import Sequence

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.run import Run
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.models import highs
from upmsp.models.budget import Budget, Stopped
from upmsp.models.pattern.milp import chosen, pattern_milp
from upmsp.models.pattern.patterns import assembled, places_of, timed
from upmsp.models.pattern.slots import Slots

_MOST_NODES = 200


def recombine(instance: Instance, schedules: Sequence[Schedule], run: Run) -> list[Schedule]:
    """A front at least as good as that of `schedules`. Nodes are limited, so without a time limit it is repeatable."""
    front, budget = nondominated(schedules), Budget.of(run)
    if not front:
        return []
    cap = max(schedule.pair[0] for schedule in schedules)
    slots = Slots(instance, cap)
    patterns, machines = timed(slots, places_of(schedules)), [(i,) for i in range(instance.machine_count)]
    with contextlib.suppress(Stopped):
        while not budget.stop_reason():
            patterns = patterns[patterns.end <= cap]
            model = pattern_milp(slots, patterns, np.ones(len(slots), np.int64))
            ceiling = min((schedule.pair[1] for schedule in front if schedule.pair[0] <= cap), default=np.inf)
            options = {"mip_max_nodes": _MOST_NODES, "objective_bound": ceiling - 0.5}
            if highs.solve(model, budget, options=options).objective is not None:
                front = nondominated([*front, assembled(slots, chosen(model, patterns), machines)])
            if front[0].pair[0] > cap:
                break
            cap = max(schedule.pair[0] for schedule in front if schedule.pair[0] <= cap) - 1
    return front
