"""Lower bounds that are quick at any size, for when a proof gets nowhere."""

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, Ints, Pair, Ticks


def least_loads(ticks: Ticks) -> Ints:
    """[machine, job from 0]: the processing time plus the shortest setup that can come before it."""
    loads = ticks.processing.copy()
    others = ~np.eye(loads.shape[1], dtype=np.bool_)
    for load, setup in zip(loads, ticks.setup, strict=True):
        load += setup.min(axis=0, where=others, initial=np.iinfo(np.int32).max)
    return np.where(loads <= ticks.window[:, None], loads, CANNOT)[:, 1:]


def quick_bounds(instance: Instance) -> Pair:
    """The makespan and the tardiness, in ticks, that no schedule is below."""
    loads = least_loads(instance.ticks).min(axis=0)
    if loads.max() == CANNOT:
        return 0, 0
    due, machines = instance.ticks.due[1:], instance.machine_count
    # The k-th job to end does so no sooner than the k shortest jobs, shared evenly, allow.
    shortest = np.sort(loads)
    ends = np.maximum(-(-np.cumsum(shortest) // machines), shortest)
    tardiness = max(np.maximum(ends - np.sort(due), 0).sum(), np.maximum(loads - due, 0).sum())
    return int(ends[-1]), int(tardiness)
