"""Calls every kernel of the pattern model once, so that they can be compiled ahead."""

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.models.budget import Budget
from upmsp.models.horizon import horizon
from upmsp.models.pattern.cover import Cover
from upmsp.models.pattern.cuts import pattern_costs, violated_cuts
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.listing import every_pattern
from upmsp.models.pattern.node import NO_CUTS, Bound, Prices
from upmsp.models.pattern.patterns import NO_PATTERNS
from upmsp.models.pattern.slots import Slots


def rehearse(instance: Instance) -> None:
    """The instance must be tiny. A proof would not do, as it may end before it has needed them all."""
    slots, budget = Slots(instance, horizon(instance)), Budget()
    listed = every_pattern(Labeller(slots, budget, 10_000), 0, slots[0]) or NO_PATTERNS
    nothing = np.zeros(len(slots), np.int64)
    prices = Prices(1, np.zeros_like(instance.ticks.due), nothing, nothing[:0], 0)
    Cover(listed, 0 * pattern_costs(listed, prices, NO_CUTS), Bound(prices, nothing, 0), nothing, 1, 0).cheaper_than(1)
    violated_cuts(listed.members(instance.job_count) > 0, np.zeros(len(listed)), budget)
