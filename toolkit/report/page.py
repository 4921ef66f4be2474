"""The report: one page that needs nothing but a browser. It draws each schedule itself, which keeps it small."""

from pathlib import Path

from upmsp.instances.display import size_of, tardiness_name, visible
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike, write_text
from upmsp.instances.result import Point, Result, run_of, verdict
from upmsp.instances.summary import what_was_read
from upmsp.instances.version import VERSION
from upmsp.replanning.plan import Start, plan_of
from upmsp.report.page_data import page_data
from upmsp.views.figures import date_of

PAGE_SUFFIXES = (".html", ".htm")


def write_report(result: Result, path: PathLike, *, chosen: Point | None = None, since: Start | None = None) -> None:
    """Write a self-contained HTML page that shows every point's schedule. It opens at `chosen`, or at the knee.

    With `since`, the `start` of the solve, it tells which jobs changed machine.
    """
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
    templates.filters["visible"] = visible
    page = templates.get_template("report.html").render(
        title=result.instance.name or "Schedule",
        size=size_of(result.instance),
        run=run_of(result),
        verdict=verdict(result),
        date=date_of(result.instance),
        tardiness=tardiness_name(result.instance).capitalize(),
        read=what_was_read(result.instance),
        plan=page_data(result, chosen or result.pick(), None if since is None else plan_of(since)),
        version=VERSION,
    )
    write_text(path, page)
