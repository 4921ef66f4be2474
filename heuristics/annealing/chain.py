"""The schedule being annealed: a ring of jobs for each window.

Node j is job j. Each window has one more node, its head, which stands for the stop on either side of it.
A window may overrun, miss a deadline or hold a banned changeover, at a price, so the search can pass through
schedules that are not feasible.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.heuristics.randomness import Rng
from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import inline

Record = Any
Records = NDArray[Any]
Walk = tuple[float, int, float]
"""How far a changed window has been timed: the clock, the last job, and the rise in cost so far."""


def _record(indices: str, numbers: str, base: np.dtype[Any] | None = None) -> np.dtype[Any]:
    # Unsigned, so that Numba leaves out its test for negative indices.
    fields: list[tuple[str, Any]] = [(name, np.uint32) for name in indices.split()]
    fields += [(name, np.float64) for name in numbers.split()]
    # Were the base's fields first, Numba would take this for a subtype of it, and warn.
    fields += [(name, base[name]) for name in base.names or ()] if base else []
    return np.dtype((np.record, np.dtype(fields, align=True)))


# For a head, `job` is 0, `end` is when the window opens and `start` is when its closing setup ends.
# `late` is the weight of the late jobs from this one to the end of its window.
NODE = _record("before after job window machine position", "start end due tardiness late")
RULED_NODE = _record(
    "",
    "weight deadline"
    " ban banned"  # the breach of a banned changeover into this node, and that of the present one
    " missed missing"  # the ticks past its deadline, and how many jobs from here on are past theirs
    " waits"  # for releases, by the jobs after this one
    " leeway least_leeway"  # how long after its release it starts, and the least of that from here on
    " late_after_wait"  # the part of `late` behind the next wait
    " slack",  # how much later it could start before one more job from here on is past its deadline
    NODE,
)
# `finish` is when the last job ends, `ready` when the closing setup does. `cost` is what `window_cost` gives.
WINDOW = _record("head machine broken", "slot opens closes finish ready tardiness cap cost")
# `used` is 1 if the window has a job.
RULED_WINDOW = _record("", "used", WINDOW)
# In units of tardiness: a tick of any window's work, of work past the cap, and of an overrun or other breach.
PRICES = _record("", "load overshoot breach cap temperature")
# `broken` counts the windows that break a rule, and `critical` is the one that last set the makespan.
TALLY = _record("broken critical archived uphill nodes_in_use blocks", "tardiness")


class Rules(NamedTuple):
    release: Floats  # [machine, job]
    initial: NDArray[np.int32]  # [machine, job]
    begins: Floats  # [machine]: when its first window opens


class Chain(NamedTuple):
    processing: Floats  # [machine, job]
    setup: NDArray[np.int32]
    rules: Any  # Rules, or None under the paper's rules
    nodes: Records
    windows: Records
    prices: Records  # one record
    tally: Records  # one record
    archive: Ints
    rng: Rng
    picks: NDArray[np.uint32]  # a block of moves, drawn ahead


@inline
def window_cost(prices: Record, window: Record, finish: float, ready: float) -> float:
    overshoot, overrun = max(0.0, finish - window.cap), max(0.0, ready - window.closes)
    cost: float = prices.load * finish + prices.overshoot * overshoot + prices.breach * overrun
    return cost


@inline
def move_segment(nodes: Records, first: int, last: int, anchor: int) -> None:
    """Take the nodes from `first` to `last` out of their ring and put them after `anchor`."""
    before, after = nodes[first].before, nodes[last].after
    nodes[before].after, nodes[after].before = after, before
    follower = nodes[anchor].after
    nodes[anchor].after, nodes[first].before = first, anchor
    nodes[last].after, nodes[follower].before = follower, last


@inline
def last_end(chain: Chain, index: int) -> float:
    """When a window's last job ends, or 0 if it is empty."""
    window = chain.windows[index]
    finish: float = window.finish * (chain.nodes[window.head].after != window.head)
    return finish
