"""The cheapest walk through one window. A walk may repeat a job, but not at once or with just one other between."""

from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.runtime.jit import inline, kernel

MAX_GRAINS = 1 << 20
DEAR = 1 << 61
"""A cost that no walk can earn back, with MAX_GRAINS steps and no price above MAX_PRICE."""

_OPENING = -1


class Network(NamedTuple):
    """The jobs of one machine, numbered from 0."""

    before: Ints  # [job, rank]: its predecessors, by rising step
    steps: Ints  # [job, rank]: in grains, and at least 1
    price: Ints
    rate: Ints  # the cost of each tick of tardiness
    patience: Ints  # the tardiness past which the cost is DEAR
    grain: int


class Window(NamedTuple):
    """For each job, in grains from the window's opening."""

    opening: Ints  # its end as the first job
    earliest: Ints
    latest: Ints
    closing: Ints  # its latest end as the last job
    overdue: Ints  # in ticks: how long after its due date the window opens


class Labels(NamedTuple):
    """The cheapest walks that have ended by each grain."""

    best: Ints  # [grain, last job]
    came_from: Ints  # [grain, last job]: the job before the last in that walk
    second: Ints  # [grain, last job]: the cheapest with another job before the last
    any_job: Ints  # [grain]
    closed: Ints  # [grain]: those that may close the window, the empty one included

    @classmethod
    def empty(cls, grains: int, jobs: int) -> "Labels":
        best, came_from, second = np.full((3, grains + 1, jobs), DEAR)
        return cls(best, came_from, second, np.full(grains + 1, DEAR), np.zeros(grains + 1, np.int64))


@kernel
def extend(network: Network, window: Window, labels: Labels, begin: int, end: int) -> int:
    """Fill the labels of the grains from `begin`, at least 1, up to `end`. Returns the work done."""
    work = 0
    for time in range(begin, end):
        any_job, closed = labels.any_job[time - 1], labels.closed[time - 1]
        for job in range(network.price.size):
            labels.best[time, job] = labels.best[time - 1, job]
            labels.came_from[time, job] = labels.came_from[time - 1, job]
            labels.second[time, job] = labels.second[time - 1, job]
            if window.earliest[job] <= time <= window.latest[job]:
                work += _arrive(network, window, labels, time, job)
                any_job = min(any_job, labels.best[time, job])
                if time <= window.closing[job]:
                    closed = min(closed, labels.best[time, job])
        labels.any_job[time], labels.closed[time] = any_job, closed
    return work


@inline
def _arrive(network: Network, window: Window, labels: Labels, time: int, job: int) -> int:
    late = min(max(0, window.overdue[job] + network.grain * time), network.patience[job])
    cost = network.rate[job] * late - network.price[job]
    if window.opening[job] <= time:
        _offer(labels, time, job, _OPENING, cost)
    enough = min(labels.second[time, job] - cost, DEAR)
    for rank in range(network.before.shape[1]):
        other, left = network.before[job, rank], time - network.steps[job, rank]
        # Later ranks leave earlier, when no walk was cheaper.
        if left < 1 or labels.any_job[left] >= enough:
            return rank + 1
        if labels.best[left, other] < enough:
            so_far = labels.second[left, other] if labels.came_from[left, other] == job else labels.best[left, other]
            _offer(labels, time, job, other, so_far + cost if so_far < DEAR else DEAR)
            enough = min(labels.second[time, job] - cost, DEAR)
    return int(network.before.shape[1])


@inline
def _offer(labels: Labels, time: int, job: int, other: int, cost: int) -> None:
    same = other == labels.came_from[time, job]
    if cost < labels.best[time, job]:
        if not same:
            labels.second[time, job] = labels.best[time, job]
        labels.best[time, job], labels.came_from[time, job] = cost, other
    elif not same and cost < labels.second[time, job]:
        labels.second[time, job] = cost
