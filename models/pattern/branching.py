"""Splits a node in two, trying the likeliest splits on the LP first."""

import dataclasses
import heapq
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Flags, Floats
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import Patterns
from upmsp.models.pattern.slots import Slots

_TRIALS = 10
_WHOLE = 1e-4


class _Placing(NamedTuple):
    """The job is in one of these slots, or it is not."""

    job: int
    slots: Flags

    def dropped(self, patterns: Patterns) -> tuple[Flags, Flags]:
        holds, inside = patterns.holds(self.job), self.slots[patterns.slot]
        return holds & ~inside, holds & inside


class _Pairing(NamedTuple):
    """The two jobs share a window, or they do not. The labelling cannot obey this, so it is for listed patterns."""

    job: int
    other: int

    def dropped(self, patterns: Patterns) -> tuple[Flags, Flags]:
        first, second = patterns.holds(self.job), patterns.holds(self.other)
        return first ^ second, first & second


class _Timing(NamedTuple):
    """The job ends by this time, or after it. This too is for listed patterns."""

    job: int
    time: int
    slots: Slots

    def dropped(self, patterns: Patterns) -> tuple[Flags, Flags]:
        holds = patterns.holds(self.job)
        slot, jobs, after = patterns.slot[holds], patterns.jobs[holds], holds.copy()
        after[holds] = self.slots.ends(slot, jobs)[jobs == self.job] > self.time
        return after, holds & ~after


_Split = _Placing | _Pairing | _Timing
_Rated = Iterator[tuple[float, _Split]]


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
    if best is None and node.listed is None and (parted := _part_twins(slots, node)):
        return [parted]
    best = best or _any_split(slots, node)
    if best is None:
        return []
    sides = [_child(node, best, side) for side in (0, 1)]
    return sides[::-1] if swapped else sides


def _child(node: Node, split: _Split, side: int) -> Node:
    allowed = node.allowed
    if isinstance(split, _Placing):
        allowed = allowed.copy()
        allowed[split.slots if side else ~split.slots, split.job] = False
    child = node.without(lambda patterns: split.dropped(patterns)[side])
    return dataclasses.replace(child, allowed=allowed, depth=node.depth + 1)


def _fractional_splits(slots: Slots, node: Node, master: Master) -> list[_Split]:
    """Of each kind, the few splits that divide the LP solution best."""
    used = master.shares > _WHOLE
    if not used.any():
        return []
    patterns, members, shares = master.patterns[used], master.members[used] > 0, master.shares[used]
    kinds = [(_placings(slots, patterns, members, shares), _TRIALS)]
    if node.listed is not None:
        kinds += [(_pairings(members, shares), _TRIALS // 3), (_timings(slots, patterns, shares), _TRIALS // 3)]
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
        yield evenness.item(region, job), _Placing(job, regions[region])


def _pairings(members: Flags, shares: Floats) -> _Rated:
    together = np.einsum("p,pj,pk->jk", shares, members, members)
    evenness = np.triu(np.minimum(together, together.diagonal() - together), 1)
    for job, other in np.argwhere(evenness > _WHOLE).tolist():
        yield evenness.item(job, other), _Pairing(job, other)


def _timings(slots: Slots, patterns: Patterns, shares: Floats) -> _Rated:
    """For each job, its mean end, rated by how widely its tardiness is spread. Identical machines need these."""
    ends, due = slots.ends(patterns.slot, patterns.jobs), slots.instance.ticks.due
    for job in range(1, due.size):
        holder, position = np.nonzero(patterns.jobs == job)
        late = np.maximum(ends[holder, position] - due[job], 0)
        if late.size and late.min() < late.max():
            mean = np.average(late, weights=shares[holder])
            time = due.item(job) + int(np.clip(int(mean), late.min(), late.max() - 1))
            yield float(np.average(np.abs(late - mean), weights=shares[holder])), _Timing(job, time, slots)


def _part_twins(slots: Slots, node: Node) -> Node | None:
    """If a job must run in some group of identical machines, it may as well run on the group's last."""
    for group in node.groups:
        own = slots.machine == group[0]
        bound_here = np.flatnonzero(node.allowed[own].any(axis=0) & ~node.allowed[~own].any(axis=0))
        if len(group) > 1 and bound_here.size:
            job, allowed = (
                bound_here[slots.instance.ticks.processing[group[0], bound_here].argmax()],
                node.allowed.copy(),
            )
            allowed[slots.machine == group[-1]] = allowed[own]
            allowed[own, job] = False
            groups = (*(other for other in node.groups if other != group), group[:-1], group[-1:])
            patterns = node.all_patterns.within(allowed)
            return dataclasses.replace(
                node, groups=groups, allowed=allowed, patterns=patterns, basis=None, depth=node.depth + 1
            )
    return None


def _any_split(slots: Slots, node: Node) -> _Split | None:
    """For when the LP solution is whole but its bound falls short, as rounding can make it with large times."""
    places = node.allowed
    if node.listed is not None:
        places = np.zeros_like(places)
        places[node.listed.slot[:, None], node.listed.jobs] = True
    for job in range(1, places.shape[1]):
        if places[:, job].sum() > 1:
            return _Placing(job, np.arange(len(slots)) == places[:, job].argmax())
        if node.listed is not None:
            members = node.listed[node.listed.holds(job)].members(slots.instance.job_count) > 0
            for other in np.flatnonzero(members.any(axis=0) & ~members.all(axis=0)).tolist():
                return _Pairing(job, other)
    return None
