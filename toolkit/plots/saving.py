"""Writes a chart to a file, without a display and without touching pyplot's state."""

import warnings
from pathlib import Path

from upmsp.instances.files.atomic import replacing
from upmsp.instances.result import Point, Result
from upmsp.plots.convergence import plot_convergence
from upmsp.plots.front import plot_front
from upmsp.plots.gantt import gantt_size, plot_gantt
from upmsp.plots.style import PLOT_SIZE, lone_axes

CHARTS = ("gantt", "front", "convergence")
CHART_SUFFIXES = (".png", ".svg", ".pdf")


def write_chart(chart: str, result: Result, point: Point, path: Path) -> bool:
    """Write one of CHARTS, and return whether every letter in it can be shown."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    size = gantt_size(point.schedule) if chart == "gantt" else PLOT_SIZE
    figure = Figure(size)
    ax = lone_axes(figure)
    if chart == "gantt":
        plot_gantt(point, ax)
    elif chart == "front":
        plot_front(result, ax, chosen=point)
    else:
        plot_convergence(result, ax)
    kind = path.suffix[1:].lower()
    # Text stays text, so that it can be searched and an SVG viewer can use fonts of its own.
    with rc_context({"svg.fonttype": "none", "pdf.fonttype": 42}), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        with replacing(path) as file:
            figure.savefig(file, format=kind, dpi=150)
    return kind == "svg" or not any("missing from" in str(warning.message) for warning in caught)
