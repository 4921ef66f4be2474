"""A machine's windows, worked out stop by stop. It shares nothing with the engines' table, on purpose."""

from bisect import bisect_left
from typing import NamedTuple
from weakref import WeakKeyDictionary

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER, Pair


class Uptime(NamedTuple):
    """Windows as (opens, closes) in ticks. The last listed one repeats, or is endless and closes at NEVER."""

    listed: list[Pair]
    period: int
    """0 where the last window is endless."""

    def window(self, b: int) -> Pair | None:
        """Window b from 0, or None past an endless one."""
        if b < len(self.listed):
            return self.listed[b]
        shift = (b - len(self.listed) + 1) * self.period
        return (self.listed[-1][0] + shift, self.listed[-1][1] + shift) if self.period else None

    def reaching(self, time: int) -> int:
        """The first window that closes at or after this time."""
        if (beyond := time - self.listed[-1][1]) > 0:
            return len(self.listed) + (beyond - 1) // self.period
        return bisect_left(self.listed, time, key=lambda window: window[1])


_known: WeakKeyDictionary[Instance, list[Uptime]] = WeakKeyDictionary()


def uptimes(instance: Instance) -> list[Uptime]:
    """One for each machine."""
    if instance not in _known:
        _known[instance] = [
            _uptime(
                [(round(start * instance.scale), round(end * instance.scale)) for start, end in stops.tolist()],
                window,
                period,
                window if first == float("inf") else round(first * instance.scale),
            )
            for stops, window, period, first in zip(
                instance.downtime,
                instance.ticks.window.tolist(),
                instance.ticks.period.tolist(),
                instance.first_maintenance.tolist(),
                strict=True,
            )
        ]
    return _known[instance]


def _uptime(downtime: list[Pair], window: int, period: int, next_maintenance: int) -> Uptime:
    listed: list[Pair] = []
    opens, left = 0, sorted(downtime, reverse=True)
    while left or window < NEVER:
        periodic = not left or next_maintenance < left[-1][0]
        start, end = (next_maintenance, next_maintenance + period - window) if periodic else left.pop()
        if start > opens:
            listed.append((opens, start))
            if periodic and not left and start - opens == window:
                return Uptime(listed, period)
        opens = max(opens, end)
        if periodic:
            # A long stop may cover any number of maintenances.
            next_maintenance += period * max(1, (opens - next_maintenance) // period)
    return Uptime([*listed, (opens, NEVER)], 0)
