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
"""Seconds that the repair and staying put each get however little time is left, and after Ctrl-C."""
_OTHER_REPAIRS = 5
_STEPS_FOR_A_PAIR_OF_JOBS, _MOST_STEPS = 30_000, 300_000_000  # The second is for the whole front: a few seconds.


def replan(instance: Instance, run: Run, plan: Plan, search: Callable[[Run], Outcome]) -> Outcome:
    layouts, same_times = plan.carried_over(instance), plan.fingerprint == instance.fingerprint
    # The same times take the same schedules, whatever became of the names.
    by_number = [layout for layout in plan.layouts if same_times and layout not in layouts]
    intact = _those_that_hold(instance, [layouts[plan.chosen], *layouts, *by_number])
    run.log.found += intact
    repair = repaired(instance, layouts[plan.chosen], _deadline(run, run.seconds_left / 2, _GRACE))
    start = list(intact)
    if repair and not (same_times and intact):
        start += [repair.schedule(instance), *_other_repairs(instance, run, layouts, plan.chosen)]
    run.log.found += start
    stage = run.stage(seconds=(1 - _SHARE) * run.seconds_left, evaluations=run.evaluation_limit, start=start)
    try:
        outcome = search(stage)
    except KeyboardInterrupt:
        outcome = Outcome(run.log.found, "interrupted")
    # Of equals the first is kept, so an earlier schedule that is not beaten stays as it was.
    front = nondominated([*start, *outcome.schedules])
    nothing_new = same_times and not by_number and set(front) <= set(intact)
    if not nothing_new:
        with contextlib.suppress(KeyboardInterrupt):
            front = _staying_put(run, front, homes_in(layouts[plan.chosen], instance.job_count), repair)
    return dataclasses.replace(outcome, schedules=front)


def _those_that_hold(instance: Instance, layouts: Sequence[Batches]) -> list[Schedule]:
    schedules = []
    for layout in dict.fromkeys(layouts):
        with contextlib.suppress(InputError):
            schedules.append(from_batches(instance, layout))
    return schedules


def _other_repairs(instance: Instance, run: Run, layouts: Sequence[Batches], chosen: int) -> list[Schedule]:
    """Of a few points, from end to end of the front."""
    must_stop = _deadline(run, _SHARE * run.seconds_left, 0)
    spread = {round(k * (len(layouts) - 1) / (_OTHER_REPAIRS - 1)) for k in range(_OTHER_REPAIRS)}
    repairs = (repaired(instance, layouts[k], must_stop) for k in sorted(spread - {chosen}))
    return [rows.schedule(instance) for rows in repairs if rows]


def _staying_put(run: Run, front: Sequence[Schedule], homes: Ints, repair: Rows | None) -> list[Schedule]:
    steps = min(_STEPS_FOR_A_PAIR_OF_JOBS * homes.size**2, _MOST_STEPS // len(front))
    results = []
    for done, schedule in enumerate(front):
        run.report("keeping jobs in place", [schedule.pair])
        must_stop = _deadline(run, run.seconds_left / (len(front) - done), _GRACE / len(front))
        results.append(settled(schedule, homes, repair, steps, must_stop))
    return results


def _deadline(run: Run, seconds: float, at_least: float) -> Callable[[], bool]:
    """A function that tells when so many seconds from now have passed, or Ctrl-C was pressed."""
    stage = run.stage(seconds=seconds)
    return lambda: stage.seconds > at_least and stage.stop_reason() is not None
