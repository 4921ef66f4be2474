"""The front plot."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from upmsp.instances.display import shortened, with_unit
from upmsp.instances.result import Point, Result, schedule_of
from upmsp.instances.schedule import Schedule
from upmsp.plots.style import FAINT, INK, PLOT_SIZE, Results, axes, caption, labelled, legend, next_series, titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_KEYS: dict[str, dict[str, Any]] = {
    "Proven Pareto optimal": {"markerfacecolor": INK},
    "Not proven": {"markerfacecolor": "none"},
    "Chosen": {"markerfacecolor": "none", "markersize": 14},
}
_PROVEN, _UNPROVEN, _CHOSEN = _KEYS


def plot_front(results: Results, ax: Axes | None = None, *, chosen: Point | Schedule | None = None) -> Axes:
    """Draw total tardiness against makespan. Proven points are filled, and `chosen` is ringed.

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
    x_label, y_label = (shortened(with_unit(label, instance), 44) for label in ("Makespan", "Total tardiness"))
    caption(ax, titled("tardiness against makespan", instance.name), x_label, y_label)
    _frame(ax, whole=instance.scale == 1)
    _explain(ax)
    return ax


def _draw_front(ax: Axes, label: str, result: Result) -> None:
    series = next_series(ax, label)
    colour = series["color"]
    fill = colour if all(point.proven for point in result.front) else "none"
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


def _frame(ax: Axes, whole: bool) -> None:
    from matplotlib.ticker import MaxNLocator

    ax.margins(0.07)
    ax.grid(color=FAINT)
    ax.ticklabel_format(style="plain", useOffset=False)
    for axis in (ax.xaxis, ax.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1))


def _explain(ax: Axes) -> None:
    from matplotlib.lines import Line2D

    drawn = {line.get_gid() for line in ax.lines}
    keys = [Line2D([], [], linestyle="none", marker="o", color=INK, label=key) for key in _KEYS if key in drawn]
    for key in keys:
        key.set(**_KEYS[str(key.get_label())])
    legend(ax, [*ax.get_legend_handles_labels()[0], *keys])
