"""Keeps a window's times, and the sums that the bounds read, up to date."""

from upmsp.heuristics.annealing.chain import Chain, Record, window_cost
from upmsp.heuristics.variants import with_rules
from upmsp.instances.ticks import BANNED, CANNOT
from upmsp.runtime.jit import helper, inline


@helper
def retime(chain: Chain, index: int) -> None:
    window, tally = chain.windows[index], chain.tally[0]
    tardiness, broken = window.tardiness, window.broken
    _time_jobs(chain, window, index)
    window.cost = window_cost(chain.prices[0], window, window.finish, window.ready)
    tally.tardiness += window.tardiness - tardiness
    tally.broken = int(tally.broken) + int(window.broken) - int(broken)


@inline
def changeover(chain: Chain, machine: int, clock: float, last: int, node: Record) -> tuple[float, float]:
    """When the machine is set up for the node, and the breach if that changeover is banned, which takes no time."""
    is_first = (last == 0) & (clock == chain.rules.begins[machine])
    setup = chain.rules.initial[machine, node.job] if is_first else chain.setup[machine, last, node.job]
    # An empty window has no setup.
    setup = setup if last != node.job else 0
    return (clock, node.ban) if setup == BANNED else (clock + setup, 0.0)


def _time_jobs_with_rules(chain: Chain, window: Record, index: int) -> None:
    nodes, machine, head = chain.nodes, window.machine, chain.nodes[window.head]
    clock, tardiness, breach, position = window.opens, 0.0, 0.0, 0
    last, node = head.job, nodes[head.after]
    while node.job:
        position += 1
        node.window, node.machine, node.position = index, machine, position
        clock, node.banned = changeover(chain, machine, clock, last, node)
        release = chain.rules.release[machine, node.job]
        node.start = max(clock, release)
        # For now `waits` holds the job's own wait.
        node.waits, node.leeway = node.start - clock, node.start - release
        clock = node.end = node.start + chain.processing[machine, node.job]
        node.tardiness, node.missed = node.weight * max(0.0, clock - node.due), max(0.0, clock - node.deadline)
        tardiness, breach = tardiness + node.tardiness, breach + node.banned + node.missed
        last, node = node.job, nodes[node.after]
    head.start, head.banned = changeover(chain, machine, clock, last, head)
    behind, node, wait = head, nodes[head.before], 0.0
    while node.job:
        node.late = behind.late + node.weight * (node.tardiness > 0)
        node.late_after_wait = behind.late if wait else behind.late_after_wait
        node.missing = behind.missing + (node.missed > 0)
        node.least_leeway = min(node.leeway, behind.least_leeway)
        node.slack = min(behind.slack + wait, CANNOT if node.missed else node.deadline - node.end)
        wait, node.waits = node.waits, behind.waits + wait
        behind, node = node, nodes[node.before]
    window.finish, window.ready, window.tardiness = clock, head.start, tardiness
    window.broken, window.used = (head.start > window.closes) | (breach + head.banned > 0), position > 0


@with_rules(_time_jobs_with_rules)
def _time_jobs(chain: Chain, window: Record, index: int) -> None:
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
