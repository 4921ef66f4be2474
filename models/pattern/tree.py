"""The search within one cap: price, list what is within the gap, cut, and branch where need be."""

import dataclasses
import heapq
import itertools
import math
from collections.abc import Generator, Iterator

import numpy as np

from upmsp.models.budget import OUT_OF_MEMORY, Budget, Stopped
from upmsp.models.epsilon import IMPOSSIBLE
from upmsp.models.pattern.branching import children
from upmsp.models.pattern.cuts import violated_cuts
from upmsp.models.pattern.goals import Goal
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.listing import within_gap
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Bound, Node
from upmsp.models.pattern.patterns import NO_PATTERNS, Patterns, assembled
from upmsp.models.pattern.pricing import Pricer
from upmsp.models.pattern.relaxation import bounds_by_pricing, reduced_costs, relax_over_list

_LISTING_LABELS = 1_000_000
_MOST_LABELS = 100_000_000
_MOST_CUTS = 150
_CUT_PROGRESS = 0.05
_INHERITED_PER_JOB = 10


class Tree:
    def __init__(self, goal: Goal, budget: Budget) -> None:
        self._goal, self._slots, self._budget = goal, goal.slots, budget
        self._pricer = Pricer(goal.slots, budget)
        self._listable_gap = math.inf
        self.root_patterns = NO_PATTERNS

    def search(self, root: Node) -> Iterator[None]:
        """Dive from the open node with the least bound. Lists are large, so a node that has one is finished first."""
        tickets = itertools.count()
        waiting, diving = [(root.bound, next(tickets), root)], list[Node]()
        while waiting or diving:
            self._goal.rule_out_below(min(node.bound for node in diving + [entry[2] for entry in waiting[:1]]))
            node = diving.pop() if diving else heapq.heappop(waiting)[2]
            if node.bound >= self._goal.ceiling:
                continue
            parts = (yield from self._price(node)) if node.listed is None else self._cut(node, node.listed)
            if node.listed is None and len(parts) > 1:
                heapq.heappush(waiting, (parts[-1].bound, next(tickets), parts.pop()))
            diving += reversed(parts)
            yield
        self._goal.rule_out_below(IMPOSSIBLE)

    def _price(self, node: Node) -> Generator[None, None, list[Node]]:
        master = Master(self._slots, node, self._goal.ceiling, self._budget)
        for bound in bounds_by_pricing(master, self._pricer, node.open_slots(self._slots), self._goal.ceiling):
            if not node.depth:
                self._goal.rule_out_below(bound.cost)
            yield
        node = self._bounded(node, master, bound)
        if not node.depth:
            self.root_patterns = node.patterns
        if node.bound >= self._goal.ceiling:
            return []
        if listed := self._listed_if_few(node, bound):
            return listed
        return children(self._slots, node, master) or self._listed_anyway(node, bound)

    def _listed_if_few(self, node: Node, bound: Bound) -> list[Node]:
        """A listing that overflows is wasted, so the gaps at which they did guide the next attempts."""
        gap = bound.gap(self._goal.ceiling) / bound.prices.weight
        self._listable_gap *= 1.02
        if gap > self._listable_gap:
            return []
        listed = self._listed(node, bound, _LISTING_LABELS)
        self._listable_gap = 1.1 * self._listable_gap if listed else 0.7 * gap
        return listed

    def _listed_anyway(self, node: Node, bound: Bound) -> list[Node]:
        """For a node that cannot be split, since each job has one place left."""
        room = self._budget.bytes_left // Labeller.bytes_per_label(self._slots.instance.job_count)
        for capacity in (room // 64, room // 8, room):
            if listed := self._listed(node, bound, min(max(1, capacity), _MOST_LABELS)):
                return listed
        raise Stopped(OUT_OF_MEMORY)

    def _listed(self, node: Node, bound: Bound, capacity: int) -> list[Node]:
        listed = within_gap(self._slots, node, bound, self._goal.ceiling, capacity, self._budget)
        if listed is None:
            return []
        return [dataclasses.replace(node, listed=listed, patterns=node.patterns[~node.patterns.repeats()])]

    def _cut(self, node: Node, listed: Patterns) -> list[Node]:
        master, before = Master(self._slots, node, self._goal.ceiling, self._budget), -math.inf
        while True:
            bound, listed = relax_over_list(master, listed, self._goal.ceiling, self._budget)
            node = self._bounded(dataclasses.replace(node, listed=listed), master, bound)
            if node.bound >= self._goal.ceiling:
                return []
            stalled = master.value - before < _CUT_PROGRESS * (self._goal.ceiling - master.value)
            if stalled or len(node.cuts) >= _MOST_CUTS:
                break
            cuts, before = violated_cuts(master.members > 0, master.shares, self._budget), master.value
            if not cuts.size:
                break
            master.add_cuts(cuts)
        parts = children(self._slots, node, master)
        if not parts:
            self._take_if_whole(node, listed)
        return parts

    def _bounded(self, node: Node, master: Master, bound: Bound) -> Node:
        """The node with what its LP has shown. A whole solution becomes a schedule."""
        if whole := master.whole_solution():
            self._goal.take(assembled(self._slots, whole, node.groups))
        reduced = reduced_costs(master.patterns, bound.prices, master.cuts)
        kept = np.argsort(reduced, kind="stable")[: _INHERITED_PER_JOB * self._slots.instance.job_count]
        kept = kept[reduced[kept] <= max(bound.gap(self._goal.ceiling), bound.prices.noise)]
        return dataclasses.replace(
            node,
            bound=max(node.bound, bound.cost),
            patterns=master.patterns[kept],
            cuts=master.cuts[bound.prices.cuts < 0],
        )

    def _take_if_whole(self, node: Node, listed: Patterns) -> None:
        """No two of the patterns share a job, so only all of them together can be a schedule."""
        fits = np.bincount(listed.slot, minlength=len(self._slots)) <= node.copies(self._slots)
        if fits.all() and np.count_nonzero(listed.jobs) == self._slots.instance.job_count:
            self._goal.take(assembled(self._slots, listed, node.groups))
