"""A solve that starts from an earlier plan: repair, search, and then let jobs stay put."""

import contextlib
import dataclasses
from collections.abc import Callable, Sequence

from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_batches, nondominated
from upmsp.instances.ticks import Ints
from upmsp.replanning.plan import Batches, Plan, homes_in
from upmsp.replanning.repair import repaired
from upmsp.replanning.rows import Rows
from upmsp.replanning.staying import settled
from upmsp.runtime.run import Outcome, Run

_SHARE = 0.1
"""Of a time limit, the most for repairing the other points before the search, and for staying put after it."""
_GRACE = 0.25
"""Seconds that staying put gets even when the search has overrun its limit or was interrupted."""
_OTHER_REPAIRS = 6
_STEPS_FOR_A_PAIR_OF_JOBS, _MOST_STEPS = 30_000, 300_000_000  # The second is for the whole front: a few seconds.


def replan(instance: Instance, run: Run, plan: Plan, search: Callable[[Run], Outcome]) -> Outcome:
    layouts, same_times = plan.carried_over(instance), plan.fingerprint == instance.fingerprint
    # The same times take the same schedules, whatever became of the names.
    by_number = [layout for layout in plan.layouts if same_times and layout not in layouts]
    intact = _those_that_hold(instance, [layouts[plan.chosen], *layouts, *by_number])
    run.log.found += intact
    repair = repaired(instance, layouts[plan.chosen], run.log.interrupt.is_set)
    start = intact if same_times and intact else [*intact, *_repairs(instance, run, repair, layouts)]
    run.log.found += start
    try:
        outcome = search(
            run.stage(seconds=(1 - _SHARE) * run.seconds_left, evaluations=run.evaluation_limit, start=start)
        )
    except KeyboardInterrupt:
        outcome = Outcome(run.log.found, "interrupted")
    # Of equals the first is kept, so an earlier schedule that is not beaten stays as it was.
    front = nondominated([*start, *outcome.schedules])
    if not (same_times and set(front) <= set(intact) and not by_number):
        with contextlib.suppress(KeyboardInterrupt):
            front = _staying_put(run, front, homes_in(layouts[plan.chosen], instance.job_count), repair)
    return dataclasses.replace(outcome, schedules=front)


def _those_that_hold(instance: Instance, layouts: Sequence[Batches]) -> list[Schedule]:
    schedules = []
    for layout in dict.fromkeys(layouts):
        with contextlib.suppress(InputError):
            schedules.append(from_batches(instance, layout))
    return schedules


def _repairs(instance: Instance, run: Run, chosen: Rows | None, layouts: Sequence[Batches]) -> list[Schedule]:
    """The chosen point's repair, and those of a few more, from end to end of the front."""
    stage, last = run.stage(seconds=_SHARE * run.seconds_left), len(layouts) - 1
    spread = sorted({round(k * last / (_OTHER_REPAIRS - 1)) for k in range(_OTHER_REPAIRS)}) if last else []
    repairs = [chosen, *(repaired(instance, layouts[k], stage.stop_reason) for k in spread)]
    return [rows.schedule(instance) for rows in repairs if rows]


def _staying_put(run: Run, front: Sequence[Schedule], homes: Ints, repair: Rows | None) -> list[Schedule]:
    def settle(done: int, schedule: Schedule) -> Schedule:
        run.report("keeping jobs in place", [schedule.pair])
        stage = run.stage(seconds=run.seconds_left / (len(front) - done))
        steps = min(_STEPS_FOR_A_PAIR_OF_JOBS * homes.size**2, _MOST_STEPS // len(front))
        return settled(
            schedule, homes, repair, steps, lambda: stage.seconds > _GRACE / len(front) and stage.stop_reason()
        )

    return [settle(done, schedule) for done, schedule in enumerate(front)]
