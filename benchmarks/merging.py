"""Merges results of one instance: the best schedules, the highest bounds, and all that they prove together."""

import itertools
from collections.abc import Sequence

from upmsp import Bounds, Point, Result, Schedule
from upmsp.instances.schedule import nondominated
from upmsp.models.bounds import quick_bounds


class ContradictionError(Exception):
    """A schedule beats a proof or a bound, so one of the results is wrong."""


def merged(results: Sequence[Result]) -> Result:
    """Without certificates. The instance's times must be whole numbers."""
    instance = results[0].instance
    front = nondominated(point.schedule for result in results for point in result.front)
    bounds = _highest([Bounds(*quick_bounds(instance)), *(result.bounds for result in results if result.bounds)])
    _require_consistent(results, front, bounds)
    proven = {point.schedule.pair for result in results for point in result.front if point.proven}
    complete = any(result.complete for result in results) or _is_closed(front, bounds)
    points = tuple(Point(each, complete or each.pair in proven or _is_cornered(each, bounds)) for each in front)
    if complete:
        steps = tuple((after.makespan - 1, before.tardiness) for before, after in itertools.pairwise(front))
        bounds = Bounds(front[0].makespan, front[-1].tardiness, steps)
    return Result(instance, points, "reference", complete=complete, bounds=bounds)


def _highest(all_bounds: Sequence[Bounds]) -> Bounds:
    makespan, tardiness = max(each.makespan for each in all_bounds), max(each.tardiness for each in all_bounds)
    steps: list[tuple[float, float]] = []
    for cap, bound in sorted({step for each in all_bounds for step in each.under_cap}, reverse=True):
        if cap >= makespan and bound > (steps[-1][1] if steps else tardiness):
            steps.append((cap, bound))
    return Bounds(makespan, tardiness, tuple(reversed(steps)))


def _require_consistent(results: Sequence[Result], front: Sequence[Schedule], bounds: Bounds) -> None:
    pairs = {schedule.pair for schedule in front}
    for result in results:
        proven = {point.schedule.pair for point in result.front if point.proven or result.complete}
        if wrong := (proven ^ pairs if result.complete else proven - pairs):
            raise ContradictionError(f"the proof of {result.algorithm} is at odds with the others at {min(wrong)}")
    for makespan, tardiness in pairs:
        if makespan < bounds.makespan or tardiness < bounds.tardiness_within(makespan):
            raise ContradictionError(f"the schedule {makespan, tardiness} is below a bound")


def _least(bounds: Bounds, cap: float) -> float:
    return bounds.tardiness_within(cap) if cap >= bounds.makespan else float("inf")


def _is_cornered(schedule: Schedule, bounds: Bounds) -> bool:
    """Nothing as short has less tardiness, and all that is shorter has more."""
    return _least(bounds, schedule.makespan) == schedule.tardiness < _least(bounds, schedule.makespan - 1)


def _is_closed(front: Sequence[Schedule], bounds: Bounds) -> bool:
    """The bounds leave no room before, between or after the points."""
    between = all(_least(bounds, after.makespan - 1) == before.tardiness for before, after in itertools.pairwise(front))
    return between and (bounds.makespan, bounds.tardiness) == (front[0].makespan, front[-1].tardiness)
