"""A job's name in the Gantt chart, no larger than its bar."""

from collections.abc import Iterator

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text

from upmsp.instances.display import visible
from upmsp.plots.fonts import advance, plain
from upmsp.plots.style import BAR_HEIGHT, INK, SETUP_HEIGHT

_SIZES = (9, 7.5, 6)


class BarLabel(Text):
    """A job's name and lateness. It is fitted at each drawing, so it follows zooming and resizing.

    `times` are when the setup starts, the job starts and the job ends. A name too large for its bar goes by the setup.
    `names` are the name and then its abbreviations.
    """

    def __init__(self, times: tuple[float, float, float], row: int, names: list[str], remark: str, colour: str) -> None:
        self._name, *self._abbreviations = map(visible, names)
        self._remark, self._colour_inside = remark, colour
        super().__init__(times[1], row, self._name, va="center", ma="center", zorder=5, **plain(self._name))
        setup, start, end = times
        top, bottom = row - BAR_HEIGHT / 2, row + BAR_HEIGHT / 2
        self._rooms = {
            "inside": ((start, top), (end, bottom)),
            "above setup": ((setup, top), (start, row - SETUP_HEIGHT / 2)),
            "across setup": ((setup, top), (start, bottom)),
        }
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        if self.axes and not self.axes.viewLim.contains(*np.mean(self._rooms["inside"], axis=0)):
            return
        pixels = {
            room: np.ptp(self.get_transform().transform(corners), axis=0) for room, corners in self._rooms.items()
        }
        for lines, size, angle, room in self._attempts():
            along, across = pixels[room][:: -1 if angle else 1] / renderer.points_to_pixels(size)
            if 1.2 * len(lines) - 0.1 <= across and max(map(self._length, lines)) + 0.3 <= along:
                self.set(text="\n".join(lines), fontsize=size, rotation=angle)
                self._move_to(room)
                super().draw(renderer)
                return

    def _move_to(self, room: str) -> None:
        (left, top), (right, bottom) = self._rooms[room]
        if room == "inside":
            self.set(x=(left + right) / 2, y=(top + bottom) / 2, ha="center", color=self._colour_inside)
        else:
            self.set(x=right, y=(top + bottom) / 2, ha="right", color=INK)

    def _attempts(self) -> Iterator[tuple[list[str], float, int, str]]:
        """(lines, font size, angle, room), best first."""
        remark = [self._remark] if self._remark else []
        words = self._name.split()
        wrapped = [" ".join(words[: (len(words) + 1) // 2]), " ".join(words[(len(words) + 1) // 2 :])]
        names = [[self._name], wrapped] if len(words) > 1 else [[self._name]]
        for versions in ([name + remark for name in names], names):
            yield from ((lines, size, 0, "inside") for size in _SIZES for lines in versions)
        yield from ((lines, size, 90, "inside") for size in _SIZES[1:] for lines in names)
        # The space keeps the name off the bar.
        yield from (([self._name + " "], size, 0, "above setup") for size in _SIZES[1:])
        yield [self._name], _SIZES[-1], 90, "across setup"
        for name in self._abbreviations:
            yield [name, *remark], _SIZES[-1], 0, "inside"
            for angle, room in ((0, "inside"), (90, "inside"), (90, "across setup")):
                yield [name], _SIZES[-1], angle, room

    def _length(self, line: str) -> float:
        families = tuple(self.get_fontfamily())
        return sum(advance(letter, families) for letter in line)
