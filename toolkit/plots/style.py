"""The look that the charts share. Colours are Okabe and Ito's, and differ in lightness or shape as well as hue."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from upmsp.instances.display import shortened
from upmsp.instances.errors import InputError, brief
from upmsp.instances.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Results = Result | Iterable[Result] | Mapping[str, Result]

INK, FAINT, BLUE, ORANGE = "#1c2733", "#e3e7eb", "#0072b2", "#f0ac32"
RED, GREEN = "#c1121f", "#007a58"
PLOT_SIZE = (7.0, 4.4)
BAR_HEIGHT, SETUP_HEIGHT = 0.7, 0.2
_COLOURS = (BLUE, "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^DvPX<"
_TITLE_LETTERS = 60


def axes(ax: Axes | None, size: tuple[float, float]) -> Axes:
    """`ax`, or the axes of a new figure, without a frame and with the grid behind the data."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        ax = lone_axes(pyplot.figure(figsize=size))
    elif not isinstance(ax, Axes):
        raise InputError(f"ax must be Matplotlib axes, not {brief(ax)}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.spines[["left", "bottom"]].set_color("#8793a0")
    ax.tick_params(color="#8793a0", labelsize=9)
    ax.set_axisbelow(True)
    return ax


def lone_axes(figure: Figure) -> Axes:
    figure.set_layout_engine("constrained", w_pad=0.12, h_pad=0.1)
    return figure.add_subplot()


def caption(ax: Axes, title: str, x_label: str, y_label: str, remarks: Sequence[str] = ()) -> None:
    """`remarks` go under the title, a line for each."""
    from upmsp.plots.fonts import plain

    ax.set_title(title, loc="left", fontsize=11, fontweight="bold", pad=6 + 12 * len(remarks), **plain(title))
    for artist in [text for text in ax.texts if text.get_gid() == "remarks"]:
        artist.remove()  # An earlier call drew on these axes.
    if remarks:
        text = "\n".join(shortened(remark, 110) for remark in remarks)
        look: dict[str, Any] = {"fontsize": 8.5, "color": "#566370", "va": "bottom"} | plain(text)
        ax.annotate(text, (0, 1), (0, 4), "axes fraction", "offset points", gid="remarks", **look)
    ax.set_xlabel(x_label, fontsize=10, **plain(x_label))
    ax.set_ylabel(y_label, fontsize=10, **plain(y_label))


def titled(subject: str, name: str | None) -> str:
    if not name:
        return subject[0].upper() + subject[1:]
    gap = " " if len(name) + len(subject) <= _TITLE_LETTERS else "\n"
    return f"{shortened(name, _TITLE_LETTERS)}:{gap}{subject}"


def next_series(ax: Axes, label: str) -> dict[str, Any]:
    """The label, colour and marker of one more result on `ax`, also where an earlier call drew some."""
    drawn = len(ax.get_legend_handles_labels()[0])
    shown = key_label(label, 40)
    return {"label": shown, "color": _COLOURS[drawn % len(_COLOURS)], "marker": _MARKERS[drawn % len(_MARKERS)]}


def key_label(text: str, length: int) -> str:
    """Legends skip labels that start with an underscore."""
    return ("\u200b" if text.startswith("_") else "") + shortened(text, length)


def legend(ax: Axes, handles: list[Any], columns: int = 3, drop: float = 0.45) -> None:
    """`drop` inches below the axes, where it hides nothing and its markers are not taken for data."""
    from matplotlib.transforms import ScaledTranslation

    from upmsp.plots.fonts import plain

    below_label = ax.transAxes + ScaledTranslation(0, -drop, ax.figure.dpi_scale_trans)
    box = ax.legend(handles=handles, edgecolor="none", fontsize=9, loc="upper center", ncols=columns, labelspacing=0.6)
    box.set_bbox_to_anchor((0.5, 0), below_label)
    for text in box.get_texts():
        text.set(**plain(text.get_text()))


def labelled(results: Results) -> list[tuple[str, Result]]:
    """The results to overlay. Unless a mapping names them, each goes by its algorithm, and its seed if need be."""
    given = results.values() if isinstance(results, Mapping) else results
    entries = list(given) if isinstance(given, Iterable) else [given]
    if not entries or not all(isinstance(entry, Result) for entry in entries):
        raise InputError(f"expected a Result, or a list or dict of them, not {brief(results)}")
    if isinstance(results, Mapping):
        return list(zip(map(str, results), entries, strict=True))
    algorithms = [entry.algorithm for entry in entries]
    return [
        (entry.algorithm + (f", seed {entry.seed}" if algorithms.count(entry.algorithm) > 1 else ""), entry)
        for entry in entries
    ]
