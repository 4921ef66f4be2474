"""Splits a node in two, trying the likeliest splits on the LP first."""

import heapq
from collections.abc import Iterator

import numpy as np

from upmsp.instances.ticks import Flags, Floats
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import Patterns
from upmsp.models.pattern.slots import Slots
from upmsp.models.pattern.splits import Pairing, Placing, Split, Timing, child, with_twins_parted

_TRIALS = 10
_WHOLE = 1e-4


_Rated = Iterator[tuple[float, Split]]


def children(slots: Slots, node: Node, master: Master) -> list[Node]:
    """Nodes that between them hold the node's schedules, the likelier first. Empty if it cannot be split."""
    scored, ceiling = [], master.ceiling
    for split in _fractional_splits(slots, node, master):
        rises = [min(master.value_without(side), ceiling) - master.value for side in split.dropped(master.patterns)]
        least = 1e-3 * abs(ceiling - master.value)
        scored.append((max(rises[0], least) * max(rises[1], least), rises[0] > rises[1], split))
        if min(rises) >= ceiling - master.value:
            break
    _, swapped, best = max(scored, key=lambda entry: entry[0], default=(0, False, None))
    if best is None and node.listed is None and (parted := with_twins_parted(slots, node)):
        return [parted]
    best = best or _any_split(slots, node)
    if best is None:
        return []
    sides = [child(node, best, side) for side in (0, 1)]
    return sides[::-1] if swapped else sides


def _fractional_splits(slots: Slots, node: Node, master: Master) -> list[Split]:
    """Of each kind, the few splits that divide the LP solution best."""
    used = master.shares > _WHOLE
    if not used.any():
        return []
    patterns, members, shares = master.patterns[used], master.members[used] > 0, master.shares[used]
    kinds = [(_placings(slots, patterns, members, shares), _TRIALS), (_timings(slots, node, patterns, shares), _TRIALS // 3)]
    if node.listed is not None:
        kinds += [(_pairings(members, shares), _TRIALS // 3)]
    best = (heapq.nlargest(count, rated, key=lambda entry: round(entry[0], 6)) for rated, count in kinds)
    return [split for rated in best for rating, split in rated if rating > _WHOLE]


def _placings(slots: Slots, patterns: Patterns, members: Flags, shares: Floats) -> _Rated:
    """For each job, the machine, span of time or slot that comes nearest to holding half of it."""
    regions = np.array(
        [slots.machine == machine for machine in np.unique(slots.machine[patterns.slot])]
        + [slots.opening <= opening for opening in np.unique(slots.opening[patterns.slot])]
        + [np.arange(len(slots)) == k for k in np.unique(patterns.slot)]
    )
    inside = np.einsum("rp,pj->rj", regions[:, patterns.slot] * shares, members)
    evenness = np.minimum(inside, np.einsum("p,pj->j", shares, members) - inside).round(6)
    for job, region in enumerate(evenness.argmax(axis=0).tolist()):
        yield evenness.item(region, job), Placing(job, regions[region])


def _pairings(members: Flags, shares: Floats) -> _Rated:
    together = np.einsum("p,pj,pk->jk", shares, members, members)
    evenness = np.triu(np.minimum(together, together.diagonal() - together), 1)
    for job, other in np.argwhere(evenness > _WHOLE).tolist():
        yield evenness.item(job, other), Pairing(job, other)


def _timings(slots: Slots, node: Node, patterns: Patterns, shares: Floats) -> _Rated:
    """For each job, its mean end, rated by how widely its cost is spread. Identical machines need these."""
    ticks, held = slots.instance.ticks, patterns.jobs > 0
    jobs, shares = patterns.jobs[held], np.broadcast_to(shares[:, None], held.shape)[held]
    late = (slots.ends(patterns.slot, patterns.jobs, node.earliest)[held] - ticks.due[jobs]).clip(0)
    means = np.bincount(jobs, shares * late) / np.bincount(jobs, shares).clip(_WHOLE)
    spreads = np.bincount(jobs, shares * ticks.weight[jobs] * np.abs(late - means[jobs]))
    for job in np.flatnonzero(spreads > _WHOLE).tolist():
        least, most = int(late[jobs == job].min()), int(late[jobs == job].max())
        if least < most:
            time = ticks.due.item(job) + min(max(int(means[job]), least), most - 1)
            yield spreads.item(job), Timing(job, time, slots, node)


def _any_split(slots: Slots, node: Node) -> Split | None:
    """For when the LP solution is whole but its bound falls short, as rounding can make it with large times."""
    places = node.allowed
    if node.listed is not None:
        places = np.zeros_like(places)
        places[node.listed.slot[:, None], node.listed.jobs] = True
    for job in range(1, places.shape[1]):
        if places[:, job].sum() > 1:
            return Placing(job, np.arange(len(slots)) == places[:, job].argmax())
        if node.listed is not None:
            members = node.listed[node.listed.holds(job)].members(slots.instance.job_count) > 0
            for other in np.flatnonzero(members.any(axis=0) & ~members.all(axis=0)).tolist():
                return Pairing(job, other)
    return None
