"""Releases, due dates and deadlines in the Gantt chart: a mark at the edge of the job's row, tied to its bar."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER
from upmsp.instances.timetable import Activity
from upmsp.plots.style import BAR_HEIGHT, GREEN, INK, RED
from upmsp.views.timeline import Timeline

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MARKS = (("Release", ">", GREEN, False), ("Due", "v", INK, True), ("Hard deadline", "D", RED, True))
"""Label, marker, colour, and whether it is of the job's end, above the bar, or of its start, below it."""
_OFFSET = 0.44  # From the middle of the row.


def draw_marks(ax: Axes, instance: Instance, timeline: Timeline, jobs: list[Activity]) -> list[Any]:
    """Returns the keys for the legend. What lies outside the chart is left out."""
    from matplotlib.collections import LineCollection

    ticks, keys = instance.ticks, []
    times = ticks.release, *(np.broadcast_to(row, ticks.release.shape) for row in (ticks.due, ticks.deadline))
    for (label, marker, colour, of_end), by_machine in zip(_MARKS, times, strict=True):
        side, ties = -1 if of_end else 1, []
        for job in jobs:
            time = by_machine.item(job.machine - 1, job.job or 0)
            if 0 < time < NEVER and (x := timeline.place(time, of_end)) <= ax.get_xlim()[1]:
                own = timeline.span(job.start, job.end)[of_end]
                ties.append([(x, job.machine + side * _OFFSET), (own, job.machine + side * BAR_HEIGHT / 2)])
        if ties:
            ax.add_collection(LineCollection(ties, color=colour, linewidth=0.4, alpha=0.45, zorder=4), autolim=False)
            marks = zip(*(mark for mark, _ in ties), strict=True)
            keys += ax.plot(*marks, marker, color=colour, markersize=3.5, zorder=4.5, label=label, scalex=False)
    return keys
