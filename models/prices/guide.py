"""What prices say of where good schedules lie: what each job is worth, and the few arcs that are likely to be used."""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Floats
from upmsp.models.budget import Budget
from upmsp.models.prices.ascent import Ascent, mean_weight
from upmsp.models.prices.detours import Detours, cheapest_arcs, detours_of
from upmsp.models.prices.graph import Graph

# Into each job and out of it. Half as many leave good schedules out, and twice as many find no better ones.
_ARCS_PER_JOB = 32
# Where few jobs are late, tardiness says little of which arcs are short. This much of the makespan's prices does.
_MAKESPAN_SHARE = 0.6
_WIDEST_DETOUR = 4
"""In mean prices."""


class Guide(NamedTuple):
    """Prices are in ticks of tardiness, or if that is left out, in ticks of time."""

    cap: int
    tardy: bool
    graph: Graph
    prices: Floats
    length: float
    """The time that there is for a typical job."""
    worth: float
    """The price of a tick of that time, roughly."""
    detours: Detours
    """[machine, job, next], in ticks of time."""


def guide_from(makespan: Ascent, tardiness: Ascent | None, cap: int, budget: Budget) -> Guide:
    """The guide to schedules within the cap."""
    ascent, network = (tardiness or makespan).under(cap), makespan.network
    worth = mean_weight(network.ticks) if tardiness else 1.0
    prices = makespan.prices if tardiness is None else tardiness.prices + _MAKESPAN_SHARE * worth * makespan.prices
    # A brief job has no price, but it needs a place.
    level = max(prices.mean(), worth * makespan.length / 10)
    widest = int(_WIDEST_DETOUR * level * ascent.scale)
    detours = detours_of(ascent.whole, *ascent.rounded(prices), widest, budget)
    # Identical machines and equal times tie by the thousand, and all ties would be kept.
    detours += ascent.scale * np.random.default_rng(0).random(detours.shape, np.float32) * np.float32(level / 1000)
    graph = network.thinned(ascent.whole, cheapest_arcs(detours, _ARCS_PER_JOB), true_steps=True)
    by_machine = np.full((len(network.steps), *detours.shape[1:]), np.inf, np.float32)
    for machine, own in zip(ascent.whole.slots["machine"].tolist(), detours, strict=True):
        np.minimum(by_machine[machine], own * (makespan.length / level / ascent.scale), out=by_machine[machine])
    return Guide(cap, tardiness is not None, graph, prices, makespan.length, worth, by_machine)
