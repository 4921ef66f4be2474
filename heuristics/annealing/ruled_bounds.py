"""The steps of bounds.py under all the rules.

A delay to a stretch of jobs is soaked up by its waits, and a gain stops at the first job that reaches its release.
Each job's end is still convex in the shift of the stretch's start, and each cost grows with the clock. So a walk
may go on from a clock that is too early, and the bound stays valid.
"""

from upmsp.heuristics.annealing.chain import Chain, Record, Walk, window_cost
from upmsp.heuristics.annealing.timing import changeover, toll
from upmsp.runtime.jit import inline


def visit_with_rules(chain: Chain, machine: int, walk: Walk, node: Record) -> Walk:
    clock, banned = changeover(chain, machine, walk[0], walk[1], node)
    end = max(clock, chain.rules.release[machine, node.job]) + chain.processing[machine, node.job]
    breach = banned - node.banned + max(0.0, end - node.deadline) - node.missed
    rise = node.weight * max(0.0, end - node.due) - node.tardiness + chain.prices[0].breach * breach
    return end, node.job, walk[2] + rise


def follow_with_rules(chain: Chain, walk: Walk, first: Record, last: Record) -> Walk:
    shift, rise = _shifted(chain, walk, first, last, chain.nodes[last.after])
    return last.end + shift, last.job, rise


def rejoin_with_rules(chain: Chain, walk: Walk, rest: Record) -> float:
    window, prices = chain.windows[rest.window], chain.prices[0]
    head = chain.nodes[window.head]
    shift, rise = _shifted(chain, walk, rest, head, head)
    finish = walk[0] + (window.finish + shift - walk[0]) * (rest.job > 0)
    rise += toll(prices, window) * ((walk[1] != rest.job) - window.used) - window.cost
    return rise + window_cost(prices, window, finish, window.ready + shift)


@inline
def _shifted(chain: Chain, walk: Walk, first: Record, last: Record, behind: Record) -> tuple[float, float]:
    """Lower bounds on the shift of a stretch's last node, and on the walk's rise after it. `behind` follows it."""
    clock, banned = changeover(chain, first.machine, walk[0], walk[1], first)
    shift, waits = max(clock - first.start, -first.leeway), last.waited - first.waited
    # A least value from `first` on lies inside the stretch if what is behind has none as low.
    leeway = first.least_leeway if first.least_leeway < behind.least_leeway else last.leeway
    last_shift = max(shift - waits, -leeway * (waits == 0))
    after_wait = max(0.0, first.late_after_wait - behind.late)
    tardiness = shift * (first.late - behind.late - after_wait) + last_shift * after_wait
    missed = min(shift, last_shift) * (first.missing - behind.missing)
    missed += max(0.0, shift + first.waited - first.slack) * (first.slack < behind.slack)
    return last_shift, walk[2] + tardiness + chain.prices[0].breach * (missed + banned - first.banned)
