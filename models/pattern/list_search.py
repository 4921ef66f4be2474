"""The search over a list of patterns: try every choice if they are few, and else cut and branch."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from upmsp.instances.ticks import Ints
from upmsp.models.budget import Budget
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.pattern.branching import Brancher
from upmsp.models.pattern.cover import Cover
from upmsp.models.pattern.cuts import pattern_costs, violated_cuts
from upmsp.models.pattern.goals import Goal
from upmsp.models.pattern.master import INHERITED_PER_JOB, Master
from upmsp.models.pattern.node import Bound, Node
from upmsp.models.pattern.patterns import Patterns, assembled
from upmsp.models.pattern.reach import Reach
from upmsp.models.pattern.relaxation import relax_over_list

# About the work of cutting and branching at one node.
_COVER_WORK = 25_000_000
# Each cut slows the LP. They stop at this many, or when a round closes less than this share of the gap.
_MOST_CUTS, _CUT_PROGRESS = 150, 0.05


class ListSearch:
    def __init__(self, goal: Goal, budget: Budget) -> None:
        self._goal, self._slots, self._budget = goal, goal.slots, budget
        self._brancher, self._coverable, self._target = Brancher(goal.slots), Reach(), IMPOSSIBLE

    @property
    def _ceiling(self) -> int:
        return min(self._target, self._goal.ceiling)

    def search(self, node: Node, listed: Patterns, bound: Bound, target: int) -> Iterator[int]:
        """Find the node's best schedule if it costs less than `target`, from the list that `bound` left for that.

        Yields a cost that none of the schedules still to be found is below.
        """
        self._target = target
        excess = pattern_costs(listed, bound.prices, node.cuts) - bound.least[listed.slot]
        nodes = [self._narrowed(node.without(Patterns.repeats), listed, excess, bound)]
        while nodes:
            yield min(target, *(node.bound for node in nodes))
            node = nodes.pop()
            if node.listed is not None and node.bound < self._ceiling:
                nodes += reversed(self._split(node, node.listed))

    def _split(self, node: Node, listed: Patterns) -> list[Node]:
        master, before = Master(self._slots, node, self._ceiling, self._budget), -math.inf
        while True:
            bound, excess = relax_over_list(master, listed, self._ceiling, self._budget)
            if whole := master.whole_solution():
                self._goal.take(assembled(self._slots, whole, node.groups, node.leads))
            node = self._narrowed(master.passed_on(node, bound), listed, excess, bound)
            if node.listed is None or node.bound >= self._ceiling:
                return []
            listed = node.listed
            stalled = master.value - before < _CUT_PROGRESS * (self._ceiling - master.value)
            if stalled or len(node.cuts) >= _MOST_CUTS:
                break
            cuts, before = violated_cuts(master.members > 0, master.shares, self._budget), master.value
            if not cuts.size:
                break
            master.add_cuts(cuts)
        parts = self._brancher.children(node, master)
        if not parts:
            self._take_if_whole(node, listed)
        return parts

    def _narrowed(self, node: Node, listed: Patterns, excess: Ints, bound: Bound) -> Node:
        """The node with the patterns that are within the gap, or closed if every choice of them could be tried."""
        within = excess <= bound.gap(self._ceiling)
        listed, excess = listed[within], excess[within]
        if node.bound >= self._ceiling or self._covered(node, listed, excess, bound):
            return dataclasses.replace(node, bound=IMPOSSIBLE)
        count = INHERITED_PER_JOB * self._slots.instance.job_count
        nearest = np.sort(np.argpartition(excess, count)[:count]) if count < excess.size else slice(None)
        return dataclasses.replace(node, listed=listed, patterns=listed[nearest])

    def _covered(self, node: Node, listed: Patterns, excess: Ints, bound: Bound) -> bool:
        if not self._coverable.admits(len(listed)):
            return False
        cover = Cover(listed, excess, bound, node.copies(self._slots), self._ceiling, _COVER_WORK)
        while found := cover.cheaper_than(self._ceiling):
            self._goal.take(assembled(self._slots, found, node.groups, node.leads))
        self._coverable.learn(len(listed), cover.finished)
        self._budget.check(cover.work)
        return cover.finished

    def _take_if_whole(self, node: Node, listed: Patterns) -> None:
        """No two of the patterns share a job, so only all of them together can be a schedule."""
        fits = np.bincount(listed.slot, minlength=len(self._slots)) <= node.copies(self._slots)
        if fits.all() and np.count_nonzero(listed.jobs) == self._slots.instance.job_count:
            self._goal.take(assembled(self._slots, listed, node.groups, node.leads))
