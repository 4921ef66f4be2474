"""The moves. Each brings a job to stand right after an anchor, and is made if its cost rises by at most `allowance`."""

from upmsp.heuristics.annealing.bounds import follow, leave, rejoin, rise_after, visit
from upmsp.heuristics.annealing.chain import Chain, Record, Records, last_end, move_segment
from upmsp.heuristics.annealing.timing import retime
from upmsp.heuristics.archive import BODY, is_covered, make_way
from upmsp.runtime.jit import helper, inline, unsigned

# Each further job costs one more bound for every move tried on one machine.
_LONGEST_SEGMENT = 6
# Of the temperature. A smaller rise is rounding, and would count a level move as uphill.
_LEAST_RISE = 1e-3
# Typed like a node number, so that `attempt` is compiled once.
_NONE = unsigned(0)


@inline
def between_windows(chain: Chain, anchor: Record, node: Record, allowance: float) -> None:
    """Move the job to another window, or swap it with the job after the anchor."""
    nodes = chain.nodes
    rival, behind = nodes[anchor.after], nodes[node.after]
    arrival, departure = visit(chain, anchor.machine, leave(anchor), node), leave(nodes[node.before])
    if rejoin(chain, arrival, rival) + rejoin(chain, departure, behind) <= allowance:
        attempt(chain, rival.before, node.job, node.job, _NONE, _NONE, allowance)
    # A head cannot be swapped, but under the paper's rules its bound takes less time than a mispredicted branch.
    elif chain.rules is None or rival.job:
        rise = rejoin(chain, visit(chain, node.machine, departure, rival), behind)
        if (rise + rejoin(chain, arrival, nodes[rival.after]) <= allowance) & (rival.job > 0):
            attempt(chain, rival.before, node.job, node.job, rival.job, rival.job, allowance)


@inline
def segments_between_windows(chain: Chain, anchor: Record, node: Record, allowance: float) -> None:
    """Between two windows of one machine: move a few jobs together, or exchange the windows' tails."""
    nodes = chain.nodes
    rival, departure = nodes[anchor.after], leave(nodes[node.before])
    last = node
    for _ in range(_LONGEST_SEGMENT):
        last = nodes[last.after]
        if not last.job:
            break
        rise = rejoin(chain, follow(chain, leave(anchor), node, last), rival)
        if rise + rejoin(chain, departure, nodes[last.after]) <= allowance:
            attempt(chain, rival.before, node.job, last.job, _NONE, _NONE, allowance)
            return
    if rival.job:
        head, rival_head = nodes[chain.windows[node.window].head], nodes[chain.windows[rival.window].head]
        rise = rejoin(chain, follow(chain, leave(anchor), node, nodes[head.before]), rival_head)
        if rise + rejoin(chain, follow(chain, departure, rival, nodes[rival_head.before]), head) <= allowance:
            attempt(chain, rival.before, node.job, head.before, rival.job, rival_head.before, allowance)


@inline
def within_window(chain: Chain, anchor: Record, node: Record, allowance: float) -> None:
    """Move the job, with some that follow it, inside its window, or swap it with the job after the anchor."""
    nodes = chain.nodes
    rival, ahead = nodes[anchor.after], nodes[node.before]
    forwards = node.position < anchor.position
    last = node
    for _ in range(_LONGEST_SEGMENT):
        behind = nodes[last.after]
        if forwards:
            rise = rejoin(chain, follow(chain, follow(chain, leave(ahead), behind, anchor), node, last), rival)
        else:
            rise = rejoin(chain, follow(chain, follow(chain, leave(anchor), node, last), rival, ahead), behind)
        if rise <= allowance:
            attempt(chain, rival.before, node.job, last.job, _NONE, _NONE, allowance)
            return
        if not behind.job or behind.job == anchor.job:
            break
        last = behind
    if rival.job and rival.job != ahead.job:
        early, late = (node, rival) if forwards else (rival, node)
        walk = visit(chain, node.machine, leave(nodes[early.before]), late)
        walk = visit(chain, node.machine, follow(chain, walk, nodes[early.after], nodes[late.before]), early)
        if rejoin(chain, walk, nodes[late.after]) <= allowance:
            attempt(chain, rival.before, node.job, node.job, rival.job, rival.job, allowance)


@helper
def attempt(chain: Chain, anchor: int, first: int, last: int, rival: int, rival_last: int, allowance: float) -> None:
    """Put one segment after the anchor, and the rival segment, if any, in its place. Undo that if it costs too much."""
    nodes = chain.nodes
    origin, source, target = nodes[first].before, nodes[first].window, nodes[anchor].window
    _relink(nodes, anchor, first, last, origin, rival, rival_last)
    if target == source:
        rise = rise_after(chain, origin if nodes[origin].position < nodes[anchor].position else anchor)
    else:
        rise = rise_after(chain, origin) + rise_after(chain, anchor)
    if rise > allowance:
        _relink(nodes, origin, first, last, anchor, rival, rival_last)
        return
    retime(chain, source)
    if target != source:
        retime(chain, target)
    chain.tally[0].uphill += rise > _LEAST_RISE * chain.prices[0].temperature
    offer(chain)


@inline
def _relink(nodes: Records, anchor: int, first: int, last: int, origin: int, rival: int, rival_last: int) -> None:
    move_segment(nodes, first, last, anchor)
    if rival:
        move_segment(nodes, rival, rival_last, origin)


@helper
def offer(chain: Chain) -> None:
    """Archive the schedule if it is feasible and new to the front."""
    tally, windows, nodes = chain.tally[0], chain.windows, chain.nodes
    tardiness, size = int(tally.tardiness), int(tally.archived)
    # The window that ended last a moment ago nearly always settles it.
    if tally.broken or is_covered(chain.archive, size, int(last_end(chain, tally.critical)), tardiness):
        return
    # The running total may have drifted, if it was ever too large for a float to hold exactly.
    makespan, tardiness = 0.0, 0
    for index in range(windows.size):
        tardiness += int(windows[index].tardiness)
        if last_end(chain, index) > makespan:
            makespan, tally.critical = last_end(chain, index), index
    if size == len(chain.archive) or is_covered(chain.archive, size, int(makespan), tardiness):
        return
    row = make_way(chain.archive, size, int(makespan), tardiness)
    tally.archived = row + 1
    jobs, column = chain.processing.shape[1] - 1, BODY
    for index in range(windows.size):
        node = nodes[nodes[windows[index].head].after]
        while node.job:
            chain.archive[row, column], chain.archive[row, column + jobs] = node.job, windows[index].slot
            node, column = nodes[node.after], column + 1
