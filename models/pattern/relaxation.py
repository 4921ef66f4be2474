"""Solves a node's LP by adding the patterns that its prices call for, and returns the bound that those prove."""

import itertools
from collections.abc import Iterator

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.models.budget import Budget
from upmsp.models.pattern.cuts import pattern_costs, reduced_costs
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Bound, Prices
from upmsp.models.pattern.patterns import Patterns, joined
from upmsp.models.pattern.pricing import Pricer
from upmsp.models.pattern.slots import Slot

# More would slow the LP by more than they save in rounds.
_PATTERNS_PER_ROUND = 200
# The last rounds gain little. They are left out once the bound is within this share of the gap from the LP's value.
_CLOSE_ENOUGH = 0.03
# The share of the old prices in their running mean. At 0.9, a third more rounds were needed.
_SMOOTHING = 0.7
# A bound takes an exact search, which costs several quick ones.
_ROUNDS_BETWEEN_BOUNDS = 20
_WORK_OF_A_PATTERN, _WORK_OF_A_CUT = 60, 2


def bounds_by_pricing(master: Master, pricer: Pricer, slots: dict[int, Slot], ceiling: int) -> Iterator[Bound]:
    """Yield the bounds met on the way. The last is for the LP's final prices."""
    steady = prices = master.solve()
    for number in itertools.count(1):
        found = pricer.promising(slots, steady)
        found = found[reduced_costs(found, prices, master.cuts) < -prices.noise]
        if not found and steady is not prices:
            found = pricer.promising(slots, steady := prices)
        if found and number % _ROUNDS_BETWEEN_BOUNDS == 0:
            more, least = pricer.cheapest(slots, steady)
            yield (bound := Bound.of(steady, least, master.copies))
            if bound.cost >= ceiling:
                return
            found = joined([found, more])
        if not found:
            found, least = pricer.cheapest(slots, prices)
            yield (bound := Bound.of(prices, least, master.copies))
            close = master.value - bound.total / prices.weight < _CLOSE_ENOUGH * (ceiling - 1 - master.value)
            if bound.cost >= ceiling or ((close or not found) and not master.raise_penalty()):
                return
        master.add(_best_few(found, reduced_costs(found, prices, master.cuts)))
        prices = master.solve()
        steady = _blended(steady, prices)


def relax_over_list(master: Master, listed: Patterns, ceiling: int, budget: Budget) -> tuple[Bound, Ints]:
    """Also returns how far each listed pattern is above its slot's least."""
    while True:
        prices = master.solve()
        costs = pattern_costs(listed, prices, master.cuts)
        budget.check(len(listed) * (_WORK_OF_A_PATTERN + _WORK_OF_A_CUT * prices.cuts.size))
        least = np.zeros(master.copies.size, np.int64)
        np.minimum.at(least, listed.slot, costs)
        bound = Bound.of(prices, least, master.copies)
        reduced = costs - prices.slots[listed.slot]
        wanted = np.flatnonzero(reduced < -prices.noise)
        if bound.cost >= ceiling or not (wanted.size or master.raise_penalty()):
            return bound, costs - least[listed.slot]
        master.add(_best_few(listed[wanted], reduced[wanted]))


def _best_few(patterns: Patterns, reduced: Ints) -> Patterns:
    """The cheapest of each slot, then the second cheapest of each, and so on."""
    order = np.lexsort((reduced, patterns.slot))
    rank = np.arange(order.size) - np.searchsorted(patterns.slot[order], patterns.slot[order])
    return patterns[order[np.lexsort((reduced[order], rank))[:_PATTERNS_PER_ROUND]]]


def _blended(old: Prices, new: Prices) -> Prices:
    """The LP's prices swing from round to round, and their running mean finds more useful patterns."""

    def mean(before: Ints, now: Ints) -> Ints:
        return (_SMOOTHING * new.weight / old.weight * before + (1 - _SMOOTHING) * now).astype(np.int64)

    if new.weight > old.weight:
        return new
    return new._replace(jobs=mean(old.jobs, new.jobs), slots=mean(old.slots, new.slots))
