"""The Gantt chart's time axis: numbers, or dates with their weekdays and the pauses shaded."""

import math
from collections.abc import Sequence
from datetime import time
from typing import Any

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch
from matplotlib.ticker import Formatter, Locator

from upmsp.instances.calendar import WEEKDAYS
from upmsp.instances.display import dated, shortened, with_unit
from upmsp.instances.instance import Instance
from upmsp.views.figures import date_of
from upmsp.views.timeline import A_MONDAY, DATE_STEPS, MONTHS, Timeline, moment_at

_MARGIN = 0.02
_INCHES_FOR_A_DATE = 0.55
_DAYS_WITHOUT_YEARS = 300
# Over the bars, which show through faintly, since their work goes on after the pause.
_PAUSE: dict[str, Any] = {"facecolor": "#e9ecef", "alpha": 0.85, "linewidth": 0, "zorder": 3.5, "label": "Pause"}


def draw_time_axis(ax: Axes, instance: Instance, timeline: Timeline) -> tuple[str, list[Any]]:
    """Returns the axis's label, and the key to the pauses if there are any."""
    ax.set_xlim(timeline.first, timeline.first + ((timeline.last - timeline.first) * (1 + _MARGIN) or 1))
    if not timeline.calendar:
        ax.ticklabel_format(axis="x", style="plain", useOffset=False)
        return shortened(with_unit("Time", instance), 50), []
    ax.xaxis.set_major_locator(_DateLocator())
    ax.xaxis.set_major_formatter(_DateFormatter())
    bands = [[(left, 0), (left, 1), (right, 1), (right, 0)] for left, right in timeline.pauses]
    ax.add_collection(PolyCollection(bands, transform=ax.get_xaxis_transform(), **_PAUSE), autolim=False)
    return f"Plan {date_of(instance)}", [Patch(**_PAUSE)] if bands else []


class _DateLocator(Locator):
    """Whole hours, midnights or Mondays. Matplotlib's own would tick on days of the month, whatever their weekday."""

    def __call__(self) -> list[float]:
        assert isinstance(self.axis, Axis)
        (left, right), ax = self.axis.get_view_interval(), self.axis.axes
        least = (right - left) * _INCHES_FOR_A_DATE * ax.figure.dpi / ax.bbox.width
        step = next((step for step in DATE_STEPS if step >= least), 7 * math.ceil(least / 7))
        numbers = range(math.ceil((left - A_MONDAY) / step), math.floor((right - A_MONDAY) / step) + 1)
        return [A_MONDAY + k * step for k in numbers]


class _DateFormatter(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return dated(moment_at(x))

    def format_ticks(self, values: Sequence[float]) -> list[str]:
        """The hour, or at midnight the day. The first tick has both, unless a midnight is next to it."""
        moments = [moment_at(place) for place in values]
        days = [f"{moment.day} {MONTHS[moment.month - 1]}" for moment in moments]
        if moments and values[-1] - values[0] > _DAYS_WITHOUT_YEARS:
            return [f"{day}\n{moment.year}" for day, moment in zip(days, moments, strict=True)]
        labels = [
            f"{WEEKDAYS[moment.weekday()]}\n{day}" if moment.time() == time.min else f"{moment:%H:%M}"
            for day, moment in zip(days, moments, strict=True)
        ]
        if moments and all(moment.time() != time.min for moment in moments[:2]):
            labels[0] += f"\n{WEEKDAYS[moments[0].weekday()]} {days[0]}"
        return labels
