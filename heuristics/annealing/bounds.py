"""Constant-time lower bounds on what a move costs, which turn nearly all moves down without touching the schedule.

A changed window is walked from where it changes, as (clock, last job, rise in tardiness). A stretch that is only
shifted adds shift × its late jobs. Tardiness is convex in the shift, so that is never too much, and with no due dates
it is exact.
"""

import math

from upmsp.heuristics.annealing.chain import Chain, Record, Walk, window_cost
from upmsp.heuristics.annealing.ruled_bounds import follow_with_rules, rejoin_with_rules, visit_with_rules
from upmsp.heuristics.variants import with_rules
from upmsp.instances.ticks import CANNOT
from upmsp.runtime.jit import helper, inline


@inline
def leave(node: Record) -> Walk:
    """Set out from the end of a node that stays where it is."""
    return node.end, node.job, 0.0


@with_rules(visit_with_rules)
def visit(chain: Chain, machine: int, walk: Walk, node: Record) -> Walk:
    """Run one job, from whichever machine."""
    end = walk[0] + chain.setup[machine, walk[1], node.job] + chain.processing[machine, node.job]
    return end, node.job, walk[2] + max(0.0, end - node.due) - node.tardiness


@with_rules(follow_with_rules)
def follow(chain: Chain, walk: Walk, first: Record, last: Record) -> Walk:
    """Run a stretch of jobs that is already on this machine."""
    shift = walk[0] + chain.setup[first.machine, walk[1], first.job] - first.start
    return last.end + shift, last.job, walk[2] + shift * (first.late - last.late + (last.tardiness > 0))


@with_rules(rejoin_with_rules)
def rejoin(chain: Chain, walk: Walk, rest: Record) -> float:
    """Run the rest of a window, from the node `rest`, and return the bound on the rise in its cost."""
    window, prices = chain.windows[rest.window], chain.prices[0]
    # Multiplying by truth values avoids branches that would be mispredicted. An empty window has no setup.
    shift = walk[0] + chain.setup[rest.machine, walk[1], rest.job] * (1.0 * (walk[1] != rest.job)) - rest.start
    finish = walk[0] + (window.finish + shift - walk[0]) * (rest.job > 0)
    rise: float = walk[2] + shift * rest.late - window.cost
    return rise + window_cost(prices, window, finish, window.ready + shift)


@helper
def rise_after(chain: Chain, index: int) -> float:
    """The true rise in a window's cost, where its ring has been changed behind this node but not yet re-timed."""
    nodes, machine = chain.nodes, chain.nodes[index].machine
    walk, node = leave(nodes[index]), nodes[nodes[index].after]
    while node.job:
        walk, node = visit(chain, machine, walk, node), nodes[node.after]
    return rejoin(chain, walk, node) if walk[0] < CANNOT else math.inf
