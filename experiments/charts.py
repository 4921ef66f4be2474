"""Box plots, attainment plots and the main-effects plot, as PNG."""

import io
import math
import warnings
from collections.abc import Sequence

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from upmsp.experiments.paper import FACTORS
from upmsp.experiments.scores import InstanceScores, Scores
from upmsp.experiments.tables import effects_of
from upmsp.instances.display import shortened
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import LARGER_IS_BETTER, union

_MOST_PANELS = 6
_MARKERS = "os^vD<>"
"""Seven of them and ten colours tell seventy algorithms apart."""


def charts_of(scores: Scores) -> dict[str, bytes]:
    plots = {"main-effects": _main_effects} if scores.part.factorial else {"boxes": _boxes, "attainment": _attainment}
    pictures = {}
    with matplotlib.rc_context({"text.parse_math": False, "text.usetex": False}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for name, plot in plots.items():
            plot(scores).savefig(buffer := io.BytesIO(), format="png", dpi=120)
            pictures[f"{scores.part.name}-{name}"] = buffer.getvalue()
    return pictures


def median_attainment(fronts: Sequence[Floats]) -> Floats:
    """The best points that at least half of the runs match or beat."""
    caps = np.unique(np.vstack(fronts)[:, 0])
    reached = [np.append(np.inf, front[:, 1])[np.searchsorted(front[:, 0], caps, "right")] for front in fronts]
    return union([np.column_stack([caps, np.sort(reached, axis=0)[(len(fronts) - 1) // 2]])])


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


def _attainment(scores: Scores) -> Figure:
    count = min(_MOST_PANELS, len(scores.instances))
    figure, panels = _panels(count, f"{scores.part.name}: what half of the runs attain")
    for ax, place in zip(panels, np.linspace(0, len(scores.instances) - 1, count).round(), strict=True):
        _attainment_panel(ax, scores.instances[int(place)])
    labels = [*(shortened(name, 24) for name in scores.names), "reference"]
    # A legend drops a label that starts with an underscore.
    figure.legend(panels[0].lines, [" " + label for label in labels], loc="outside lower center", ncols=5)
    return figure


def _attainment_panel(ax: Axes, row: InstanceScores) -> None:
    for place, fronts in enumerate(row.runs):
        ax.step(*median_attainment(fronts).T, where="post", marker=_MARKERS[place % len(_MARKERS)], fillstyle="none")
    ax.plot(*row.reference.T, "k+")
    ax.set(title=f"{shortened(row.label, 24)} ({row.reference_kind})", xlabel="makespan", ylabel="total tardiness")
