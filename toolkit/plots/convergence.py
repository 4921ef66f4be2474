"""How the front improved during a run."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from upmsp.instances.display import shortened, tardiness_name, with_unit
from upmsp.instances.errors import unknown
from upmsp.instances.result import Result, Snapshot
from upmsp.plots.style import FAINT, PLOT_SIZE, Results, axes, caption, labelled, legend, next_series, titled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MEASURES = {
    "hypervolume": "Hypervolume (% of the best)",
    "makespan": "Least makespan",
    "tardiness": "Least {tardiness}",
}
_EFFORTS = {"seconds": "Solving time (s)", "evaluations": "Evaluations"}


def plot_convergence(
    results: Results, ax: Axes | None = None, *, measure: str = "hypervolume", against: str = "seconds"
) -> Axes:
    """Draw the "hypervolume", least "makespan" or least "tardiness" against "seconds" or "evaluations".

    `results` is one result, a list of them, or a dict from labels to them. Hypervolumes share a scale only
    within one call. A result without a history is one marker, at its end.
    """
    for kind, name, choices in (("measure", measure, _MEASURES), ("axis", against, _EFFORTS)):
        if name not in list(choices):
            raise unknown(kind, name, choices)
    entries = labelled(results)
    histories = [_history(result) for _, result in entries]
    score = _scorer(measure, [history[-1] for history in histories])
    ax = axes(ax, PLOT_SIZE)
    for (label, _), history in zip(entries, histories, strict=True):
        efforts = [getattr(snapshot, against) for snapshot in history]
        ax.step(efforts, list(map(score, history)), where="post", markevery=[-1], **next_series(ax, label))
    # Most of the gain comes in the first moments, which a linear axis would squeeze into its edge.
    least, most = ax.dataLim.intervalx
    ax.set_xscale("log" if 0 < 30 * least < most else "linear")
    ax.ticklabel_format(axis="y", style="plain", useOffset=False)
    ax.grid(color=FAINT)
    instance = entries[0][1].instance
    name = _MEASURES[measure].format(tardiness=tardiness_name(instance))
    y_label = name if measure == "hypervolume" else with_unit(name, instance)
    caption(ax, titled("progress of the search", instance.name), _EFFORTS[against], shortened(y_label, 44))
    legend(ax, ax.get_legend_handles_labels()[0])
    return ax


def _history(result: Result) -> list[Snapshot]:
    final = tuple((point.makespan, point.tardiness) for point in result.front)
    known = [snapshot for snapshot in result.history if snapshot.front]
    seconds = max([result.seconds, *(snapshot.seconds for snapshot in known)])
    evaluations = max([result.evaluations, *(snapshot.evaluations for snapshot in known)])
    return [*known, Snapshot(seconds, evaluations, final)]


def _scorer(measure: str, finals: Sequence[Snapshot]) -> Callable[[Snapshot], float]:
    if measure != "hypervolume":
        objective = 0 if measure == "makespan" else 1
        return lambda snapshot: min(pair[objective] for pair in snapshot.front)
    import moocore

    # A reference point beyond the first, random schedules would put all later fronts at nearly 100%.
    found = np.array([pair for snapshot in finals for pair in snapshot.front], float)
    worst = found.max(axis=0)
    reference = np.where(worst > 0, 1.1 * worst, 1)
    best = moocore.hypervolume(found, ref=reference)
    return lambda snapshot: float(100 * moocore.hypervolume(np.array(snapshot.front, float), ref=reference) / best)
