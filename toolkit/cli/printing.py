"""What `solve` prints of a result."""

import sys

from upmsp.cli.terminal import say
from upmsp.instances.display import Listing, counted, number, size_of, visible
from upmsp.instances.gaps import point_gaps
from upmsp.instances.result import Point, Result, run_of, verdict
from upmsp.instances.schedule import job_listing, objectives_of
from upmsp.replanning.plan import Plan
from upmsp.views.figures import figures_of, late_jobs, setup_heading, setup_time

_BRIEF_POINTS, _BRIEF_JOBS, _BRIEF_MOVES = 8, 12, 5
_JOBS_IN_A_PIPE = 40


def print_result(result: Result, title: str, chosen: Point | None, since: Plan | None, everything: bool | None) -> None:
    """With `everything` left open, a terminal gets a screenful, and a pipe the whole front in its four columns."""
    instance = result.instance
    for_script = everything is None and not sys.stdout.isatty()
    shown = range(len(result.front)) if everything or for_script else _some_points(result, chosen)
    say(visible(f"{title}: {size_of(instance)}") + f"\n{run_of(result)}")
    say(str(result) if for_script else f"{_front_listing(result, list(shown), since).text()}\n{verdict(result)}")
    lists_jobs = everything or instance.job_count <= (_JOBS_IN_A_PIPE if for_script else _BRIEF_JOBS)
    if chosen:
        say(f"\nChosen: point {result.front.index(chosen) + 1}, {visible(objectives_of(chosen.schedule))}")
        if lists_jobs:
            say(job_listing(chosen.schedule).text())
        say(f"\n{visible(figures_of(chosen.schedule))}.")
        if len(result.front) > 1 and not chosen.proven and result.bounds:
            say("\n".join(point_gaps(result.bounds, chosen.schedule)))
        if since:
            _print_changes(since, chosen, everything)
    if not lists_jobs or len(shown) < len(result.front):
        say(f"--all lists {counted(len(result.front), 'point')} and {counted(instance.job_count, 'job')}.")
    sys.stdout.flush()


def _some_points(result: Result, chosen: Point | None) -> list[int]:
    """Both ends, the chosen point, and some spread between them."""
    last = len(result.front) - 1
    spread = {round(k * last / (_BRIEF_POINTS - 1)) for k in range(_BRIEF_POINTS)}
    return sorted(spread | {result.front.index(chosen) if chosen else 0})


def _front_listing(result: Result, shown: list[int], since: Plan | None) -> Listing:
    header = ["point", "makespan", "tardiness", "proven", "late jobs", visible(setup_heading(result.instance))]
    rows = []
    for k in shown:
        point = result.front[k]
        figures = (
            late_jobs(point.schedule),
            setup_time(point.schedule),
            *([len(since.changes(point).moved)] if since else []),
        )
        proven = "yes" if point.proven else "no"
        rows.append([str(k + 1), number(point.makespan), number(point.tardiness), proven, *map(number, figures)])
    return Listing([*header, "moved"] if since else header, rows)


def _print_changes(since: Plan, chosen: Point, everything: bool | None) -> None:
    changes = since.changes(chosen)
    which = f"point {since.chosen + 1} of " if len(since.layouts) > 1 else ""
    say(f"Against {which}the earlier plan: {changes}")
    instance = chosen.schedule.instance
    if not instance.job_names and since.fingerprint != instance.fingerprint:
        say("The jobs have no names, and were matched by their numbers.")
    if everything or len(changes.moved) <= _BRIEF_MOVES:
        for job, (earlier, today) in changes.moved.items():
            say(visible(f"  job {job}: from machine {earlier} to {today}"))
