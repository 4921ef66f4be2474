"""The windows that the annealer may use. A slot is window × machines + machine."""

from collections.abc import Sequence

import numpy as np

from upmsp.heuristics.annealing.greedy import earliest_releases
from upmsp.heuristics.archive import BODY, MAKESPAN
from upmsp.instances.ticks import Flags, Ints, Ticks
from upmsp.instances.windows import needed_windows, spans


class Slots:
    """The windows that a Pareto point can need, and those that `rows` use. Arrays go by machine, then by time."""

    def __init__(self, ticks: Ticks, rows: Sequence[Ints]) -> None:
        self._machines = ticks.window.size
        used, by = np.divmod(np.unique([row[BODY:].reshape(2, -1)[1] for row in rows]), self._machines)
        numbers = [np.union1d(needed_windows(ticks, i), used[by == i]) for i in range(self._machines)]
        counts = [own.size for own in numbers]
        self.machine = np.repeat(np.arange(self._machines), counts)
        self.slot = np.concatenate(numbers) * self._machines + self.machine
        self.opens, self.closes = np.concatenate([spans(ticks.windows, i, own) for i, own in enumerate(numbers)], 1)
        self._by_slot, self._index = np.argsort(self.slot), np.arange(self.slot.size)
        self._machines_first = np.repeat(np.cumsum(counts) - counts, counts)
        # A window stands for all the time since the one before it closed.
        self._since = np.where(self._index == self._machines_first, -1, np.roll(self.closes, 1))
        releases = earliest_releases(ticks)
        self._by_release = 1 + np.argsort(releases[1:])
        self._released = np.searchsorted(releases[self._by_release], self.closes, "right")

    def index(self, slots: Ints) -> Ints:
        return self._by_slot[np.searchsorted(self.slot, slots, sorter=self._by_slot)]

    def near(self, row: Ints, spare: int) -> Flags:
        """The windows in which a job of the row is released but not yet done, and `spare` more after each of those.

        Leaving out the times when the whole plant idles keeps a far release from filling the draws with empty windows.
        """
        order, slots = row[BODY:].reshape(2, -1)
        used, done = self.index(slots), np.zeros(order.size + 1, np.int64)
        done[order] = np.minimum(self.closes[used], row[MAKESPAN])
        busy_until = np.maximum.accumulate(np.concatenate([[-1], done[self._by_release]]))
        busy = busy_until[self._released] > self._since
        busy[used] = True
        latest = np.maximum.accumulate(np.where(busy, self._index, self._machines_first - 1))
        near: Flags = self._index - latest <= spare
        return near
