"""Solves a node's LP by adding the patterns that its prices call for, and returns the bound that those prove."""

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.models.budget import Budget
from upmsp.models.pattern.cuts import pattern_costs
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Bound, Prices
from upmsp.models.pattern.patterns import Patterns
from upmsp.models.pattern.pricing import Pricer
from upmsp.models.pattern.slots import Slot

_PATTERNS_PER_ROUND = 150
_CLOSE_ENOUGH = 0.03
_SMOOTHING = 0.7


def relax_by_labelling(master: Master, pricer: Pricer, slots: dict[int, Slot], ceiling: int) -> Bound:
    steady: Prices | None = None
    while True:
        prices = master.solve()
        steady = prices if steady is None else _blended(steady, prices)
        found = pricer.promising(slots, steady)
        found = found[reduced_costs(found, prices, master.cuts) < -prices.noise]
        if not found:
            steady = prices
            found = pricer.promising(slots, prices)
        if not found:
            found, least = pricer.cheapest(slots, prices)
            bound = Bound.of(prices, least, master.copies)
            if bound.tardiness >= ceiling:
                return bound
            slack = master.value - bound.total / prices.weight
            if (not found or slack < _CLOSE_ENOUGH * (ceiling - 1 - master.value)) and not master.raise_penalty():
                return bound
        master.add(found)


def relax_over_list(master: Master, listed: Patterns, ceiling: int, budget: Budget) -> tuple[Bound, Patterns]:
    """Also returns the listed patterns that can still be in a schedule below the ceiling."""
    while True:
        prices = master.solve()
        costs = pattern_costs(listed, prices, master.cuts)
        budget.check(len(listed) * (60 + 2 * np.count_nonzero(prices.cuts)))
        least = np.zeros(master.copies.size, np.int64)
        np.minimum.at(least, listed.slot, costs)
        bound = Bound.of(prices, least, master.copies)
        if bound.tardiness >= ceiling:
            return bound, listed[:0]
        reduced = costs - prices.slots[listed.slot]
        wanted = np.flatnonzero(reduced < -prices.noise)
        if not wanted.size and not master.raise_penalty():
            return bound, listed[costs - least[listed.slot] <= bound.gap(ceiling)]
        master.add(listed[wanted[_spread(reduced[wanted], listed.slot[wanted])]])


def reduced_costs(patterns: Patterns, prices: Prices, cuts: Ints) -> Ints:
    return pattern_costs(patterns, prices, cuts) - prices.slots[patterns.slot]


def _spread(costs: Ints, slot: Ints) -> Ints:
    """The positions of the cheapest few of each slot."""
    order = np.lexsort((costs, slot))
    rank = np.arange(slot.size) - np.searchsorted(slot[order], slot[order])
    return order[np.argsort(rank, kind="stable")[:_PATTERNS_PER_ROUND]]


def _blended(old: Prices, new: Prices) -> Prices:
    """The LP's prices swing from round to round, and their running mean finds more useful patterns."""

    def mean(before: Ints, now: Ints) -> Ints:
        if new.weight != old.weight:
            return now
        return (_SMOOTHING * before + (1 - _SMOOTHING) * now).astype(np.int64)

    return new._replace(jobs=mean(old.jobs, new.jobs), slots=mean(old.slots, new.slots))
