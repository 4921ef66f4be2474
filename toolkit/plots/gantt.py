"""The Gantt chart."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING

from upmsp.instances.display import abbreviations, number, shortened
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, schedule_of
from upmsp.instances.schedule import Schedule, objectives_of
from upmsp.instances.timetable import JOB, Activity, activities
from upmsp.plots.gantt_bars import draw_bars, family_keys
from upmsp.plots.gantt_marks import draw_marks
from upmsp.plots.style import FAINT, INK, axes, caption, legend, titled
from upmsp.views.figures import figures_of
from upmsp.views.timeline import Timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LEGEND_INCHES = 1.65


def plot_gantt(schedule: Point | Schedule, ax: Axes | None = None) -> Axes:
    """Draw a schedule's jobs, setups, stops and lateness on `ax`, or on a new figure of a size to suit.

    With a calendar, x is in Matplotlib's days since 1970, and pauses are shaded.
    """
    from upmsp.plots.time_axis import draw_time_axis

    chosen = schedule_of(schedule)
    instance, timeline = chosen.instance, Timeline(chosen.instance, chosen.pair[0])
    ax = axes(ax, gantt_size(chosen))
    time_label, pauses = draw_time_axis(ax, instance, timeline)
    entries = [entry for entry in activities(chosen) if timeline.place(entry.start) <= ax.get_xlim()[1]]
    jobs = [entry for entry in entries if entry.kind == JOB]
    handles = draw_bars(ax, instance, timeline, entries)
    _label_jobs(ax, chosen, timeline, jobs)
    handles += [*pauses, *draw_marks(ax, instance, timeline, jobs)]
    handles.append(ax.axvline(timeline.last, color=INK, linestyle="--", linewidth=1, zorder=4, label="Makespan"))
    _frame(ax, instance)
    remark = figures_of(chosen) + (". × marks a job's weight" if "weight" in instance.rules else "")
    caption(ax, titled(objectives_of(chosen), instance.name), time_label, "Machine", [remark])
    handles += family_keys(instance)
    columns = 1 + int(ax.bbox.width / ax.figure.dpi / _LEGEND_INCHES)
    legend(ax, handles, columns, drop=0.6 if instance.calendar else 0.45)
    return ax


def gantt_size(schedule: Schedule) -> tuple[float, float]:
    """Inches that leave room for the names of most jobs."""
    instance = schedule.instance
    busiest = max(Counter(schedule.machine.tolist()).values())
    width = 0.6 * busiest / max(Timeline(instance, schedule.pair[0]).working_share, 0.2)
    row = 0.7 if instance.machine_count <= 6 or instance.job_names else 0.45
    margins = 2.3 + 0.04 * len(family_keys(instance))
    return min(max(10.0, width), 40.0), min(margins + row * instance.machine_count, 40.0)


def _label_jobs(ax: Axes, schedule: Schedule, timeline: Timeline, jobs: list[Activity]) -> None:
    from upmsp.plots.lettering import BarLabel

    instance, slots = schedule.instance, {slot.job: slot for slot in schedule.slots()}
    shorter = abbreviations(instance)
    for job in jobs:
        assert job.job is not None
        remarks = [f"+{number(instance.time(job.tardiness))}"] if job.tardiness else []
        remarks += [f"×{number(job.weight)}"] if job.weight != 1 else []
        whole = timeline.span(job.start, job.end)
        left, right = timeline.longest_at_work(*whole)
        setup = timeline.place(slots[job.job].setup_start) if left == whole[0] else left
        names = [instance.job_name(job.job), *shorter[job.job - 1]]
        colour = "black" if job.tardiness or instance.families else "white"
        ax.add_artist(BarLabel((setup, left, right), job.machine, names, " ".join(remarks), colour))


def _frame(ax: Axes, instance: Instance) -> None:
    from upmsp.plots.fonts import plain

    # Past 250 rows, the names of all machines would print over one another.
    rows = range(1, instance.machine_count + 1, 1 + instance.machine_count // 250)
    names = [shortened(instance.machine_name(machine), 24) for machine in rows]
    ax.set_yticks(rows, names, **plain("".join(names)))
    ax.set_ylim(instance.machine_count + 0.55, 0.45)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=FAINT)
