"""The front plot."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from upmsp.instances.display import number, shortened, tardiness_name, with_unit
from upmsp.instances.gaps import front_gaps
from upmsp.instances.result import Point, Result, schedule_of
from upmsp.instances.schedule import Schedule
from upmsp.plots.style import BLUE, FAINT, INK, PLOT_SIZE, Results, axes, caption, labelled, legend, next_series, titled
from upmsp.views.figures import late_jobs, setup_time, setup_unit
from upmsp.views.open_region import open_region

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KEYS: dict[str, dict[str, Any]] = {
    "Proven Pareto optimal": {"markerfacecolor": INK},
    "Not proven": {"markerfacecolor": "none"},
    "Chosen": {"markerfacecolor": "none", "markersize": 14},
}
_PROVEN, _UNPROVEN, _CHOSEN = _KEYS
_OPEN, _SHADE = "Better schedules could lie here", 0.13
_FAR = 1e3  # Times the front's extent: where a region with no end is cut off.
_NOTE_SIZE = (0.28, 0.06)  # The room for a point's figures, as a share of the axes.


def plot_front(results: Results, ax: Axes | None = None, *, chosen: Point | Schedule | None = None) -> Axes:
    """Draw total tardiness against makespan. Proven points are filled, and `chosen` is ringed.

    Where a result has bounds, the room that they leave for better schedules is shaded.

    `results` is one result, a list of them, or a dict from labels to them.
    """
    entries = labelled(results)
    ringed = None if chosen is None else schedule_of(chosen)
    ax = axes(ax, PLOT_SIZE)
    for label, result in entries:
        _draw_front(ax, label, result)
    if ringed:
        ax.plot(ringed.makespan, ringed.tardiness, "o", color=INK, markersize=16, fillstyle="none", gid=_CHOSEN)
    instance = entries[0][1].instance
    names = "Makespan", tardiness_name(instance).capitalize()
    x_label, y_label = (shortened(with_unit(name, instance), 44) for name in names)
    _frame(ax, whole=instance.scale == instance.weight_scale == 1)
    alone = entries[0][1] if len(ax.get_legend_handles_labels()[0]) == 1 else None
    gaps = front_gaps(alone.bounds, [p.schedule for p in alone.front]) if alone and not alone.complete else []
    caption(ax, titled("tardiness against makespan", instance.name), x_label, y_label, gaps)
    if alone:
        _annotate(ax, alone, ringed)
    _explain(ax)
    return ax


def _draw_front(ax: Axes, label: str, result: Result) -> None:
    series = next_series(ax, label)
    colour = series["color"]
    fill = colour if all(point.proven for point in result.front) else "none"
    _shade(ax, result, colour)
    # Steps, not slopes: no schedule lies between two points. The line's marker is for the legend alone.
    ax.step(*result.objectives.T, where="post", linewidth=1.2, markevery=[], markerfacecolor=fill, **series)
    for key, proven in ((_PROVEN, True), (_UNPROVEN, False)):
        if points := [(point.makespan, point.tardiness) for point in result.front if point.proven == proven]:
            ax.plot(
                *zip(*points, strict=True),
                linestyle="none",
                marker=series["marker"],
                markersize=6.5,
                markeredgewidth=1.3,
                color=colour,
                markerfacecolor=colour if proven else "none",
                gid=key,
            )


def _shade(ax: Axes, result: Result, colour: str) -> None:
    from matplotlib.collections import PolyCollection

    if not (cells := open_region(result)):
        return
    far_right, far_up = _FAR * (1 + result.objectives.max(axis=0))
    boxes = [
        [
            (left, low),
            (min(right, far_right), low),
            (min(right, far_right), min(high, far_up)),
            (left, min(high, far_up)),
        ]
        for left, right, low, high in cells
    ]
    shade = PolyCollection(boxes, facecolor=colour, alpha=_SHADE, linewidth=0, antialiased=False, gid=_OPEN)
    ax.add_collection(shade, autolim=False)
    ax.update_datalim([(cells[0].left, cells[-1].low)])


def _annotate(ax: Axes, result: Result, chosen: Schedule | None) -> None:
    """Its number, late jobs and setup beside each point that has room for them: first the chosen one and the ends."""
    from upmsp.plots.fonts import plain

    ax.autoscale_view()
    taken: list[Any] = []
    numbered = [(k, point.schedule) for k, point in enumerate(result.front, 1)]
    for k, schedule in sorted(numbered, key=lambda entry: (entry[1] != chosen, 1 < entry[0] < len(numbered))):
        xy = schedule.makespan, schedule.tardiness
        place = ax.transLimits.transform(xy)
        if all((abs(place - other) >= _NOTE_SIZE).any() for other in taken):
            taken.append(place)
            setup = f"{number(setup_time(schedule))} {shortened(setup_unit(result.instance), 8)}".strip()
            text = f"{k}: {late_jobs(schedule)} late, setup {setup}"
            offset, side = ((8, 6), "left") if place[0] + _NOTE_SIZE[0] < 1 else ((-8, -11), "right")
            ax.annotate(text, xy, offset, textcoords="offset points", ha=side, fontsize=7.5, color=INK, **plain(text))


def _frame(ax: Axes, whole: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.margins(0.07)
    ax.grid(color=FAINT)
    ax.ticklabel_format(style="plain", useOffset=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))


def _explain(ax: Axes) -> None:
    from matplotlib.lines import Line2D
    from matplotlib.patches import Patch

    drawn = {line.get_gid() for line in ax.lines}
    keys = [Line2D([], [], linestyle="none", marker="o", color=INK, label=key) for key in _KEYS if key in drawn]
    for key in keys:
        key.set(**_KEYS[str(key.get_label())])
    shaded = any(shade.get_gid() == _OPEN for shade in ax.collections)
    regions = [Patch(facecolor=BLUE, alpha=_SHADE, label=_OPEN)] if shaded else []
    legend(ax, [*ax.get_legend_handles_labels()[0], *keys, *regions])
