"""The report: one page that needs nothing but a browser. It draws each schedule itself, which keeps it small."""

from pathlib import Path
from typing import Any

from upmsp.instances.display import abbreviations, number, size_of, visible, with_unit
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike, write_text
from upmsp.instances.result import Point, Result, run_of, standing, verdict
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER, Ticks
from upmsp.instances.timetable import maintenance_count
from upmsp.instances.version import VERSION

PAGE_SUFFIXES = (".html", ".htm")


def write_report(result: Result, path: PathLike, *, chosen: Point | None = None) -> None:
    """Write a self-contained HTML page that shows every point's schedule. It opens at `chosen`, or at the knee."""
    import jinja2

    if not isinstance(result, Result):
        raise InputError(f"a report needs a Result, not {brief(result)}")
    if chosen is not None and chosen not in result.front:
        raise InputError(f"chosen must be a point of the result's front, not {brief(chosen)}")
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    templates.filters |= {"number": number, "visible": visible}
    page = templates.get_template("report.html").render(
        result=result,
        title=result.instance.name or "Schedule",
        size=size_of(result.instance),
        run=run_of(result),
        verdict=verdict(result),
        roles=_roles(result),
        plan=_plan(result, chosen or result.pick()),
        version=VERSION,
    )
    write_text(path, page)


def _roles(result: Result) -> dict[int, str]:
    """What makes a point special, by its place in the front."""
    if len(result.front) == 1:
        return {}
    knee = result.front.index(result.pick("knee"))
    return {knee: "knee", 0: "least makespan", len(result.front) - 1: "least tardiness"}


def _plan(result: Result, chosen: Point) -> dict[str, Any]:
    """What the page's script draws from. Times are in ticks, but for the objectives."""
    instance, ticks = result.instance, result.instance.ticks
    return {
        "scale": instance.scale,
        "unit": visible(instance.unit or ""),
        "axes": [visible(with_unit(label, instance)) for label in ("Makespan", "Total tardiness", "Time")],
        "jobs": [
            {"name": visible(instance.job_name(job)), "shorter": shorter, "due": None if due == NEVER else due}
            for job, (due, shorter) in enumerate(zip(ticks.due[1:].tolist(), abbreviations(instance), strict=True), 1)
        ],
        "machines": [
            {
                "name": visible(instance.machine_name(i + 1)),
                "window": ticks.window.item(i),
                "period": ticks.period.item(i),
            }
            for i in range(instance.machine_count)
        ],
        "points": [
            {
                "makespan": point.makespan,
                "tardiness": point.tardiness,
                "proven": point.proven,
                "standing": standing(point),
                "machines": _machines(point.schedule),
            }
            for point in result.front
        ],
        "chosen": result.front.index(chosen),
    }


def _machines(schedule: Schedule) -> list[dict[str, Any]]:
    return [
        {
            "maintenances": maintenance_count(schedule, i),
            "windows": [_window(schedule.instance.ticks, i, jobs) for jobs in windows],
        }
        for i, windows in enumerate(schedule.machines)
    ]


def _window(ticks: Ticks, i: int, jobs: tuple[int, ...]) -> list[int]:
    """Number, setup and processing time of each job in turn, and last the closing setup."""
    numbers = []
    for previous, job in zip((0, *jobs), jobs, strict=False):
        numbers += [job, ticks.setup.item(i, previous, job), ticks.processing.item(i, job)]
    return [*numbers, ticks.setup.item(i, jobs[-1], 0)] if jobs else []
