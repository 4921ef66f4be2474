"""Releases, due dates and deadlines in the Gantt chart: a mark at the edge of the job's row, tied to its bar."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER
from upmsp.instances.timetable import Activity
from upmsp.plots.style import BAR_HEIGHT, GREEN, INK, RED
from upmsp.views.timeline import Timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKS = {"Release": (">", GREEN), "Due": ("v", INK), "Hard deadline": ("D", RED)}
_OFFSET = 0.44  # From the middle of the row.


def draw_marks(ax: Axes, instance: Instance, timeline: Timeline, jobs: list[Activity]) -> list[Any]:
    """Returns the keys for the legend. What lies outside the chart is left out."""
    from matplotlib.collections import LineCollection

    ticks, keys = instance.ticks, []
    for label, (marker, colour) in _MARKS.items():
        is_release = label == "Release"
        side = 1 if is_release else -1
        ties = []
        for job in jobs:
            assert job.job is not None
            row = ticks.release[job.machine - 1] if is_release else ticks.due if label == "Due" else ticks.deadline
            if (
                0 < (time := row.item(job.job)) < NEVER
                and (x := timeline.place(time, not is_release)) <= ax.get_xlim()[1]
            ):
                own = timeline.span(job.start, job.end)[not is_release]
                ties.append([(x, job.machine + side * _OFFSET), (own, job.machine + side * BAR_HEIGHT / 2)])
        if ties:
            ax.add_collection(LineCollection(ties, color=colour, linewidth=0.4, alpha=0.45, zorder=4), autolim=False)
            marks = zip(*(mark for mark, _ in ties), strict=True)
            keys += ax.plot(*marks, marker, color=colour, markersize=3.5, zorder=4.5, label=label, scalex=False)
    return keys
