"""The Gantt chart."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from upmsp.instances.display import abbreviations, number, shortened, with_unit
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, schedule_of
from upmsp.instances.schedule import Schedule, objectives_of
from upmsp.instances.timetable import JOB, MAINTENANCE, Activity, activities
from upmsp.plots.style import BAR_HEIGHT, BLUE, FAINT, INK, ORANGE, SETUP_HEIGHT, axes, caption, legend, titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_LOOKS: dict[str, dict[str, Any]] = {
    "On time": {"facecolor": BLUE, "edgecolor": "#00263d", "zorder": 3},
    "Late (+ by how much)": {"facecolor": ORANGE, "edgecolor": "#6b4500", "zorder": 3},
    "Setup": {"facecolor": "#bcc4cc", "edgecolor": "none", "zorder": 2},
    "Maintenance": {"facecolor": "#f1f3f5", "edgecolor": "#8793a0", "hatch": "////", "zorder": 2},
}
_ON_TIME, _LATE, _SETUP, _MAINTENANCE = _LOOKS


def plot_gantt(schedule: Point | Schedule, ax: Axes | None = None) -> Axes:
    """Draw a schedule's jobs, setups, maintenance and lateness on `ax`, or on a new figure of a size to suit."""
    chosen = schedule_of(schedule)
    instance = chosen.instance
    ax = axes(ax, gantt_size(chosen))
    horizon = chosen.pair[0] * 1.03 or instance.scale
    bars: dict[str, list[Activity]] = defaultdict(list)
    for activity in activities(chosen):
        if activity.start < horizon:
            bars[_look_of(activity)].append(activity)
    handles = [_draw_bars(ax, instance, look, bars[look]) for look in _LOOKS if bars[look]]
    _label_jobs(ax, chosen, bars[_ON_TIME] + bars[_LATE])
    handles.append(ax.axvline(chosen.makespan, color=INK, linestyle="--", linewidth=1, zorder=4, label="Makespan"))
    _frame(ax, instance, horizon / instance.scale)
    caption(ax, titled(objectives_of(chosen), instance.name), shortened(with_unit("Time", instance), 50), "Machine")
    legend(ax, handles, columns=len(handles))
    return ax


def gantt_size(schedule: Schedule) -> tuple[float, float]:
    """Inches that leave room for the names of most jobs."""
    instance = schedule.instance
    busiest = max(sum(map(len, windows)) for windows in schedule.machines)
    row = 0.7 if instance.machine_count <= 6 or instance.job_names else 0.45
    return min(max(10.0, 0.6 * busiest), 40.0), min(1.8 + row * instance.machine_count, 40.0)


def _look_of(activity: Activity) -> str:
    if activity.kind == JOB:
        return _LATE if activity.tardiness else _ON_TIME
    return _MAINTENANCE if activity.kind == MAINTENANCE else _SETUP


def _draw_bars(ax: Axes, instance: Instance, look: str, bars: list[Activity]) -> Any:
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    half = (SETUP_HEIGHT if look == _SETUP else BAR_HEIGHT) / 2
    outlines = [
        [
            (instance.time(ticks), bar.machine + side)
            for ticks, side in ((bar.start, -half), (bar.start, half), (bar.end, half), (bar.end, -half))
        ]
        for bar in bars
    ]
    ax.add_collection(PolyCollection(outlines, linewidth=0.5, label=look, **_LOOKS[look]), autolim=False)
    return Patch(linewidth=0.5, label=look, **_LOOKS[look])


def _label_jobs(ax: Axes, schedule: Schedule, jobs: list[Activity]) -> None:
    from upmsp.plots.lettering import BarLabel

    instance, setup_start = schedule.instance, schedule.setup_start
    shorter = abbreviations(instance)
    for job in jobs:
        assert job.job is not None
        remark, colour = (f"+{number(instance.time(job.tardiness))}", "black") if job.tardiness else ("", "white")
        times = setup_start[job.job - 1], instance.time(job.start), instance.time(job.end)
        names = [instance.job_name(job.job), *shorter[job.job - 1]]
        ax.add_artist(BarLabel(times, job.machine, names, remark, colour))


def _frame(ax: Axes, instance: Instance, horizon: float) -> None:
    from upmsp.plots.fonts import plain

    # Past 250 rows, the names of all machines would print over one another.
    rows = range(1, instance.machine_count + 1, 1 + instance.machine_count // 250)
    names = [shortened(instance.machine_name(machine), 24) for machine in rows]
    ax.set_yticks(rows, names, **plain("".join(names)))
    ax.set_ylim(instance.machine_count + 0.55, 0.45)
    ax.set_xlim(0, horizon)
    ax.ticklabel_format(axis="x", style="plain", useOffset=False)
    ax.tick_params(axis="y", length=0)
    ax.grid(axis="x", color=FAINT)
