"""The schedule being annealed: a ring of jobs for each window, with its times kept up to date.

Node j is job j. Each window has one more node, its head, which stands for the maintenance on either side of it.
A window may overrun, at a price, so the search can pass through schedules that are not feasible.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.heuristics.randomness import Rng
from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import helper, inline

Record = Any
Records = NDArray[Any]


def _record(indices: str, numbers: str) -> np.dtype[Any]:
    # Unsigned, so that Numba leaves out its test for negative indices.
    fields = [(name, np.uint32) for name in indices.split()] + [(name, np.float64) for name in numbers.split()]
    return np.dtype((np.record, np.dtype(fields, align=True)))


# For a head, `job` is 0, `end` is when the window opens and `start` is when its closing setup ends.
# `late` counts the late jobs from this one to the end of its window.
NODE = _record("before after job window machine position", "start end due tardiness late")
# `finish` is when the last job ends, `ready` when the closing setup does. `cost` leaves out tardiness.
WINDOW = _record("head machine slot", "opens closes finish ready tardiness cap cost")
# In units of tardiness: a tick of any window's work, of work past the cap, and of work past the window's close.
PRICES = _record("", "load overshoot overrun cap temperature")
TALLY = _record("overruns critical archived uphill nodes_in_use blocks", "tardiness")


class Chain(NamedTuple):
    processing: Floats  # [machine, job]
    setup: NDArray[np.int32]
    nodes: Records
    windows: Records
    prices: Records  # one record
    tally: Records  # one record
    archive: Ints
    rng: Rng
    picks: NDArray[np.uint32]


@inline
def window_cost(prices: Record, window: Record, finish: float, ready: float) -> float:
    overshoot, overrun = max(0.0, finish - window.cap), max(0.0, ready - window.closes)
    cost: float = prices.load * finish + prices.overshoot * overshoot + prices.overrun * overrun
    return cost


@inline
def move_segment(nodes: Records, first: int, last: int, anchor: int) -> None:
    """Take the nodes from `first` to `last` out of their ring and put them after `anchor`."""
    before, after = nodes[first].before, nodes[last].after
    nodes[before].after, nodes[after].before = after, before
    follower = nodes[anchor].after
    nodes[anchor].after, nodes[first].before = first, anchor
    nodes[last].after, nodes[follower].before = follower, last


@helper
def retime(chain: Chain, index: int) -> float:
    """Bring a window's times up to date, and return how much its cost rose."""
    nodes, window, prices, tally = chain.nodes, chain.windows[index], chain.prices[0], chain.tally[0]
    head, machine = nodes[window.head], window.machine
    clock, tardiness, late, position = window.opens, 0.0, 0.0, 0
    last, node = head.job, nodes[head.after]
    while node.job:
        position += 1
        node.window, node.machine, node.position = index, machine, position
        node.start = clock + chain.setup[machine, last, node.job]
        clock = node.end = node.start + chain.processing[machine, node.job]
        node.tardiness = max(0.0, clock - node.due)
        tardiness += node.tardiness
        late += clock > node.due
        last, node = node.job, nodes[node.after]
    head.start = clock + chain.setup[machine, last, 0] * (last > 0)
    node = nodes[head.after]
    while node.job:
        node.late = late
        late -= node.tardiness > 0
        node = nodes[node.after]
    cost = window_cost(prices, window, clock, head.start)
    rise: float = cost - window.cost + tardiness - window.tardiness
    tally.tardiness += tardiness - window.tardiness
    tally.overruns = int(tally.overruns) + int(head.start > window.closes) - int(window.ready > window.closes)
    window.finish, window.ready, window.tardiness, window.cost = clock, head.start, tardiness, cost
    return rise


@inline
def last_end(chain: Chain, index: int) -> float:
    """When a window's last job ends, or 0 if it is empty."""
    window = chain.windows[index]
    finish: float = window.finish * (chain.nodes[window.head].after != window.head)
    return finish
