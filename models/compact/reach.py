"""How early and how late each job can end in a window, and the arcs that this leaves.

Machines and windows count from 0 here, and times are in ticks. Node 0 is maintenance.
"""

import math

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints, Ticks
from upmsp.instances.windows import span
from upmsp.models.budget import Budget


class Reach:
    """Of one machine."""

    def __init__(self, ticks: Ticks, machine: int) -> None:
        self._ticks, self._machine = ticks, machine
        self._processing, self._setup = ticks.processing[machine], ticks.setup[machine]
        self._known: dict[bytes, Ints] = {}

    def soonest_ends(self, window: int) -> Ints:
        """[job]: from time 0, whether or not it fits the window."""
        ends: Ints = span(self._ticks.windows, self._machine, window)[0] + self._earliest(window)
        return ends

    def arcs(self, window: int, latest_ends: Ints, budget: Budget) -> tuple[Ints, Ints]:
        """Rows of (previous, next, slack), and [job]: the soonest after the opening that it can end."""
        opens, closes = span(self._ticks.windows, self._machine, window)
        earliest, latest = self._earliest(window), np.minimum(latest_ends - opens, self._longest_chain(window))
        if closes != NEVER:
            latest = np.minimum(latest, closes - opens - self._tails())
        jobs = np.flatnonzero(earliest[1:] <= latest[1:]) + 1
        budget.reserve(64 * jobs.size**2)
        nodes = np.insert(jobs, 0, 0)
        setup = _passable(self._setup[np.ix_(nodes, nodes)])
        setup[0] = self._first_setups(window)[nodes]
        if closes == NEVER:
            setup[:, 0] = 0
        first, last = np.insert(earliest[jobs], 0, 0), np.insert(latest[jobs], 0, 0)
        latest_start = np.insert(latest[jobs] - self._processing[jobs], 0, closes - opens)
        slack = np.minimum(last[:, None], latest_start - setup) - first[:, None]
        np.fill_diagonal(slack, -1)
        previous, following = np.nonzero(slack >= 0)
        return np.column_stack([nodes[previous], nodes[following], slack[previous, following]]), earliest

    def _first_setups(self, window: int) -> Ints:
        return _passable(self._setup[0] if window else self._ticks.initial[self._machine])

    def _releases(self, window: int) -> Ints:
        """[job]: how long after the opening."""
        opens = span(self._ticks.windows, self._machine, window)[0]
        releases: Ints = np.maximum(self._ticks.release[self._machine] - opens, 0)
        return releases

    def _earliest(self, window: int) -> Ints:
        ends: Ints = self._distances(self._first_setups(window), self._releases(window)) + self._processing
        return ends

    def _tails(self) -> Ints:
        """[job]: the least time from its end until the machine is ready to stop."""
        return self._distances(_passable(self._setup[:, 0]), 0 * self._processing, backwards=True)

    def _longest_chain(self, window: int) -> int:
        """When all the jobs would end if the last release came first, and each had its longest setup."""
        jobs, first = self._processing < CANNOT, self._first_setups(window)
        jobs[0] = False
        setups = np.maximum(self._setup.max(axis=0, where=self._setup != BANNED, initial=0), first * (first < CANNOT))
        return int(self._releases(window).max(where=jobs, initial=0) + (self._processing + setups)[jobs].sum())

    def _distances(self, direct: Ints, least: Ints, *, backwards: bool = False) -> Ints:
        """Dijkstra from maintenance, paying for the jobs passed through. No job is reached before its `least`.

        A detour by other jobs may beat a job's own setup. Most windows ask the same, so the answers are kept.
        """
        key = direct.tobytes() + least.tobytes() + bytes([backwards])
        if key not in self._known:
            setup, distance = self._setup.T if backwards else self._setup, np.maximum(direct, least)
            unsettled = np.arange(distance.size) > 0
            for _ in range(distance.size - 1):
                job = np.where(unsettled, distance, 2 * CANNOT).argmin()
                unsettled[job] = False
                onward = np.maximum(_passable(setup[job]) + (distance[job] + self._processing[job]), least)
                np.minimum(distance, onward, out=distance)
            self._known[key] = distance
        return self._known[key]


def deadlines(ticks: Ticks, soonest: Ints, cap: int, tardiness: int) -> Ints:
    """[job]: its latest end within the cap and the weighted tardiness, if no other job is later than it must be."""
    # In Python's integers, since weights can take these past 64 bits.
    weight, unavoidable = ticks.weight.astype(object), np.maximum(soonest - ticks.due, 0).astype(object)
    spare = tardiness - (weight * unavoidable)[1:].sum()
    latest = np.where(weight > 0, ticks.due + unavoidable + spare // np.maximum(weight, 1), NEVER)
    ends: Ints = np.minimum(np.clip(latest, -1, min(cap, NEVER)).astype(np.int64), ticks.deadline)
    return ends


def common_step(ticks: Ticks) -> int:
    windows = ticks.windows
    times = [ticks.processing, ticks.due, ticks.release, ticks.deadline, windows.opens, windows.closes, windows.period]
    finite = [array[array < NEVER] for array in times]
    finite += [array[array != BANNED] for array in (ticks.setup, ticks.initial)]
    return math.gcd(*(int(np.gcd.reduce(array)) for array in finite)) or 1


def _passable(setups: NDArray[np.int32]) -> Ints:
    """A banned changeover takes too long for any window."""
    return np.where(setups == BANNED, CANNOT, setups.astype(np.int64))
