"""What the page's script draws from. Times are in ticks, but for the objectives. The script times nothing itself."""

import itertools
import math
from collections.abc import Iterable
from typing import Any

from upmsp.instances import timetable
from upmsp.instances.calendar import WEEKDAYS
from upmsp.instances.display import abbreviations, number, tardiness_name, visible, with_unit
from upmsp.instances.gaps import point_gaps
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, Result, standing
from upmsp.instances.ticks import NEVER
from upmsp.instances.timetable import Activity, activities
from upmsp.replanning.plan import Plan
from upmsp.views.colours import MAX_FAMILIES_IN_A_LEGEND, NO_FAMILY, family_colours
from upmsp.views.figures import Value, decimals, job_details, late_jobs, setup_time, setup_unit
from upmsp.views.open_region import open_region
from upmsp.views.timeline import A_MONDAY, DATE_STEPS, MONTHS, Timeline

_GAP = "gap"  # Between two activities, when a machine does nothing.
_KINDS = (
    timetable.JOB,
    timetable.SETUP,
    timetable.CLOSING_SETUP,
    timetable.WAITING,
    timetable.MAINTENANCE,
    timetable.DOWNTIME,
    timetable.IDLE,
    _GAP,
)


def page_data(result: Result, chosen: Point, since: Plan | None) -> dict[str, Any]:
    instance, times = result.instance, {0}
    points = []
    for k, point in enumerate(result.front):
        entries = list(activities(point.schedule))
        times.update(time for entry in entries for time in (entry.start, entry.end))
        points.append(_point(result, k, since) | {"machines": _machines(instance, entries)})
    jobs, colours = _jobs(instance), family_colours(instance)
    times.update(time for job in jobs for time in (job["due"], job["deadline"], *job["releases"]) if time is not None)
    axes = "Makespan", tardiness_name(instance).capitalize(), "Time"
    return {
        "scale": instance.scale,
        "unit": visible(instance.unit or ""),
        "setupUnit": visible(setup_unit(instance)),
        "axes": [visible(with_unit(label, instance)) for label in axes],
        "kinds": _KINDS,
        "jobs": jobs,
        "details": [
            _detail(heading if heading in instance.columns else heading.capitalize(), values)
            for heading, values in job_details(instance)
        ],
        "coloured": bool(colours),
        "families": [
            [visible(name), colour] for name, colour in colours.items() if len(colours) <= MAX_FAMILIES_IN_A_LEGEND
        ],
        "machines": [visible(instance.machine_name(i + 1)) for i in range(instance.machine_count)],
        "calendar": _calendar(Timeline(instance, result.front[-1].schedule.pair[0]), times),
        "open": [[None if math.isinf(edge) else edge for edge in cell] for cell in open_region(result)],
        "points": points,
        "chosen": result.front.index(chosen),
    }


def _point(result: Result, k: int, since: Plan | None) -> dict[str, Any]:
    point, last = result.front[k], len(result.front) - 1
    roles = {result.front.index(result.pick("knee")): "knee", 0: "least makespan", last: "least tardiness"}
    changes = since.changes(point) if since else None
    return {
        "makespan": point.makespan,
        "tardiness": point.tardiness,
        "proven": point.proven,
        "role": roles.get(k, "") if last else "",
        "standing": standing(point),
        "gaps": [] if point.proven else point_gaps(result.bounds, point.schedule),
        "late": late_jobs(point.schedule),
        "setup": setup_time(point.schedule),
        "changes": changes and f"Against the earlier plan: {changes}",
        "moved": changes and [[visible(job), visible(earlier)] for job, (earlier, _) in changes.moved.items()],
    }


def _machines(instance: Instance, entries: Iterable[Activity]) -> list[list[int]]:
    """For each machine, two numbers for each activity in turn: its job and kind in one, and how long it takes."""
    rows: list[list[int]] = [[] for _ in range(instance.machine_count)]
    for machine, own in itertools.groupby(entries, lambda entry: entry.machine):
        row, clock = rows[machine - 1], 0
        for entry in own:
            if entry.start != clock:
                row += [_KINDS.index(_GAP), entry.start - clock]
            row += [(entry.job or 0) * len(_KINDS) + _KINDS.index(entry.kind), entry.end - entry.start]
            clock = entry.end
    return rows


def _jobs(instance: Instance) -> list[dict[str, Any]]:
    """A job has one release, or one for each machine."""
    ticks, colours = instance.ticks, family_colours(instance)
    jobs = []
    for job, shorter in enumerate(abbreviations(instance), 1):
        releases = ticks.release[:, job].tolist()
        jobs.append(
            {
                "name": visible(instance.job_name(job)),
                "shorter": shorter,
                "due": None if ticks.due[job] == NEVER else ticks.due.item(job),
                "deadline": None if ticks.deadline[job] == NEVER else ticks.deadline.item(job),
                "releases": releases[:1] if len(set(releases)) == 1 else releases,
                "weight": ticks.weight.item(job) / instance.weight_scale,
                "colour": instance.families and colours.get(instance.families[job - 1] or "", NO_FAMILY),
            }
        )
    return jobs


def _detail(heading: str, values: tuple[Value, ...]) -> dict[str, Any]:
    """As text, since the script's numbers would round a long article number."""
    numeric = not any(isinstance(value, str) for value in values)
    places = decimals(values) if numeric else 0

    def text(value: Value) -> str:
        if isinstance(value, str | None):
            return visible(value or "")
        return f"{value:.{places}f}" if places else number(value)

    return {
        "heading": visible(heading),
        "numeric": numeric,
        "values": list(map(text, values)),
    }


def _calendar(timeline: Timeline, times: set[int]) -> dict[str, Any] | None:
    """Each time's place on the axis, and where it differs, its place as an end."""
    if not timeline.calendar:
        return None
    starts, ends = ({time: round(timeline.place(time, end), 6) for time in sorted(times)} for end in (False, True))
    return {
        "first": timeline.first,
        "starts": starts,
        "ends": {time: place for time, place in ends.items() if place != starts[time]},
        "pauses": [[round(edge, 6) for edge in pause] for pause in timeline.pauses],
        "steps": DATE_STEPS,
        "monday": A_MONDAY,
        "weekdays": WEEKDAYS,
        "months": MONTHS,
    }
