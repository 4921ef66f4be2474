"""Users' text in a chart: never markup, and in a font that has its letters."""

import contextlib
import functools
from typing import Any

from matplotlib import font_manager, rcParams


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


@functools.cache
def advance(letter: str, families: tuple[str, ...]) -> float:
    """A letter's width in ems. Adding these up is far quicker than laying out each attempt."""
    font_file = font_manager.findfont(font_manager.FontProperties(family=list(families)))
    if ord(letter) not in _letters(font_file):
        return 1.15
    font = font_manager.get_font(font_file)
    font.set_size(100, 72)
    return font.load_char(ord(letter)).linearHoriAdvance / 65536 / 100
