"""The steps of bounds.py under all the rules.

A delay to a stretch of jobs is soaked up by its waits, and a gain stops at the first job that reaches its release.
Each job's end is still convex in the shift of the stretch's start, and each cost grows with the clock. So a walk
may go on from a clock that is too early, and the bound stays valid.
"""

from upmsp.heuristics.annealing.chain import Chain, Record, Walk, window_cost
from upmsp.heuristics.annealing.timing import changeover
from upmsp.instances.ticks import CANNOT
from upmsp.runtime.jit import inline

Stretch = tuple[float, float, float, float, float, float]
"""A node's `waits`, `least_leeway`, `late`, `late_after_wait`, `missing` and `slack`, up to a stretch's last job."""


def visit_with_rules(chain: Chain, machine: int, walk: Walk, node: Record) -> Walk:
    clock, banned = changeover(chain, machine, walk[0], walk[1], node)
    end = max(clock, chain.rules.release[machine, node.job]) + chain.processing[machine, node.job]
    breach = banned - node.banned + max(0.0, end - node.deadline) - node.missed
    rise = node.weight * max(0.0, end - node.due) - node.tardiness + chain.prices[0].breach * breach
    return end, node.job, walk[2] + rise


def follow_with_rules(chain: Chain, walk: Walk, first: Record, last: Record) -> Walk:
    behind, waits = chain.nodes[last.after], first.waits - last.waits
    # A least value from `first` on lies inside the stretch if what is behind it has none as low.
    leeway = first.least_leeway if first.least_leeway < behind.least_leeway else last.leeway * (waits == 0)
    slack = first.slack if first.slack < behind.slack + (first.waits - behind.waits) else CANNOT
    late, after_wait = first.late - behind.late, max(0.0, first.late_after_wait - behind.late)
    shift, rise = _shifted(chain, walk, first, (waits, leeway, late, after_wait, first.missing - behind.missing, slack))
    return last.end + shift, last.job, rise


def rejoin_with_rules(chain: Chain, walk: Walk, rest: Record) -> float:
    window, prices = chain.windows[rest.window], chain.prices[0]
    stretch = rest.waits, rest.least_leeway, rest.late, rest.late_after_wait, rest.missing, rest.slack
    shift, rise = _shifted(chain, walk, rest, stretch)
    finish = walk[0] + (window.finish + shift - walk[0]) * (rest.job > 0)
    # To use a window that opens past the cap at all costs the time in between, since a stop may be long.
    if window.cap > prices.cap:
        rise += prices.overshoot * (window.cap - prices.cap) * ((walk[1] != rest.job) - window.used)
    bound: float = rise - window.cost + window_cost(prices, window, finish, window.ready + shift)
    return bound


@inline
def _shifted(chain: Chain, walk: Walk, first: Record, stretch: Stretch) -> tuple[float, float]:
    """Lower bounds on the shift of a stretch's end, and on the walk's rise after it."""
    waits, leeway, late, late_after_wait, missing, slack = stretch
    clock, banned = changeover(chain, first.machine, walk[0], walk[1], first)
    shift = max(clock - first.start, -first.leeway)
    last_shift = max(shift - waits, -leeway)
    tardiness = shift * late + (last_shift - shift) * late_after_wait
    missed = min(shift, last_shift) * missing + max(0.0, shift - slack)
    return last_shift, walk[2] + tardiness + chain.prices[0].breach * (missed + banned - first.banned)
