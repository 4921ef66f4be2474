"""The cheapest walk through each window, in whole numbers. A job may come again, but not after just one other.

A walk costs `weight` × its tardiness, less the prices of its jobs. Every sequence that fits the window is such a walk.
"""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Flags, Ints
from upmsp.models.prices.graph import Graph
from upmsp.runtime.jit import helper, inline, kernel, unsigned

# A table's entry is a cost with the walk's next node in its low bits, so that the least is found without a branch.
NODE_BITS = 10
_NODE = (1 << NODE_BITS) - 1
_UNREACHED = 1 << 62
_REACHED = 1 << 61


class Walks(NamedTuple):
    """Room for the search. The first two describe the last slot searched."""

    onward: Ints  # [2 × (grains × nodes + node)]: the cheapest walk from the node's end, then one by another next node
    cheapest: Ints  # [grains]: the least of all entries from then on
    least: Ints  # [slot]: the cost of its cheapest walk, which may be empty
    visits: Ints  # [job]: how often those walks take it, in all

    @classmethod
    def within(cls, graph: Graph) -> "Walks":
        grains, size = graph.slots["room"].max(initial=0) // graph.grain + 2, graph.slots["count"].max(initial=1)
        return cls(*(np.zeros(count, np.int64) for count in (2 * grains * size, grains, graph.slots.size, size)))


@kernel
def cheapest_walks(graph: Graph, first: int, stop: int, prices: Ints, weight: int, walks: Walks, used: Flags) -> int:
    """Search these slots, set `used[slot, job, next]` along their cheapest walks, and return the steps of work."""
    work = 0
    for k in range(first, stop):
        slot = graph.slots[k]
        work += _fill(graph, k, prices, weight, walks.onward, walks.cheapest)
        walks.least[k] = walks.onward[0] >> NODE_BITS
        now, node, following = 0, 0, walks.onward[0] & _NODE
        while following:
            here, ahead = graph.nodes[slot.first + node], graph.nodes[slot.first + following]
            index = here.first
            while graph.arcs[index].head != following:
                index += 1
            now = max(now + graph.arcs[index].hop, ahead.earliest // graph.grain)
            node, following = following, _entry(walks.onward, now * slot.count + following, node or -1) & _NODE
            walks.visits[ahead.job] += 1
            used[k, here.job, ahead.job] = True
    return work


@helper
def _fill(graph: Graph, k: int, prices: Ints, weight: int, onward: Ints, cheapest: Ints) -> int:
    """Go backwards in time. An entry includes the cost of its own node."""
    slot, grain, work = graph.slots[k], graph.grain, 0
    final, size = slot.room // grain, slot.count
    # Among all of a machine's arcs most are hopeless. Among a few, looking for the first such costs more than it saves.
    prunes = size == prices.size
    cheapest[final + 1] = _UNREACHED
    for now in range(final, -1, -1):
        least, time = cheapest[now + 1], now * grain
        for node in range(1 if now else 0, size if now else 1):
            here, place = graph.nodes[unsigned(slot.first + node)], unsigned(2 * (now * size + node))
            best = second = _UNREACHED
            if node and time + grain <= here.earliest:
                if now < final:
                    best, second = onward[place + 2 * size], onward[place + 2 * size + 1]
            elif not node or time <= here.latest:
                if not node or time <= here.latest_last:
                    best = 0
                for index in range(here.first, here.first + here.count):
                    arc = graph.arcs[unsigned(index)]
                    then = now + arc.hop
                    if then > final or (prunes and cheapest[unsigned(then)] > second | _NODE):
                        break
                    entry = _entry(onward, then * size + arc.head, node or -1) & ~_NODE | arc.head
                    best, second = min(best, entry), min(second, max(best, entry))
                    work += 1
                own = (weight * here.weight * max(0, time - here.due) - prices[unsigned(here.job)]) << NODE_BITS
                best = best + own if best < _REACHED else _UNREACHED
                second = second + own if second < _REACHED else _UNREACHED
            onward[place], onward[place + 1], least = best, second, min(least, best)
        cheapest[now] = least
    return int(3 * work + 8 * final * size)


@inline
def _entry(onward: Ints, state: int, before: int) -> int:
    """The cheapest walk from a state that does not go straight back."""
    best, second = onward[unsigned(2 * state)], onward[unsigned(2 * state + 1)]
    return int(second if best & _NODE == before else best)
