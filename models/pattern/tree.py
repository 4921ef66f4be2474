"""The search within one cap: price, list what is within the gap, and branch where that is too much."""

import dataclasses
import heapq
import itertools
from collections.abc import Generator, Iterator

from upmsp.models.budget import OUT_OF_MEMORY, Budget, Stopped
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.pattern.branching import Brancher
from upmsp.models.pattern.goals import Goal
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.list_search import ListSearch
from upmsp.models.pattern.listing import within_gap
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.node import Bound, Node
from upmsp.models.pattern.patterns import NO_PATTERNS, Patterns, assembled
from upmsp.models.pattern.pricing import Pricer
from upmsp.models.pattern.reach import Reach
from upmsp.models.pattern.relaxation import bounds_by_pricing

# Labels for one slot: about 100 MB and a fifth of a second, and where there is no other way, 10 GB at the most.
_LISTING_LABELS, _MOST_LABELS = 1_000_000, 100_000_000
# The first target is this share of the way from the bound to the incumbent.
_FIRST_SHARE = 1 / 8
# A list grows about tenfold as its gap doubles. With fewer patterns than this for each job, that step is too small.
_FEW_PER_JOB = 5


class Tree:
    def __init__(self, goal: Goal, budget: Budget) -> None:
        self._goal, self._slots, self._budget = goal, goal.slots, budget
        self._pricer, self._lists, self._listable = Pricer(goal.slots, budget), ListSearch(goal, budget), Reach()
        self._brancher = Brancher(goal.slots)
        self.root_patterns = NO_PATTERNS

    def search(self, root: Node) -> Iterator[None]:
        """Dive from the open node with the least bound, and pause now and then."""
        tickets = itertools.count()
        waiting = [(root.bound, next(tickets), root)]
        while waiting:
            parts = [heapq.heappop(waiting)[2]]
            while parts and parts[0].bound < self._goal.ceiling:
                node, elsewhere = parts[0], waiting[0][0] if waiting else IMPOSSIBLE
                parts.clear()
                for least in self._explore(node, parts):
                    self._goal.rule_out_below(min(max(least, node.bound), elsewhere))
                    yield
                for other in parts[1:]:
                    heapq.heappush(waiting, (other.bound, next(tickets), other))
        self._goal.rule_out_below(IMPOSSIBLE)

    def _explore(self, node: Node, parts: list[Node]) -> Iterator[int]:
        """Yield costs that the node's unknown schedules are not below. Those still unknown at the end go to `parts`."""
        master = Master(self._slots, node, self._goal.ceiling, self._budget)
        for bound in bounds_by_pricing(master, self._pricer, node.open_slots(self._slots), self._goal.ceiling):
            yield bound.cost
        if whole := master.whole_solution():
            self._goal.take(assembled(self._slots, whole, node.groups, node.leads))
        node = master.passed_on(node, bound)
        if not node.depth:
            self.root_patterns = node.all_patterns
            node = yield from self._raise_target(node, bound)
        if node.bound >= self._goal.ceiling:
            return
        listed = self._listed_if_few(node, bound, self._goal.ceiling)
        if listed is None:
            parts += self._brancher.children(node, master)
        if not parts:
            listed = self._listed_anyway(node, bound) if listed is None else listed
            yield from self._lists.search(node, listed, bound, self._goal.ceiling)

    def _raise_target(self, node: Node, bound: Bound) -> Generator[int, None, Node]:
        """Look close to the bound first. Lists there are short, and a schedule found in one spares the long ones."""
        gap = _FIRST_SHARE * (self._goal.ceiling - bound.cost)
        # A target just short of the ceiling would mean doing the longest search twice.
        while (target := max(bound.cost + int(gap), node.bound + 1)) + gap / 4 < self._goal.ceiling:
            listed = self._listed_if_few(node, bound, target)
            if listed is None:
                break
            yield from self._lists.search(node, listed, bound, target)
            yield target
            node = dataclasses.replace(node, bound=target)
            gap = (target - bound.cost) * (4 if len(listed) < _FEW_PER_JOB * self._slots.instance.job_count else 2)
        return node

    def _listed_if_few(self, node: Node, bound: Bound, target: int) -> Patterns | None:
        gap = bound.gap(target) / bound.prices.weight
        if not self._listable.admits(gap):
            return None
        listed = within_gap(self._slots, node, bound, target, _LISTING_LABELS, self._budget)
        self._listable.learn(gap, listed is not None)
        return listed

    def _listed_anyway(self, node: Node, bound: Bound) -> Patterns:
        """For a node that cannot be split, since each job has one place left."""
        room = self._budget.bytes_left // Labeller.bytes_per_label(self._slots.instance.job_count)
        # A labeller clears its tables for each slot, so small ones are tried first.
        for capacity in (room // 64, room // 8, room):
            labels = min(max(1, capacity), _MOST_LABELS)
            if (listed := within_gap(self._slots, node, bound, self._goal.ceiling, labels, self._budget)) is not None:
                return listed
        raise Stopped(OUT_OF_MEMORY)
