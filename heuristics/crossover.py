"""The two global search operators of section III-C, one for each string."""

from upmsp.heuristics.archive import copy_row
from upmsp.heuristics.randomness import below, bits
from upmsp.heuristics.workspace import Workspace, machines_of, order_of
from upmsp.instances.ticks import Ints
from upmsp.runtime.jit import helper, inline, unsigned


@helper
def cross(work: Workspace, solution: Ints, guide: Ints, child: Ints) -> None:
    """Make one child of `solution` that takes half its machines and a segment of its order from `guide`."""
    own, guided, mixed = machines_of(solution), machines_of(guide), machines_of(child)
    for block in range(0, own.size, 32):
        coins = bits(work.rng)
        for coin in range(min(32, own.size - block)):
            job = unsigned(block + coin)
            # A mask, because a branch on a coin is mispredicted half the time.
            mixed[job] = own[job] ^ ((own[job] ^ guided[job]) & -(coins >> coin & 1))
    jobs = own.size - 1
    one, other = below(work.rng, jobs), below(work.rng, jobs)
    segment = order_of(guide)[min(one, other) : max(one, other) + 1]
    insert_segment(order_of(solution), segment, order_of(child), work.scratch)


@inline
def insert_segment(order: Ints, segment: Ints, child: Ints, outside: Ints) -> None:
    """Take the segment's jobs out of `order`, and put the segment in at the position that its first job had."""
    for job in range(order.size + 1):
        outside[job] = 1
    for k in range(segment.size):
        outside[unsigned(segment[k])] = 0
    kept, start, opener = 0, 0, segment[0]
    for position in range(order.size):
        job = order[position]
        child[unsigned(kept)] = job
        kept += outside[unsigned(job)]
        if job == opener:
            start = position
    start = min(start, kept)
    for position in range(kept - 1, start - 1, -1):
        child[unsigned(position + segment.size)] = child[unsigned(position)]
    copy_row(segment, child[start:])
