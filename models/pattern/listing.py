"""Lists the patterns that a bound cannot rule out."""

import numpy as np

from upmsp.models.budget import Budget
from upmsp.models.pattern.completion import DEAD_END
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.labelling import Request
from upmsp.models.pattern.labels import EXHAUSTIVE
from upmsp.models.pattern.node import Bound, Node
from upmsp.models.pattern.patterns import Patterns, joined
from upmsp.models.pattern.pricing import plain_bound
from upmsp.models.pattern.slots import Slot, Slots

# Each round of the LP prices the whole list, which at this length takes a tenth of a second.
_MOST_PATTERNS = 800_000
# Sorting more than this would keep Ctrl-C waiting.
_MOST_SEQUENCES = 1_000_000


def within_gap(slots: Slots, node: Node, bound: Bound, ceiling: int, capacity: int, budget: Budget) -> Patterns | None:
    """The cheapest pattern of each slot and set of jobs that can be in a schedule that costs less than `ceiling`.

    None if they are too many, or take more than `capacity` labels to find.
    """
    labeller, prices, found = Labeller(slots, budget, capacity), bound.prices, []
    places = node.allowed * node.copies(slots)[:, None]
    nowhere_else = (places == 1) & (places.sum(axis=0) == 1)
    for k, slot in node.open_slots(slots).items():
        limit = bound.least.item(k) + bound.gap(ceiling)
        if plain_bound(slot, prices) > limit or labeller.look_ahead(slot, prices.jobs, prices.weight) > limit:
            continue
        if not labeller.run(
            slot, Request(EXHAUSTIVE, prices.weight, limit, prices.jobs, slot.jobs, labeller.total_recall)
        ):
            return None
        sequences = labeller.holding(nowhere_else[k])
        if sequences.size > _MOST_SEQUENCES:
            return None
        patterns = labeller.patterns(k, slot, labeller.cheapest_of_each_set(sequences))
        found.append(patterns[patterns.cost < ceiling])
        if sum(map(len, found)) > _MOST_PATTERNS:
            return None
    return joined(found)


def every_pattern(labeller: Labeller, k: int, slot: Slot) -> Patterns | None:
    """For each set of jobs, the sequences that none beats in both end and cost. None if there are too many."""
    free = np.zeros_like(slot.due)
    labeller.look_ahead(slot, free, 1)
    finished = labeller.run(slot, Request(EXHAUSTIVE, 1, DEAD_END - 1, free, slot.jobs, labeller.total_recall))
    return labeller.patterns(k, slot, labeller.undominated()) if finished else None
