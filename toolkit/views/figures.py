"""What a planner weighs beside the two objectives, and what is known of each job besides its times."""

from collections.abc import Iterable
from datetime import date

from upmsp.instances.display import counted, dated, number
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER
from upmsp.instances.units import SECONDS, unit_named
from upmsp.instances.windows import span

Value = str | float | None


def late_jobs(schedule: Schedule) -> int:
    return int((schedule.job_tardiness > 0).sum())


def setup_time(schedule: Schedule) -> float:
    """All setups, closing ones too: in hours where the unit is one that we know, and else in that unit."""
    instance, ticks = schedule.instance, schedule.instance.ticks
    closed = [(i, jobs[-1]) for i, b, jobs in schedule.batches if span(ticks.windows, i, b)[1] < NEVER]
    total = sum(slot.setup_end - slot.setup_start for slot in schedule.slots())
    total += sum(ticks.setup.item(i, job, 0) for i, job in closed)
    time, unit = instance.time(total), unit_named(instance.unit or "")
    return round(time * SECONDS[unit] / SECONDS["hours"], 2) if unit else time


def setup_unit(instance: Instance) -> str:
    return "h" if unit_named(instance.unit or "") else instance.unit or ""


def setup_heading(instance: Instance) -> str:
    return f"setup ({unit})" if (unit := setup_unit(instance)) else "setup"


def figures_of(schedule: Schedule) -> str:
    """Such as "3 late jobs, 12.5 h of setup, ends Thu 2027-01-07 14:00"."""
    instance = schedule.instance
    time, unit = number(setup_time(schedule)), setup_unit(instance)
    setup = f"{time} {unit} of setup" if unit else f"setup time {time}"
    ends = f", ends {dated(instance.calendar.moment(schedule.makespan, end=True))}" if instance.calendar else ""
    return f"{counted(late_jobs(schedule), 'late job')}, {setup}{ends}"


def date_of(instance: Instance) -> str:
    """The date that a printed sheet goes by: the plan's start, or without one today's."""
    return f"from {dated(instance.calendar.start)}" if instance.calendar else f"made {date.today()}"


def job_details(instance: Instance) -> list[tuple[str, tuple[Value, ...]]]:
    """Weights, families and the user's own columns, as far as there are any: a heading, and a value for each job."""
    details: list[tuple[str, tuple[Value, ...]]] = []
    if "weight" in instance.rules:
        details.append(("lateness weight", tuple(instance.weight.tolist())))
    if instance.families:
        details.append(("family", instance.families))
    return [*details, *instance.columns.items()]


def decimals(values: Iterable[object]) -> int:
    """How many decimals a column needs, so that all its numbers can be given as many and line up."""
    numbers = [value for value in values if isinstance(value, float)]
    return next((places for places in range(6) if all(round(value, places) == round(value, 9) for value in numbers)), 6)
