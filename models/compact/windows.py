"""Which windows the model holds, numbered from 1, and which of them fill up in order."""

import itertools
from typing import Any

import pyomo.environ as pyo

from upmsp.instances.instance import Instance
from upmsp.instances.windows import last_window, needed_windows
from upmsp.models.compact.network import Network, Window
from upmsp.models.horizon import useful_windows


def usable_windows(instance: Instance, cap: int, tardiness: int) -> list[list[int]]:
    """[machine]: enough for a best schedule within the cap and the tardiness, if no constraints are added."""
    return [(numbers + 1).tolist() for numbers in useful_windows(instance, cap, tardiness)]


def held_windows(instance: Instance, count: int | None) -> list[list[int]]:
    """[machine]: its first `count`. By default one for each job, and all that its Pareto points need."""
    ticks, held = instance.ticks, []
    for i, period in enumerate(ticks.windows.period):
        first = count or instance.job_count
        numbers = set(range(first if period else min(first, last_window(ticks.windows, i) + 1)))
        held.append([b + 1 for b in sorted(numbers if count else numbers.union(needed_windows(ticks, i).tolist()))])
    return held


def no_gaps(model: Any, network: Network) -> None:
    """used[b] ≤ used[a] for the gapless pairs. Under further constraints a gap can pay, so `build` leaves this out."""
    model.no_gap = pyo.ConstraintList()
    for earlier, later in gapless_pairs(network):
        model.no_gap.add(model.used[later] <= model.used[earlier])


def gapless_pairs(network: Network) -> list[tuple[Window, Window]]:
    """A window and its machine's next, where any jobs of the second could move to the first and end no later."""
    pairs = itertools.pairwise(network.windows)
    return [(first, second) for first, second in pairs if first[0] == second[0] and _can_move(network, second, first)]


def _can_move(network: Network, source: Window, target: Window) -> bool:
    ticks, i = network.instance.ticks, source[0] - 1
    jobs = [visit[2] for visit in network.visits(source)]
    return bool(
        network.length(*source) <= network.length(*target)
        and ticks.release[i, jobs].max() <= network.opening(*target)
        and (target[1] > 1 or (ticks.initial[i, jobs] <= ticks.setup[i, 0, jobs]).all())
    )
