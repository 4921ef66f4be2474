"""Users' text in a chart: never markup, in a font that has its letters, and no larger than its bar."""

import contextlib
import functools
from collections.abc import Iterator
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from upmsp.instances.display import visible
from upmsp.plots.style import shortened

_SIZES = (9, 7.5, 6)
_CUTS = (40, 28, 20, 15, 12, 9, 7, 5)


def plain(text: str) -> dict[str, Any]:
    """The Matplotlib text properties under which `text` is shown as it is."""
    missing = _missing(text)
    fallbacks = sorted({family for letter in missing if (family := _family_with(letter))})
    return {"parse_math": False, "usetex": False, "fontfamily": [*rcParams["font.family"], *fallbacks]}


def _missing(text: str) -> set[str]:
    if text.isascii():
        return set()
    usual = _letters(font_manager.findfont(font_manager.FontProperties()))
    return {letter for letter in text if ord(letter) not in usual}


@functools.cache
def _family_with(letter: str) -> str | None:
    upright = (font for font in font_manager.fontManager.ttflist if font.style == "normal")
    for font in sorted(upright, key=lambda font: ("Sans" not in font.name, font.name)):
        # The "last resort" fonts claim every letter and draw a box for it.
        if "lastresort" not in font.name.lower().replace(" ", "") and ord(letter) in _letters(font.fname):
            return font.name
    return None


@functools.cache
def _letters(font_file: str) -> frozenset[int]:
    with contextlib.suppress(OSError, RuntimeError):  # Matplotlib's list may name a font that has been removed.
        return frozenset(font_manager.get_font(font_file).get_charmap())
    return frozenset()


class BarLabel(Text):
    """A job's name and lateness. It is fitted to the bar at each drawing, so it follows zooming and resizing."""

    def __init__(self, span: tuple[float, float], row: int, height: float, name: str, remark: str, colour: str) -> None:
        super().__init__(sum(span) / 2, row, name, color=colour, ha="center", va="center", **plain(visible(name)))
        self._corners = [(span[0], row - height / 2), (span[1], row + height / 2)]
        self._name, self._remark = visible(name), remark
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        first, second = self.get_transform().transform(self._corners)
        width, height = abs(second - first) / renderer.points_to_pixels(1) - (1, 2)
        for lines, size, upright in self._attempts():
            along, across = (width, height) if upright else (height, width)
            if size * (1.2 * len(lines) - 0.2) <= across and size * max(map(self._length, lines)) <= along:
                self.set_text("\n".join(lines))
                self.set_fontsize(size)
                self.set_rotation(0 if upright else 90)
                super().draw(renderer)
                return

    def _attempts(self) -> Iterator[tuple[list[str], float, bool]]:
        """(lines, font size, upright), best first."""
        remark = [self._remark] if self._remark else []
        words = self._name.split()
        wrapped = [" ".join(words[: (len(words) + 1) // 2]), " ".join(words[(len(words) + 1) // 2 :])]
        names = [[self._name], wrapped] if len(words) > 1 else [[self._name]]
        for lines in [name + remark for name in names] + names:
            yield from ((lines, size, True) for size in _SIZES)
        yield from ((lines, size, False) for lines in names for size in _SIZES[1:])
        # A number with digits cut out would read as another job's.
        for length in () if self._name.isdigit() else _CUTS:
            yield from (([shortened(self._name, length)], _SIZES[-1], upright) for upright in (True, False))

    def _length(self, line: str) -> float:
        families = tuple(self.get_fontfamily())
        return sum(_advance(letter, families) for letter in line)


@functools.cache
def _advance(letter: str, families: tuple[str, ...]) -> float:
    """A letter's width in ems. Adding these up is far quicker than laying out each attempt."""
    font_file = font_manager.findfont(font_manager.FontProperties(family=list(families)))
    if ord(letter) not in _letters(font_file):
        return 1.15
    font = font_manager.get_font(font_file)
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100
