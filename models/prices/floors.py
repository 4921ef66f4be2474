"""Floors from prices on the jobs: on the makespan, and on the tardiness with or without a cap."""

from collections.abc import Iterator

import numpy as np

from upmsp.instances.ticks import Ticks, grain_of
from upmsp.models.budget import Budget
from upmsp.models.certified import Floor
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.prices.ascent import LARGEST_COST, Ascent, dearest_lateness
from upmsp.models.prices.graph import Network, slots_within, windows_within
from upmsp.models.prices.walks import NODE_BITS

# Arcs of all machines take 50 bytes each, and those of all windows a few bytes for each cap that is being worked on.
_MOST_MACHINE_ARCS, _MOST_WINDOW_ARCS = 6_000_000, 20_000_000
# Rounding costs each job half a grain. Finer grains than the first take long, and coarser than the second are no use.
_FINE_GRAINS_PER_JOB, _COARSE_GRAINS_PER_JOB = 128, 8
_GRAINS_PER_WINDOW = 1500
# The checker refuses a certificate that takes more.
_MOST_STEPS = 1e10
_MOST_WINDOWS = 1000
_ROUNDS = 12
_FIRST_STEP, _WARM_STEP, _LAST_STEP = 0.2, 0.08, 0.008


def network_for(ticks: Ticks, cap: int) -> Network | None:
    """For prices under caps up to this one, unless the jobs, the windows or the times are too many."""
    machines, size = ticks.processing.shape
    windows = sum(map(len, windows_within(ticks, cap)))
    if size >> NODE_BITS or windows > _MOST_WINDOWS:
        return None
    if machines * size**2 > _MOST_MACHINE_ARCS or windows * size**2 > _MOST_WINDOW_ARCS:
        return None
    rooms, exact = slots_within(ticks, cap)["room"], grain_of(ticks)
    length = rooms.sum() / (size - 1)
    wanted = max(
        rooms.max(initial=0) / _GRAINS_PER_WINDOW, length / _FINE_GRAINS_PER_JOB, rooms.sum() / _MOST_STEPS * size**2
    )
    grain = exact * max(1, int(np.ceil(wanted / exact)))
    if dearest_lateness(ticks, cap) > LARGEST_COST or (grain > exact and length < _COARSE_GRAINS_PER_JOB * grain):
        return None
    return Network(ticks, grain)


def makespan_floors(ascent: Ascent, least: int, known: int, budget: Budget) -> Iterator[Floor]:
    """Ever greater caps that no schedule meets, from `least` up to the `known` makespan."""
    ticks = ascent.network.ticks
    # A machine has about this much time for jobs, so it turns a share of the prices into ticks.
    room = ascent.length * (ticks.due.size - 1) / ticks.window.size
    for first, last in _steps(_FIRST_STEP, budget):
        if least >= known:
            return
        ascent.climb(first, last, budget)
        if (floor := ascent.floor(budget)).tardiness:
            least = floor.cap + 1
            yield floor
        ascent.aim(int(np.clip(ascent.cap + ascent.value * room + 1, least, max(least, known - 1))))
    # The last prices may show more than the cap that they were made for, or only a little less.
    stride, cap = ascent.network.grain, ascent.cap
    while least <= cap < known:
        if (floor := ascent.under(cap).floor(budget)).tardiness:
            least = cap + 1
            yield floor
        else:
            known = cap
        cap, stride = int(np.clip((least + known) // 2, cap - stride, cap + stride)), 2 * stride


def tardiness_floors(ascent: Ascent, budget: Budget, *, warm: bool = False) -> Iterator[Floor]:
    """Ever greater floors under the ascent's cap, or under none if it is open-ended."""
    best = 0
    for first, last in _steps(_WARM_STEP if warm else _FIRST_STEP, budget):
        ascent.climb(first, last, budget)
        if best < ascent.value and best < (floor := ascent.floor(budget)).tardiness < IMPOSSIBLE:
            best = floor.tardiness
            yield floor


def _steps(first: float, budget: Budget) -> Iterator[tuple[float, float]]:
    """The first and last step of each round. They shrink sooner if the budget would not last."""
    pace = np.log(_FIRST_STEP / _LAST_STEP) / np.log(first / _LAST_STEP) / _ROUNDS
    done = used = 0.0
    while done < 1 - 1e-9:
        # Where the budget will stand if this round takes as long as the last, with a tenth to spare for the floor.
        ahead = min(1.0, max(done + pace, 1.1 * (2 * budget.share_used - used)))
        used = budget.share_used
        yield first * (_LAST_STEP / first) ** done, first * (_LAST_STEP / first) ** ahead
        done = ahead
