"""How much dearer than a window's cheapest walk it is to use each arc. Searches keep to the few that are cheap."""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Flags, Ints
from upmsp.models.budget import Budget
from upmsp.models.prices.graph import Graph
from upmsp.models.prices.walks import NODE_BITS, Walks, cheapest_walks
from upmsp.runtime.jit import kernel, unsigned

Detours = NDArray[np.float32]

_UNREACHED = 1 << 60


def detours_of(whole: Graph, prices: Ints, weight: int, widest: int, budget: Budget) -> Detours:
    """[slot, job, next], or infinity if above `widest`. They are estimates, and no proof rests on them."""
    shape, walks = (whole.slots.size, prices.size, prices.size), Walks.within(whole)
    detours, used = np.full(shape, np.inf, np.float32), np.zeros(shape, np.bool_)
    for k, room in enumerate(whole.slots["room"].tolist()):
        work = cheapest_walks(whole, k, k + 1, prices, weight, walks, used)
        so_far = np.full((room // whole.grain + 2, prices.size), _UNREACHED, np.int64)
        _go_forwards(whole, k, prices, weight, widest, walks, so_far, detours[k])
        budget.check(1.5 * work)
    return detours


def cheapest_arcs(costs: Detours, count: int) -> Flags:
    """The `count` cheapest arcs into each job, out of each job, and out of each slot's opening."""
    slots, size, _ = costs.shape

    def limits(rows: Detours) -> Detours:
        rank = min(count, rows.shape[1]) - 1
        return np.minimum(np.partition(rows, rank, axis=1)[:, rank], np.finfo(np.float32).max)

    into, out_of = (limits(np.moveaxis(costs, axis, 0).reshape(size, slots * size)) for axis in (2, 1))
    kept: Flags = (costs <= into) | (costs <= out_of[:, None])
    kept[:, 0] |= costs[:, 0] <= limits(costs[:, 0])[:, None]
    return kept


@kernel
def _go_forwards(
    whole: Graph, k: int, prices: Ints, weight: int, widest: int, walks: Walks, so_far: Ints, detours: Detours
) -> None:
    """`so_far[t, job]` is the least cost up to the job's end at t, and its last row the least at any time yet."""
    slot, grain, size = whole.slots[k], whole.grain, prices.size
    final = slot.room // grain
    so_far[0, 0] = -walks.least[k]
    for now in range(final + 1):
        for job in range(size):
            cost, node = so_far[now, job], whole.nodes[slot.first + job]
            if cost >= so_far[-1, job]:
                continue
            so_far[-1, job] = cost
            for index in range(node.first, node.first + node.count):
                arc = whole.arcs[unsigned(index)]
                then, ahead = now + arc.hop, whole.nodes[slot.first + arc.head]
                if then > final or cost + (walks.cheapest[then] >> NODE_BITS) > widest:
                    break
                detour = cost + (walks.onward[2 * (then * size + arc.head)] >> NODE_BITS)
                if detour <= widest:
                    detours[job, arc.head] = min(detours[job, arc.head], detour)
                    then = max(then, ahead.earliest // grain)
                    own = weight * ahead.weight * max(0, then * grain - ahead.due) - prices[arc.head]
                    so_far[then, arc.head] = min(so_far[then, arc.head], cost + own)
