"""Lower bounds that are quick at any size, for when a proof gets nowhere."""

import itertools

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, Ints, Pair, Ticks

# Each takes a sort, and more add little.
_MOST_LAYERS = 32


def least_loads(ticks: Ticks) -> Ints:
    """[machine, job from 0]: the processing time plus the shortest setup that can come before it, or CANNOT."""
    others = ~np.eye(ticks.due.size, dtype=np.bool_)
    setups = np.minimum([setup.min(axis=0, where=others, initial=BANNED) for setup in ticks.setup], ticks.initial)
    longest_window = np.maximum.reduceat(ticks.windows.closes - ticks.windows.opens, ticks.windows.first[:-1])
    loads = ticks.processing + setups
    return np.where((loads <= longest_window[:, None]) & (setups != BANNED), loads, CANNOT)[:, 1:]


def quick_bounds(instance: Instance) -> Pair:
    """The makespan and the weighted tardiness, in ticks, that no schedule is below."""
    ticks, machines = instance.ticks, instance.machine_count
    by_machine, ready = least_loads(ticks), ticks.windows.opens[ticks.windows.first[:-1]]
    loads, due, weights = by_machine.min(axis=0), ticks.due[1:], ticks.weight[1:]
    if loads.max() == CANNOT:
        return 0, 0
    alone = np.maximum(ready[:, None] + by_machine, (ticks.release + ticks.processing)[:, 1:]).min(axis=0)

    def ends(jobs: Ints) -> Ints:
        """The k-th of these to end does so no sooner than the k shortest, shared evenly, allow."""
        shared: Ints = ready.min() - (-np.sort(loads[jobs]).cumsum() // machines)
        return shared.clip(np.sort(alone[jobs]))

    # Weighted tardiness is a sum of layers: for each rise in weight, the plain tardiness of the jobs that heavy.
    queued, levels = 0, np.unique(weights)
    for lighter, weight in itertools.pairwise([0, *levels[:: 1 + levels.size // _MOST_LAYERS].tolist()]):
        jobs = np.flatnonzero(weights >= weight)
        queued += (weight - lighter) * int((ends(jobs) - np.sort(due[jobs])).clip(0).sum())
    return int(ends(np.arange(loads.size))[-1]), max(queued, int(weights @ (alone - due).clip(0)))
