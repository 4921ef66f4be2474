"""The ways to split a node's schedules in two. `dropped` gives the patterns that each side rules out."""

import dataclasses
from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Flags
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import Patterns
from upmsp.models.pattern.slots import Slots


class Placing(NamedTuple):
    """The job is in one of these slots, or it is not."""

    job: int
    slots: Flags

    def dropped(self, patterns: Patterns) -> tuple[Flags, Flags]:
        holds, inside = patterns.holds(self.job), self.slots[patterns.slot]
        return holds & ~inside, holds & inside

    def imposed(self, node: Node, side: int) -> Node:
        allowed = node.allowed.copy()
        allowed[self.slots if side else ~self.slots, self.job] = False
        return dataclasses.replace(node, allowed=allowed)


class Timing(NamedTuple):
    """The job ends by this time, or after it. The labelling has it wait if need be, which lets no schedule slip by."""

    job: int
    time: int
    slots: Slots
    node: Node

    def dropped(self, patterns: Patterns) -> tuple[Flags, Flags]:
        holds = patterns.holds(self.job)
        jobs, late, early = patterns.jobs[holds], holds.copy(), holds.copy()
        after = self.slots.ends(patterns.slot[holds], jobs, self.node.earliest) > self.time
        late[holds], early[holds] = (((jobs == self.job) & side).any(axis=1) for side in (after, ~after))
        return late, early

    def imposed(self, node: Node, side: int) -> Node:
        earliest, latest = node.earliest.copy(), node.latest.copy()
        (earliest if side else latest)[self.job] = self.time + side
        return dataclasses.replace(node, earliest=earliest, latest=latest)


class Pairing(NamedTuple):
    """The two jobs share a window, or they do not. The labelling cannot obey this, so it is for listed patterns."""

    job: int
    other: int

    def dropped(self, patterns: Patterns) -> tuple[Flags, Flags]:
        first, second = patterns.holds(self.job), patterns.holds(self.other)
        return first ^ second, first & second

    def imposed(self, node: Node, side: int) -> Node:
        return node


Split = Placing | Timing | Pairing


def child(node: Node, split: Split, side: int) -> Node:
    narrowed = split.imposed(node, side).without(lambda patterns: split.dropped(patterns)[side])
    return dataclasses.replace(narrowed, depth=node.depth + 1)


def with_twins_parted(slots: Slots, node: Node) -> Node | None:
    """If a job must run in some group of identical machines or windows, it may as well run in the group's last."""
    parted = _machines_parted(slots, node) or _windows_parted(slots, node)
    return parted and dataclasses.replace(
        parted, patterns=node.all_patterns.within(parted.allowed), basis=None, depth=node.depth + 1
    )


def _machines_parted(slots: Slots, node: Node) -> Node | None:
    for group in node.groups:
        own = slots.machine == group[0]
        bound_here = np.flatnonzero(node.allowed[own].any(axis=0) & ~node.allowed[~own].any(axis=0))
        if len(group) > 1 and bound_here.size:
            job = bound_here[slots.instance.ticks.processing[group[0], bound_here].argmax()]
            allowed = node.allowed.copy()
            allowed[slots.machine == group[-1]] = allowed[own]
            allowed[own, job] = False
            groups = (*(other for other in node.groups if other != group), group[:-1], group[-1:])
            return dataclasses.replace(node, groups=groups, allowed=allowed)
    return None


def _windows_parted(slots: Slots, node: Node) -> Node | None:
    """For when no machines can be parted, so that a job with one slot left has one machine."""
    shared = np.bincount(node.leads, minlength=len(slots)) > 1
    for lead, job in np.argwhere(node.allowed & shared[:, None] & (node.allowed.sum(axis=0) == 1))[:1]:
        leads, allowed, last = node.leads.copy(), node.allowed.copy(), np.flatnonzero(node.leads == lead)[-1]
        leads[last], allowed[last], allowed[lead, job] = last, node.allowed[lead], False
        return dataclasses.replace(node, leads=leads, allowed=allowed)
    return None
