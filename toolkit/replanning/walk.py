"""Annealing towards fewer jobs away from home, for the ties that take several jobs to move at once.

The walk may pass through schedules that lose in an objective, at a price. Only those that lose nothing are kept.
"""

import math
from typing import NamedTuple

from upmsp.heuristics.randomness import Rng, below, fraction
from upmsp.instances.ticks import CANNOT, Ints, Ticks
from upmsp.replanning.plan import NO_HOME
from upmsp.replanning.rows import ANYWHERE, NO_JOB, Draft, Rows, adopt, try_change
from upmsp.replanning.splitting import UNREACHED
from upmsp.runtime.jit import inline, kernel

_HEAT = 0.2  # In jobs away from home, as all costs are: about one in 150 tries may send one more away for nothing.
_PULL = 0.02  # Towards rows that end sooner and less tardy, which makes room, as a share of the price of a loss.


class Goal(NamedTuple):
    homes: Ints
    makespan: int
    tardiness: int
    time_price: float
    """What a tick past the makespan costs."""
    tardiness_price: float


@kernel
def walk(
    ticks: Ticks, rows: Rows, goal: Goal, record: int, steps: int, rng: Rng, leaving: Draft, joining: Draft
) -> bool:
    """Move and exchange jobs for `steps` of work, or until fewer than `record` are away at no loss: then True."""
    jobs, machines = rows.machine.size - 1, rows.length.size
    away, overrun, tardiness = 0, 0, 0
    for job in range(1, jobs + 1):
        away += _is_away(goal, job, rows.machine[job])
    for machine in range(machines):
        overrun, tardiness = overrun + max(0, rows.end[machine] - goal.makespan), tardiness + rows.tardiness[machine]
    until = leaving.labels.steps[0] + joining.labels.steps[0] + steps
    while not (away < record and overrun == 0 and tardiness <= goal.tardiness):
        leaving.labels.steps[0] += 1
        if leaving.labels.steps[0] + joining.labels.steps[0] >= until:
            return False
        job = 1 + below(rng, jobs)
        source = rows.machine[job]
        target = goal.homes[job] if goal.homes[job] != NO_HOME and below(rng, 2) else below(rng, machines)
        exchanges = target != source and rows.length[target] > 0 and below(rng, 2) == 0
        other = rows.jobs[target, below(rng, rows.length[target])] if exchanges else NO_JOB
        sent = _is_away(goal, job, target) - _is_away(goal, job, source)
        sent += _is_away(goal, other, source) - _is_away(goal, other, target)
        # What the move may cost is drawn first, so that most moves away from home need no timing.
        allowance = -_HEAT * math.log(fraction(rng)) - sent
        if ticks.processing[target, job] == CANNOT or allowance + _loss(goal, overrun, tardiness) < 0:
            continue
        position = ANYWHERE if below(rng, 2) else below(rng, rows.length[target] + 1)
        replaced = job if target == source else other
        end, late = try_change(ticks, rows, target, replaced, job, position, goal.makespan, joining)
        source_end, source_late = rows.end[source], rows.tardiness[source]
        if target != source and end != UNREACHED:
            source_end, source_late = try_change(ticks, rows, source, job, other, ANYWHERE, goal.makespan, leaving)
        if max(end, source_end) == UNREACHED:
            continue
        longer = end + source_end - rows.end[target] - rows.end[source]
        later = late + source_late - rows.tardiness[target] - rows.tardiness[source]
        past = _past(goal, end, source_end) - _past(goal, rows.end[target], rows.end[source])
        cost = _loss(goal, overrun + past, tardiness + later) - _loss(goal, overrun, tardiness)
        if cost + _PULL * (goal.time_price * longer + goal.tardiness_price * later) <= allowance:
            adopt(rows, target, joining)
            if target != source:
                adopt(rows, source, leaving)
            away, overrun, tardiness = away + sent, overrun + past, tardiness + later
    return True


@inline
def _is_away(goal: Goal, job: int, machine: int) -> int:
    return int(goal.homes[job] != NO_HOME and goal.homes[job] != machine)


@inline
def _past(goal: Goal, end: int, other_end: int) -> int:
    return max(0, end - goal.makespan) + max(0, other_end - goal.makespan)


@inline
def _loss(goal: Goal, overrun: int, tardiness: int) -> float:
    return goal.time_price * overrun + goal.tardiness_price * max(0, tardiness - goal.tardiness)
