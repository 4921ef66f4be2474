"""Draws a block of moves and tries them. Drawing them all first keeps the processor's pipeline full."""

import numpy as np

from upmsp.heuristics.annealing.candidates import SUCCESSORS, Candidates
from upmsp.heuristics.annealing.chain import Chain
from upmsp.heuristics.annealing.moves import (
    between_windows,
    segments_between_windows,
    within_window,
)
from upmsp.heuristics.randomness import below, bits
from upmsp.runtime.jit import inline, unsigned

ANCHOR, JOB, LUCK, _SAME_MACHINE = range(4)
# Quantiles of the exponential distribution: a move is made if it costs at most one of these times the temperature.
ALLOWANCES = -np.log((np.arange(256) + 0.5) / 256)


@inline
def draw_by_setup(chain: Chain, candidates: Candidates, count: int) -> None:
    """Put a job right after, or right before, one that it has a short setup with."""
    nodes, picks, in_use = chain.nodes, chain.picks, int(chain.tally[0].nodes_in_use)
    for move in range(count):
        coins, owner, side = bits(chain.rng), nodes[unsigned(1 + below(chain.rng, in_use))], move & 1
        # The square of a fraction favours the first of the list.
        rank = unsigned(((coins >> 16) ** 2 * candidates.neighbours.shape[3]) >> 32)
        # To stand before the owner, the job goes after the owner's predecessor or takes its place.
        ahead = nodes[owner.before]
        picks[move, ANCHOR] = ahead.after if side == SUCCESSORS else ahead.before if move & 2 else owner.before
        picks[move, JOB], picks[move, LUCK] = candidates.neighbours[owner.machine, owner.job, side, rank], coins & 255


@inline
def draw_by_speed(chain: Chain, candidates: Candidates, first: int, stop: int) -> None:
    """Put any job anywhere, most often one that the machine runs fast. One draw in eight may open a later window."""
    nodes, picks, in_use = chain.nodes, chain.picks, int(chain.tally[0].nodes_in_use)
    for move in range(first, stop):
        coins, anchor = bits(chain.rng), unsigned(1 + below(chain.rng, in_use if move & 7 else nodes.size - 1))
        rank = unsigned(((coins >> 8) * candidates.favourites.shape[1]) >> 24)
        picks[move, ANCHOR], picks[move, LUCK] = anchor, coins & 255
        picks[move, JOB] = candidates.favourites[nodes[anchor].machine, rank]


@inline
def try_moves(chain: Chain, count: int) -> None:
    """Moves of one job between windows come first, then those on one machine. Like with like, branches predict well."""
    nodes, picks, temperature = chain.nodes, chain.picks, chain.prices[0].temperature
    on_one_machine = 0
    for move in range(count):
        anchor, node = nodes[picks[move, ANCHOR]], nodes[picks[move, JOB]]
        if node.window != anchor.window:
            between_windows(chain, anchor, node, temperature * ALLOWANCES[picks[move, LUCK]])
        picks[on_one_machine, _SAME_MACHINE] = move
        on_one_machine += (node.machine == anchor.machine) & (node.job != anchor.job) & (node.job != anchor.after)
    for k in range(on_one_machine):
        pick = picks[picks[k, _SAME_MACHINE]]
        anchor, node, allowance = nodes[pick[ANCHOR]], nodes[pick[JOB]], temperature * ALLOWANCES[pick[LUCK]]
        # Moves made since the draw may have changed where the two stand.
        if node.window == anchor.window:
            if node.job != anchor.job and node.job != anchor.after:
                within_window(chain, anchor, node, allowance)
        elif node.machine == anchor.machine:
            segments_between_windows(chain, anchor, node, allowance)
