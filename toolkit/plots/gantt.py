"""The Gantt chart."""

from __future__ import annotations

from collections import Counter, defaultdict
from typing import TYPE_CHECKING, Any

from upmsp.instances.display import abbreviations, number, shortened
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, schedule_of
from upmsp.instances.schedule import Schedule, objectives_of
from upmsp.instances.timetable import (
    CLOSING_SETUP,
    DOWNTIME,
    IDLE,
    JOB,
    MAINTENANCE,
    SETUP,
    WAITING,
    Activity,
    activities,
)
from upmsp.plots.gantt_marks import draw_marks
from upmsp.plots.style import (
    BAR_HEIGHT,
    BLUE,
    FAINT,
    INK,
    ORANGE,
    RED,
    SETUP_HEIGHT,
    axes,
    caption,
    key_label,
    legend,
    titled,
)
from upmsp.views.colours import MAX_FAMILIES_IN_A_LEGEND, NO_FAMILY, family_colours
from upmsp.views.figures import figures_of
from upmsp.views.timeline import Timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ON_TIME, _LATE = "On time", "Late (+ by how much)"
_LOOKS: dict[str, dict[str, Any]] = {
    _ON_TIME: {"facecolor": BLUE, "edgecolor": "#00263d", "zorder": 3},
    _LATE: {"facecolor": ORANGE, "edgecolor": "#6b4500", "zorder": 3.1},
    "Setup": {"facecolor": "#a3adb8", "edgecolor": "none", "zorder": 2},
    "Waiting for release": {"facecolor": "white", "edgecolor": "#566370", "linestyle": ":", "zorder": 2},
    "Maintenance": {"facecolor": "#f1f3f5", "edgecolor": "#8793a0", "hatch": "////", "zorder": 2},
    "Downtime": {"facecolor": "#dde1e6", "edgecolor": "#566370", "hatch": "xxxx", "zorder": 2},
    "Idle, with its stops": {"facecolor": "none", "edgecolor": "#8793a0", "hatch": "..", "zorder": 2},
}
_LOOK_OF_KIND = dict(zip((SETUP, WAITING, MAINTENANCE, DOWNTIME, IDLE), list(_LOOKS)[2:], strict=True))
_LOOK_OF_KIND[CLOSING_SETUP] = _LOOK_OF_KIND[SETUP]
# Where the fill tells the family, the outline tells the lateness.
_WITH_FAMILIES: dict[str, dict[str, Any]] = {
    _ON_TIME: {"facecolor": NO_FAMILY},
    _LATE: {"facecolor": NO_FAMILY, "edgecolor": RED, "linewidth": 1.8},
}
_MOST_HATCHED = 500  # More bars than this are too narrow to show a hatching, which is slow to draw.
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
    bars: dict[str, list[Activity]] = defaultdict(list)
    for activity in activities(chosen):
        if timeline.place(activity.start) <= ax.get_xlim()[1]:
            bars[_look_of(activity)].append(activity)
    jobs = bars[_ON_TIME] + bars[_LATE]
    handles = [_draw_bars(ax, instance, timeline, look, bars[look]) for look in _LOOKS if bars[look]]
    _label_jobs(ax, chosen, timeline, jobs)
    handles += [*pauses, *draw_marks(ax, instance, timeline, jobs)]
    handles.append(ax.axvline(timeline.last, color=INK, linestyle="--", linewidth=1, zorder=4, label="Makespan"))
    _frame(ax, instance)
    remark = figures_of(chosen) + (". × marks a job's weight" if "weight" in instance.rules else "")
    caption(ax, titled(objectives_of(chosen), instance.name), time_label, "Machine", [remark])
    handles += _family_keys(instance)
    legend(
        ax,
        handles,
        columns=1 + int(ax.bbox.width / ax.figure.dpi / _LEGEND_INCHES),
        drop=0.6 if instance.calendar else 0.45,
    )
    return ax


def gantt_size(schedule: Schedule) -> tuple[float, float]:
    """Inches that leave room for the names of most jobs."""
    instance = schedule.instance
    busiest = max(Counter(schedule.machine.tolist()).values())
    width = 0.6 * busiest / max(Timeline(instance, schedule.pair[0]).working_share, 0.2)
    row = 0.7 if instance.machine_count <= 6 or instance.job_names else 0.45
    margins = 2.3 + 0.04 * len(_family_keys(instance))
    return min(max(10.0, width), 40.0), min(margins + row * instance.machine_count, 40.0)


def _look_of(activity: Activity) -> str:
    if activity.kind == JOB:
        return _LATE if activity.tardiness else _ON_TIME
    return _LOOK_OF_KIND[activity.kind]


def _draw_bars(ax: Axes, instance: Instance, timeline: Timeline, look: str, bars: list[Activity]) -> Any:
    """Returns the key for the legend."""
    from matplotlib.collections import PolyCollection
    from matplotlib.patches import Patch

    half = (SETUP_HEIGHT if bars[0].kind in (SETUP, CLOSING_SETUP, WAITING) else BAR_HEIGHT) / 2
    outlines = []
    for bar in bars:
        (left, right), top, bottom = timeline.span(bar.start, bar.end), bar.machine - half, bar.machine + half
        outlines.append([(left, top), (left, bottom), (right, bottom), (right, top)])
    style: dict[str, Any] = {"linewidth": 0.5, "label": look, **_LOOKS[look]}
    if len(bars) > _MOST_HATCHED:
        style.pop("hatch", None)
    fills: dict[str, Any] = {}
    if instance.families and look in _WITH_FAMILIES:
        colours, style = family_colours(instance), style | _WITH_FAMILIES[look]
        fills["facecolor"] = [colours.get(instance.families[bar.job - 1] or "", NO_FAMILY) for bar in bars if bar.job]
    ax.add_collection(PolyCollection(outlines, **style | fills), autolim=False)
    return Patch(**style)


def _family_keys(instance: Instance) -> list[Any]:
    from matplotlib.patches import Patch

    colours = family_colours(instance) if len(family_colours(instance)) <= MAX_FAMILIES_IN_A_LEGEND else {}
    return [Patch(fc=colour, ec=INK, linewidth=0.5, label=key_label(name, 20)) for name, colour in colours.items()]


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
