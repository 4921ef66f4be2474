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


def tardiness_gap(bound: float, found: float, subject: str = "this one", cap: float | None = None) -> str:
    """The same for the tardiness, among the schedules that end by `cap`."""
    rivals = "schedule" if cap is None else f"schedule that ends by {number(cap)}"
    if bound >= found:
        return f"No {rivals} has less tardiness than {subject}, at {number(found)}."
    if not bound:
        return f"A {rivals} with no tardiness is not ruled out; {subject} has {number(found)}."
    return f"No {rivals} has a tardiness under {number(bound)}; {subject} has {number(found)} {_share(bound, found)}."


def point_gaps(bounds: Bounds | None, schedule: Schedule) -> list[str]:
    """A sentence on each objective of one schedule, or none without bounds."""
    if bounds is None:
        return []
    makespan = schedule.makespan
    tardiness = tardiness_gap(bounds.tardiness_within(makespan), schedule.tardiness, cap=makespan)
    return [makespan_gap(bounds.makespan, makespan), *([tardiness] if schedule.tardiness else [])]


def front_gaps(bounds: Bounds | None, front: Sequence[Schedule]) -> list[str]:
    """A sentence on each end of a front, or none without bounds."""
    if bounds is None:
        return []
    first, last = ("this one", "this one") if len(front) == 1 else ("point 1", f"point {len(front)}")
    tardiness = tardiness_gap(bounds.tardiness, front[-1].tardiness, last)
    return [makespan_gap(bounds.makespan, front[0].makespan, first), *([tardiness] if front[-1].tardiness else [])]


def _share(bound: float, found: float) -> str:
    share = gap(bound, found)
    return "(gap under 0.1%)" if share < 0.001 else f"(gap {share:.1%})"
