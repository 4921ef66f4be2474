"""Box plots, attainment plots, convergence curves and the main-effects plot."""

import io
import math
import warnings
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from upmsp.experiments.curves import median_attainment, median_convergence
from upmsp.experiments.paper import FACTORS
from upmsp.experiments.scores import InstanceScores, Scores
from upmsp.experiments.tuning import effects_of
from upmsp.instances.display import shortened, tardiness_name
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import LARGER_IS_BETTER

_MOST_PANELS = 6
_MOST_MARKS = 8
_MARKERS = "os^vD<>"
"""Seven of them and ten colours tell seventy algorithms apart."""
# Text stays text: it is never read as mathematics, and journals refuse PDF's Type 3 fonts.
_SETTINGS: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False, "pdf.fonttype": 42}


def charts_of(scores: Scores, spent: str) -> dict[str, bytes]:
    """Each chart as PNG and PDF, by file name. Convergence is drawn over `spent`: "seconds" or "evaluations"."""
    pictures = {}
    with matplotlib.rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, figure in figures_of(scores, spent).items():
            for kind in ("png", "pdf"):
                figure.savefig(buffer := io.BytesIO(), format=kind, dpi=120)
                pictures[f"{scores.part.name}-{name}.{kind}"] = buffer.getvalue()
                # Laying out is most of the work, and once is enough.
                figure.set_layout_engine(None)
    return pictures


def figures_of(scores: Scores, spent: str) -> dict[str, Figure]:
    if scores.part.factorial:
        return {"main-effects": _main_effects(scores)}
    return {
        "boxes": _boxes(scores),
        "attainment": _by_instance(scores, "what half of the runs attain", _attainment),
        "convergence": _by_instance(scores, "convergence of the median run", partial(_convergence, spent=spent)),
    }


def _panels(count: int, title: str, width: float = 4) -> tuple[Figure, list[Axes]]:
    columns = min(count, 3)
    rows = math.ceil(count / columns)
    figure = Figure(figsize=(max(7, width * columns), 3.3 * rows + 0.6), layout="constrained")
    figure.suptitle(title)
    return figure, [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def _main_effects(scores: Scores) -> Figure:
    figure = Figure(figsize=(12, 3.2), layout="constrained")
    for ax, factor, means in zip(
        figure.subplots(1, len(FACTORS), sharey=True), FACTORS, effects_of(scores).T, strict=True
    ):
        ax.plot(["1", "2", "3"], means, "o-")
        ax.set(title=factor, xlabel="level")
    figure.supylabel("mean DI_R")
    return figure


def _boxes(scores: Scores) -> Figure:
    title = f"{scores.part.name}: indicators over the instances"
    figure, panels = _panels(len(LARGER_IS_BETTER), title, width=max(4, 0.3 * len(scores.names)))
    for ax, (indicator, larger) in zip(panels, LARGER_IS_BETTER.items(), strict=True):
        ax.boxplot(scores.values(indicator), tick_labels=[shortened(name, 16) for name in scores.names])
        ax.set_title(f"{indicator} ({'more' if larger else 'less'} is better)")
        for label in ax.get_xticklabels():
            label.set(rotation=45, horizontalalignment="right", rotation_mode="anchor")
    return figure


def _by_instance(scores: Scores, title: str, draw: Callable[[Axes, InstanceScores], None]) -> Figure:
    count = min(_MOST_PANELS, len(scores.instances))
    figure, panels = _panels(count, f"{scores.part.name}: {title}")
    for ax, place in zip(panels, np.linspace(0, len(scores.instances) - 1, count).round(), strict=True):
        row = scores.instances[int(place)]
        draw(ax, row)
        ax.set_title(f"{shortened(row.label, 24)} ({row.reference.kind})")
    labels = [*(shortened(name, 24) for name in scores.names), "reference"]
    # A legend drops a label that starts with an underscore.
    labels = [" " + label for label in labels]
    figure.legend(panels[0].lines, labels, loc="outside lower center", ncols=5, handlelength=3)
    return figure


def _attainment(ax: Axes, row: InstanceScores) -> None:
    _steps(ax, [median_attainment([run.front for run in runs]) for runs in row.runs])
    ax.plot(*row.reference.front.T, "k+", markersize=5)
    ax.set(xlabel="makespan", ylabel=tardiness_name(row.instance))


def _convergence(ax: Axes, row: InstanceScores, spent: str) -> None:
    _steps(ax, [median_convergence(runs, row.yardstick, spent) for runs in row.runs])
    for line in ax.lines:
        count = len(np.asarray(line.get_xdata()))
        line.set_markevery(list(range(count - 1, -1, -math.ceil(count / _MOST_MARKS))))
    ax.axhline(1, color="black", linewidth=0.8, linestyle=":")
    ax.set(xlabel=spent, ylabel="hypervolume")
    ax.locator_params("x", nbins=5)


def _steps(ax: Axes, curves: Sequence[Floats]) -> None:
    """Each has shorter dashes and smaller marks than the one beneath it, so curves that coincide all show."""
    period = max(8, 2 * len(curves))
    for place, curve in enumerate(curves):
        share = 1 - place / len(curves)
        (line,) = ax.step(*curve.T, where="post", linewidth=1.8, fillstyle="none")
        line.set(marker=_MARKERS[place % len(_MARKERS)], markersize=3 + 9 * share)
        line.set_dashes([period * share, period * (1 - share)] if place else [])
