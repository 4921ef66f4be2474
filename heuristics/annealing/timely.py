"""Moves between jobs that run at about the same time. Where dates decide, a job taken far would be early or late."""

from upmsp.heuristics.annealing.candidates import Jobs
from upmsp.heuristics.annealing.chain import Chain, Records
from upmsp.heuristics.annealing.moves import attempt
from upmsp.heuristics.annealing.proposals import ALLOWANCES, ANCHOR, JOB, LUCK
from upmsp.heuristics.randomness import below, bits
from upmsp.runtime.jit import inline, unsigned

# For each machine, how many jobs apart in time the two of a move may be, and the two of a trade.
_MOVE_REACH, _TRADE_REACH = 12, 2
# A trade exchanges up to this many jobs from each side, or one time in three all the rest of both windows.
_LONGEST_TRADE = 3


@inline
def sort_by_end(nodes: Records, by_end: Jobs) -> None:
    """An insertion sort, since a block of moves changes little."""
    for k in range(1, by_end.size):
        while k and nodes[by_end[k]].end < nodes[by_end[k - 1]].end:
            by_end[k], by_end[k - 1] = by_end[k - 1], by_end[k]
            k -= 1


@inline
def draw_by_time(chain: Chain, by_end: Jobs, first: int, stop: int) -> None:
    """Put a job before or in place of one that is near in time, or, in one draw of four, after it."""
    picks, reach = chain.picks, _MOVE_REACH * len(chain.processing)
    for move in range(first, stop):
        coins, rank = bits(chain.rng), below(chain.rng, by_end.size)
        distance = 1 + (((coins >> 16) ** 2 * reach) >> 32)
        other = by_end[unsigned(min(max(rank + (distance if move & 1 else -distance), 0), by_end.size - 1))]
        picks[move, ANCHOR] = chain.nodes[other].before if move & 6 else other
        picks[move, JOB], picks[move, LUCK] = by_end[unsigned(rank)], coins & 255


@inline
def try_trades(chain: Chain, by_end: Jobs, count: int) -> None:
    """Exchange stretches of two windows that begin at about the same time. That packs machines up to a due date."""
    nodes, rng, reach = chain.nodes, chain.rng, _TRADE_REACH * len(chain.processing)
    for trade in range(count):
        rank = below(rng, by_end.size)
        node, rival = nodes[by_end[rank]], nodes[by_end[min(rank + 1 + below(rng, reach), by_end.size - 1)]]
        if node.window != rival.window:
            further = 0 if trade % 3 else by_end.size
            last = _job_after(nodes, node.job, further + below(rng, _LONGEST_TRADE))
            rival_last = _job_after(nodes, rival.job, further + below(rng, _LONGEST_TRADE))
            allowance = chain.prices[0].temperature * ALLOWANCES[bits(rng) & 255]
            attempt(chain, rival.before, node.job, last, rival.job, rival_last, allowance)


@inline
def _job_after(nodes: Records, job: int, steps: int) -> int:
    """The job that many steps on, or the last of the window."""
    while steps and nodes[nodes[job].after].job:
        job, steps = nodes[job].after, steps - 1
    return job
