"""The two global search operators of section III-C, one for each string."""

from upmsp.heuristics.randomness import below, bits
from upmsp.heuristics.workspace import Workspace, machines_of, order_of
from upmsp.instances.jit import helper, inline
from upmsp.instances.ticks import Ints


@helper
def cross(work: Workspace, solution: Ints, guide: Ints, child: Ints) -> None:
    """Make one child of `solution` that takes half its machines and a segment of its order from `guide`."""
    own, guided, mixed = machines_of(solution), machines_of(guide), machines_of(child)
    for block in range(0, own.size, 32):
        coins = bits(work.rng)
        for job in range(block, min(own.size, block + 32)):
            # Arithmetic, because a branch on a coin is mispredicted half the time.
            mixed[job] = own[job] + (coins & 1) * (guided[job] - own[job])
            coins >>= 1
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
        outside[segment[k]] = 0
    kept = start = 0
    for position in range(order.size):
        job = order[position]
        child[kept] = job
        kept += outside[job]
        if job == segment[0]:
            start = position
    start = min(start, kept)
    for position in range(kept - 1, start - 1, -1):
        child[position + segment.size] = child[position]
    for k in range(segment.size):
        child[start + k] = segment[k]
