"""Looks for the prices that give the best bound: up for the jobs that no window takes, down for those that several do.

The steps are taken on a thin graph, which gains the arcs that the whole one turns out to prefer.
"""

import copy

import numpy as np

from upmsp.instances.certificate import Certificate
from upmsp.instances.ticks import CANNOT, NEVER, Flags, Floats, Ints, Ticks
from upmsp.models.budget import Budget
from upmsp.models.certified import Floor
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.prices.detours import cheapest_arcs
from upmsp.models.prices.graph import Graph, Network, slots_within
from upmsp.models.prices.walks import Walks, cheapest_walks

LARGEST_COST = 1 << 38
"""Of one job in a walk. With more, the table of walks could overflow."""

_FIRST_ARCS = 15
_STEPS_IN_A_ROUND = 30
_MOMENTUM = 0.7
# The prices' common level is measured on all jobs at once, so it can move this much faster than any one of them.
_LEVEL_GAIN = 10
# A job that a machine runs slowly spoils two arcs, so each is charged a part of its excess.
_EXCESS_SHARE = 0.7
# Prices count in up to this many parts of a tick, and have room to reach this many times the dearest lateness.
_FINEST_SCALE, _HEADROOM = 1024, 16


class Ascent:
    """Prices under one cap, in ticks of tardiness. Unless `tardy`, jobs cost nothing, and only ratios matter.

    If `open_ended`, the prices hold for any makespan, and the cap is only the time by which every job stops paying.
    """

    def __init__(
        self, network: Network, cap: int, *, tardy: bool, open_ended: bool = False, likely: Flags | None = None
    ) -> None:
        """`likely` is that of another ascent on this network, to save working it out again."""
        ticks = network.ticks
        self.network, self.tardy = network, tardy
        self.likely = _likely_arcs(network) if likely is None else likely
        self._kept_by_place: dict[tuple[int, int], Flags] = {}
        self.length = max(1.0, slots_within(ticks, cap)["room"].sum() / (ticks.due.size - 1))
        """The time that there is for each job."""
        worth = mean_weight(ticks) if tardy else 1
        self.prices: Floats = worth * (ticks.processing.min(axis=0) + self.length / 2)
        self._shown: int | None = None
        self.aim(cap, open_ended=open_ended)
        self.value = -np.inf
        """After a round: the bound on tardiness, or without it the share of all prices that finds no room."""

    def under(self, cap: int, *, open_ended: bool = False) -> "Ascent":
        """A copy that carries on under another cap."""
        other = copy.copy(self)
        other.aim(cap, open_ended=open_ended)
        return other

    def climb(self, first_step: float, last_step: float, budget: Budget) -> None:
        """One round. The steps are shares of the prices."""
        graph = self.network.thinned(self.whole, self._kept)
        walks, prices, trail = Walks.within(self.whole), self.prices, []
        direction = np.zeros_like(prices)
        for step in np.geomspace(first_step, last_step, _STEPS_IN_A_ROUND).tolist():
            self._total(graph, *self.rounded(prices), walks, budget)
            direction += (1 - _MOMENTUM) * (1 - walks.visits - direction)
            direction[0] = 0
            level = max(np.abs(prices).mean(), self.length / 100)
            prices = prices + step * direction * (level + np.abs(prices)) / 2
            if self.tardy:
                prices *= 1 + _LEVEL_GAIN * step * np.clip((prices * direction).mean() / level, -0.1, 0.1)
            else:
                prices *= self.length / max(np.abs(prices).mean(), 1e-9)
            trail.append(prices := prices.clip(-self._dearest, self._highest))
        self.prices = np.mean(trail[len(trail) // 2 :], axis=0)
        (whole_prices, weight), self._shown = self.rounded(self.prices), None
        self._shown = self._total(self.whole, whole_prices, weight, walks, budget)
        self.value = self._shown / max(weight or np.abs(whole_prices).sum(), 1)

    def floor(self, budget: Budget) -> Floor:
        """The tardiness that the prices show no schedule within the cap to be below, and their certificate."""
        (prices, weight), network, exact = self.rounded(self.prices), self.network, self
        if self.open_ended:
            # Closing setups are left out from the time that the checker can work out, which may be sooner.
            ticks, paying = network.ticks, np.flatnonzero(prices > 0)
            rates = weight * ticks.weight[paying]
            last = np.where(rates > 0, ticks.due[paying] + (prices[paying] - 1) // np.maximum(rates, 1), NEVER)
            exact = self.under(int(np.minimum(last, ticks.deadline[paying]).max(initial=0)), open_ended=True)
        total = exact._shown
        if total is None:
            total = exact._total(exact.whole, prices, weight, Walks.within(exact.whole), budget)
        floor = max(0, -(-total // weight)) if weight else IMPOSSIBLE * (total > 0)
        certificate = Certificate(None if self.open_ended else self.cap, weight, prices[1:].tolist(), network.grain)
        return Floor(IMPOSSIBLE if self.open_ended else self.cap, floor, certificate)

    def rounded(self, prices: Floats) -> tuple[Ints, int]:
        """The prices and the weight of tardiness, in whole numbers."""
        return np.floor(prices * self.scale).astype(np.int64), self.scale * self.tardy

    def aim(self, cap: int, *, open_ended: bool = False) -> None:
        """Carry on under another cap."""
        ticks = self.network.ticks
        self.cap, self.open_ended, self.whole = cap, open_ended, self.network.whole(cap, open_ended=open_ended)
        places = self.whole.slots[["machine", "window"]].tolist()
        kept = [self._kept_by_place.get(place, self.likely[place[0]]) for place in places]
        self._kept = np.array(kept, np.bool_).reshape(-1, *self.likely.shape[1:])
        self._kept_by_place = self._kept_by_place | dict(zip(places, self._kept, strict=True))
        self.scale = min(_FINEST_SCALE, max(1, LARGEST_COST // (_HEADROOM * dearest_lateness(ticks, cap))))
        self._dearest = LARGEST_COST / self.scale
        self._highest = np.where(self.network.brief, 0, self._dearest)
        if open_ended:
            paying = ticks.weight * np.maximum(cap - ticks.due, 0).astype(np.float64)
            self._highest = np.minimum(self._highest, np.where(ticks.deadline <= cap, np.inf, paying))
        self._highest[0] = 0
        self.prices, self._shown = np.minimum(self.prices, self._highest), None

    def _total(self, graph: Graph, prices: Ints, weight: int, walks: Walks, budget: Budget) -> int:
        """The Lagrangian bound, times the weight."""
        count = graph.slots.size
        walks.visits[:], chunk = 0, 1 if graph is self.whole else max(1, count)
        for first in range(0, count, chunk):
            budget.check(cheapest_walks(graph, first, min(first + chunk, count), prices, weight, walks, self._kept))
        return int(prices.sum()) + sum(walks.least.tolist())


def mean_weight(ticks: Ticks) -> float:
    """Of the jobs, or 1 if none has any."""
    return float(ticks.weight[1:].mean()) or 1.0


def dearest_lateness(ticks: Ticks, cap: int) -> int:
    """At least what any job's tardiness can cost within the cap."""
    return int(ticks.weight.max() + 1) * (cap + 1 - min(0, int(ticks.due.min())))


def _likely_arcs(network: Network) -> Flags:
    """[machine, job, next]: short setups between jobs that the machine runs about as fast as any."""
    processing = network.ticks.processing
    excess = (processing - processing.min(axis=0)).astype(np.float32)
    steps = network.steps[:, :-1].copy()
    steps[:, 0] = np.minimum(steps[:, 0], network.steps[:, -1])
    costs = (steps - processing[:, None]).astype(np.float32) + _EXCESS_SHARE * (excess[:, None] + excess[:, :, None])
    costs += np.random.default_rng(0).random(costs.shape, np.float32) * network.grain  # to break ties
    costs[steps == CANNOT] = np.inf
    return cheapest_arcs(costs, _FIRST_ARCS)
