"""Keeps a window's times, and the sums that the bounds read, up to date."""

from upmsp.heuristics.annealing.chain import Chain, Record, window_cost
from upmsp.heuristics.variants import with_rules
from upmsp.instances.ticks import BANNED
from upmsp.runtime.jit import helper, inline


@helper
def retime(chain: Chain, index: int) -> float:
    """Bring a window up to date, and return how much its cost rose."""
    window, tally = chain.windows[index], chain.tally[0]
    cost, tardiness, broken = window.cost, window.tardiness, window.broken
    surcharge = _time_jobs(chain, window, index)
    window.cost = window_cost(chain.prices[0], window, window.finish, window.ready)
    tally.tardiness += window.tardiness - tardiness
    tally.broken = int(tally.broken) + int(window.broken) - int(broken)
    rise: float = window.cost - cost + window.tardiness - tardiness + surcharge
    return rise


@inline
def changeover(chain: Chain, machine: int, clock: float, last: int, node: Record) -> tuple[float, float]:
    """When the machine is set up for the node, and the breach if that changeover is banned, which takes no time."""
    usual, initial = chain.setup[machine, last, node.job], chain.rules.initial[machine, node.job]
    setup = initial if (last == 0) & (clock == chain.rules.begins[machine]) else usual
    # An empty window has no setup.
    setup *= last != node.job
    return clock + setup * (setup != BANNED), node.ban * (setup == BANNED)


@inline
def toll(prices: Record, window: Record) -> float:
    """The price of using a window that opens past the cap. Its work alone would leave out the stop."""
    price: float = prices.overshoot * max(0.0, window.opens - prices.cap)
    return price


def _time_jobs_with_rules(chain: Chain, window: Record, index: int) -> float:
    nodes, machine, head = chain.nodes, window.machine, chain.nodes[window.head]
    clock, tardiness, breach, waited, position = window.opens, 0.0, 0.0, 0.0, 0
    last, node = head.job, nodes[head.after]
    while node.job:
        position += 1
        node.window, node.machine, node.position = index, machine, position
        clock, node.banned = changeover(chain, machine, clock, last, node)
        release = chain.rules.release[machine, node.job]
        node.start = max(clock, release)
        waited += node.start - clock
        node.waited, node.leeway = waited, node.start - release
        clock = node.end = node.start + chain.processing[machine, node.job]
        node.tardiness, node.missed = node.weight * max(0.0, clock - node.due), max(0.0, clock - node.deadline)
        tardiness, breach = tardiness + node.tardiness, breach + node.banned + node.missed
        last, node = node.job, nodes[node.after]
    head.start, head.banned = changeover(chain, machine, clock, last, head)
    head.waited, breach = waited, breach + head.banned
    behind, node = head, nodes[head.before]
    while node.job:
        node.late = behind.late + node.weight * (node.tardiness > 0)
        node.late_after_wait = behind.late if behind.waited > node.waited else behind.late_after_wait
        node.missing = behind.missing + (node.missed > 0)
        node.least_leeway = min(node.leeway, behind.least_leeway)
        node.slack = behind.slack if node.missed else min(behind.slack, node.waited + node.deadline - node.end)
        behind, node = node, nodes[node.before]
    prices, used = chain.prices[0], 1.0 * (position > 0)
    surcharge: float = prices.breach * (breach - window.breach) + toll(prices, window) * (used - window.used)
    window.finish, window.ready, window.tardiness, window.breach, window.used = (
        clock,
        head.start,
        tardiness,
        breach,
        used,
    )
    window.broken = (head.start > window.closes) | (breach > 0)
    return surcharge


@with_rules(_time_jobs_with_rules)
def _time_jobs(chain: Chain, window: Record, index: int) -> float:
    """Time a window's ring. Returns the rise in the costs that `window_cost` and tardiness leave out."""
    nodes, machine, head = chain.nodes, window.machine, chain.nodes[window.head]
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
    window.finish, window.ready, window.tardiness = clock, head.start, tardiness
    window.broken = head.start > window.closes
    return 0.0
