"""The bars of the Gantt chart, and how each kind looks."""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING, Any

from upmsp.instances.instance import Instance
from upmsp.instances.timetable import CLOSING_SETUP, DOWNTIME, IDLE, JOB, MAINTENANCE, SETUP, WAITING, Activity
from upmsp.plots.style import BAR_HEIGHT, BLUE, INK, ORANGE, RED, SETUP_HEIGHT, key_label
from upmsp.views.colours import MAX_FAMILIES_IN_A_LEGEND, NO_FAMILY, family_colours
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


def draw_bars(ax: Axes, instance: Instance, timeline: Timeline, entries: list[Activity]) -> list[Any]:
    """Returns the keys for the legend."""
    bars: dict[str, list[Activity]] = defaultdict(list)
    for entry in entries:
        bars[_look_of(entry)].append(entry)
    return [_draw_alike(ax, instance, timeline, look, bars[look]) for look in _LOOKS if bars[look]]


def _look_of(activity: Activity) -> str:
    if activity.kind == JOB:
        return _LATE if activity.tardiness else _ON_TIME
    return _LOOK_OF_KIND[activity.kind]


def _draw_alike(ax: Axes, instance: Instance, timeline: Timeline, look: str, bars: list[Activity]) -> Any:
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


def family_keys(instance: Instance) -> list[Any]:
    from matplotlib.patches import Patch

    colours = family_colours(instance) if len(family_colours(instance)) <= MAX_FAMILIES_IN_A_LEGEND else {}
    return [Patch(fc=colour, ec=INK, linewidth=0.5, label=key_label(name, 20)) for name, colour in colours.items()]
