"""How far schedules may be from the best, in plain words."""

from collections.abc import Sequence

from upmsp.instances.bounds import Bounds
from upmsp.instances.display import number
from upmsp.instances.schedule import Schedule


def gap(bound: float, found: float) -> float:
    """The share of `found` that might still be saved."""
    return max(0.0, (found - bound) / found) if found else 0.0


def makespan_gap(bound: float, found: float, subject: str = "this one") -> str:
    """Such as "No schedule ends before 141; this one ends at 147 (gap 4.1%)." """
    if bound >= found:
        return f"No schedule ends before {number(found)}, when {subject} does."
    return f"No schedule ends before {number(bound)}; {subject} ends at {number(found)} {_share(bound, found)}."


def tardiness_gap(
    bound: float, found: float, subject: str = "this one", cap: float | None = None, name: str = "tardiness"
) -> str:
    """The same for the tardiness, among the schedules that end by `cap`."""
    rivals = "schedule" if cap is None else f"schedule that ends by {number(cap)}"
    if bound >= found:
        return f"No {rivals} has less {name} than {subject}, at {number(found)}."
    if not bound:
        return f"A {rivals} with no {name} is not ruled out; {subject} has {number(found)}."
    return f"No {rivals} has a {name} under {number(bound)}; {subject} has {number(found)} {_share(bound, found)}."


def point_gaps(bounds: Bounds | None, schedule: Schedule) -> list[str]:
    """A sentence on each objective of one schedule, or none without bounds."""
    if bounds is None:
        return []
    cap = schedule.makespan
    return [makespan_gap(bounds.makespan, cap), *_if_late(bounds.tardiness_within(cap), schedule, "this one", cap)]


def front_gaps(bounds: Bounds | None, front: Sequence[Schedule]) -> list[str]:
    """A sentence on each end of a front, or none without bounds."""
    if bounds is None:
        return []
    first, last = ("this one", "this one") if len(front) == 1 else ("point 1", f"point {len(front)}")
    return [makespan_gap(bounds.makespan, front[0].makespan, first), *_if_late(bounds.tardiness, front[-1], last)]


def _if_late(bound: float, schedule: Schedule, subject: str, cap: float | None = None) -> list[str]:
    name = "weighted tardiness" if "weight" in schedule.instance.rules else "tardiness"
    return [tardiness_gap(bound, schedule.tardiness, subject, cap, name)] if schedule.tardiness else []


def _share(bound: float, found: float) -> str:
    share = gap(bound, found)
    return "(gap under 0.1%)" if share < 0.001 else f"(gap {share:.1%})"
