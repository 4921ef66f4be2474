"""Splits a node in two, trying the likeliest splits on the LP first."""

import itertools
from collections.abc import Iterator

import numpy as np

from upmsp.instances.ticks import Flags, Floats
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import Patterns
from upmsp.models.pattern.slots import Slots
from upmsp.models.pattern.splits import Pairing, Placing, Split, Timing, child, with_twins_parted

# Splits near the root decide most of the tree's size, so more are tried there.
_ROOT_TRIALS, _LEAST_TRIALS = 24, 6
# A share this near to 0 or 1 is the LP's rounding.
_WHOLE = 1e-4
# A split that closes this share of the gap on both sides is taken at once.
_ENOUGH = 0.7
# One whose first side has less than this share of the best score seldom wins, so its other side is not tried.
_HOPELESS = 0.5

_Rated = Iterator[tuple[float, Split]]


class Brancher:
    """Remembers how each job's splits have done, since that changes little from node to node."""

    def __init__(self, slots: Slots) -> None:
        self._slots, self._scores = slots, dict[tuple[type, int], float]()

    def children(self, node: Node, master: Master) -> list[Node]:
        """Nodes that between them hold the node's schedules, the likelier first. Empty if it cannot be split."""
        split, first = self._best_split(node, master)
        if split is None and node.listed is None and (parted := with_twins_parted(self._slots, node)):
            return [parted]
        split = split or _any_split(self._slots, node)
        return [] if split is None else [child(node, split, side) for side in (first, 1 - first)]

    def _best_split(self, node: Node, master: Master) -> tuple[Split | None, int]:
        """The one that raises the LP most on both sides, and the side that it raises less."""
        best, best_score, first, gap = None, 0.0, 0, max(master.ceiling - 1 - master.value, _WHOLE)

        def rise(dropped: Flags) -> float:
            return min(max((master.value_without(dropped) - master.value) / gap, _WHOLE), 1)

        for split in self._candidates(node, master):
            sides = split.dropped(master.patterns)
            outside = rise(sides[1])
            inside = outside if outside < _HOPELESS * best_score else rise(sides[0])
            score = (inside * outside) ** 0.5
            self._scores[type(split), split.job] = score * gap
            if score > best_score:
                best, best_score, first = split, score, int(inside > outside)
            if score > _ENOUGH:
                break
        return best, first

    def _candidates(self, node: Node, master: Master) -> list[Split]:
        """Half are those that did best before. The others are untried, and divide the LP's solution most evenly."""
        used = master.shares > _WHOLE
        if not used.any():
            return []
        patterns, members, shares = master.patterns[used], master.members[used] > 0, master.shares[used]
        kinds = [_placings(self._slots, patterns, members, shares)]
        # A limit on a job's end would tell apart the windows that one slot stands for.
        if (node.leads == np.arange(node.leads.size)).all():
            kinds.append(_timings(self._slots, node, patterns, shares))
        kinds += [] if node.listed is None else [_pairings(members, shares)]
        splits = _in_turns(*map(_best_first, kinds))
        tried = [split for split in splits if (type(split), split.job) in self._scores]
        tried.sort(key=lambda split: -self._scores[type(split), split.job])
        untried = [split for split in splits if (type(split), split.job) not in self._scores]
        return _in_turns(tried, untried)[: max(_LEAST_TRIALS, _ROOT_TRIALS // (1 + node.depth))]


def _best_first(rated: _Rated) -> list[Split]:
    return [split for rating, split in sorted(rated, key=lambda entry: -entry[0]) if rating > _WHOLE]


def _in_turns(*queues: list[Split]) -> list[Split]:
    return [split for turn in itertools.zip_longest(*queues) for split in turn if split]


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
    """For each job, the later one that comes nearest to sharing its window half of the time."""
    together = np.einsum("p,pj,pk->jk", shares, members, members)
    evenness = np.minimum(together, together.diagonal() - together).round(6)
    for job, other in enumerate(np.triu(evenness, 1).argmax(axis=1).tolist()):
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
            yield round(spreads.item(job), 6), Timing(job, time, slots, node)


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
