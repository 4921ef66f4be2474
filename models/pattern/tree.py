"""Finds the least tardiness within one cap: price, list what is within the gap, cut, and branch where need be."""

import dataclasses
import heapq
import itertools
import math

import numpy as np

from upmsp.models import highs
from upmsp.models.budget import Stopped
from upmsp.models.epsilon import IMPOSSIBLE, Findings
from upmsp.models.pattern.branching import children
from upmsp.models.pattern.cuts import violated_cuts
from upmsp.models.pattern.master import Master
from upmsp.models.pattern.milp import chosen, pattern_milp
from upmsp.models.pattern.node import Bound, Node
from upmsp.models.pattern.patterns import NO_PATTERNS, Patterns, assembled
from upmsp.models.pattern.pricing import STAT, Pricer
from upmsp.models.pattern.relaxation import reduced_costs, relax_by_labelling, relax_over_list
from upmsp.models.pattern.slots import Slot, Slots

_LISTING_LABELS = 1_000_000
_MILP_PATTERNS = 100
# With larger costs, HiGHS's tolerances could hide a difference of one tick.
_MILP_TARDINESS = 100_000
_MOST_CUTS = 150
_CUT_PROGRESS = 0.05
_INHERITED_PER_JOB = 10


class Tree:
    def __init__(self, slots: Slots, findings: Findings, worst: int) -> None:
        """No schedule within the cap has more tardiness than `worst`."""
        self._slots, self._findings, self._budget, self._worst = slots, findings, findings.budget, worst
        self._pricer = Pricer(slots, findings.budget)
        self._listable_gap = math.inf
        self.root_patterns = NO_PATTERNS

    @property
    def _ceiling(self) -> int:
        return min(self._findings.ceiling(self._slots.cap), self._worst + 1)

    def search(self, root: Node) -> None:
        """Dive from the open node with the least bound. Lists are large, so a node that has one is finished first."""
        tickets = itertools.count()
        waiting, diving = [(root.bound, next(tickets), root)], list[Node]()
        while waiting or diving:
            self._raise_floor(min(node.bound for node in diving + [entry[2] for entry in waiting[:1]]))
            node = diving.pop() if diving else heapq.heappop(waiting)[2]
            if node.bound >= self._ceiling:
                continue
            STAT["priced" if node.listed is None else "pool"] = (
                STAT.get("priced" if node.listed is None else "pool", 0) + 1
            )
            parts = self._price(node) if node.listed is None else self._cut(node, node.listed)
            if node.listed is None and len(parts) > 1:
                heapq.heappush(waiting, (parts[-1].bound, next(tickets), parts.pop()))
            diving += reversed(parts)
        self._raise_floor(IMPOSSIBLE)

    def _raise_floor(self, bound: int) -> None:
        floor = min(bound, self._ceiling)
        self._findings.raise_floor(self._slots.cap, floor if floor <= self._worst else IMPOSSIBLE)
        self._findings.add()

    def _price(self, node: Node) -> list[Node]:
        master = Master(self._slots, node, self._ceiling, self._budget)
        slots = self._pricer.open_slots(node.allowed, master.copies)
        bound = relax_by_labelling(master, self._pricer, slots, self._ceiling)
        node = self._bounded(node, master, bound)
        if not node.depth:
            self.root_patterns = node.patterns
            STAT["root"] = (bound.tardiness, self._ceiling)
        if node.bound >= self._ceiling:
            return []
        gap = bound.gap(self._ceiling) / bound.prices.weight
        if gap <= self._listable_gap:
            if listed := self._listed(node, slots, bound, _LISTING_LABELS):
                self._listable_gap *= 1.1
                return [listed]
            self._listable_gap = 0.7 * gap
        self._listable_gap *= 1.02
        if parts := children(self._slots, node, master, self._ceiling):
            return parts
        if listed := self._listed(node, slots, bound, 4 * _LISTING_LABELS):
            return [listed]
        raise Stopped("memory limit")

    def _listed(self, node: Node, slots: dict[int, Slot], bound: Bound, capacity: int) -> Node | None:
        places = node.allowed * node.copies(self._slots)[:, None]
        required = (places == 1) & (places.sum(axis=0) == 1)
        listed = self._pricer.listed(slots, bound, bound.gap(self._ceiling), capacity, required)
        return None if listed is None else dataclasses.replace(node, listed=listed[listed.tardiness < self._ceiling])

    def _cut(self, node: Node, listed: Patterns) -> list[Node]:
        if len(listed) <= _MILP_PATTERNS and self._ceiling <= _MILP_TARDINESS:
            self._solve_milp(node, listed)
            return []
        master, before = Master(self._slots, node, self._ceiling, self._budget), -math.inf
        while True:
            bound, listed = relax_over_list(master, listed, self._ceiling, self._budget)
            node = self._bounded(dataclasses.replace(node, listed=listed), master, bound)
            if node.bound >= self._ceiling:
                return []
            if len(listed) <= _MILP_PATTERNS and self._ceiling <= _MILP_TARDINESS:
                return [node]
            stalled = master.value - before < _CUT_PROGRESS * (self._ceiling - master.value)
            if stalled or len(node.cuts) >= _MOST_CUTS:
                break
            cuts, before = violated_cuts(master.members, master.shares), master.value
            if not cuts.size:
                break
            master.add_cuts(cuts)
        parts = children(self._slots, node, master, self._ceiling)
        if not parts:
            self._take_if_whole(node, listed)
        return parts

    def _bounded(self, node: Node, master: Master, bound: Bound) -> Node:
        """The node with what its LP has shown. A whole solution becomes a schedule."""
        if whole := master.whole_solution():
            self._findings.add(assembled(self._slots, whole, node.groups))
        reduced = reduced_costs(master.patterns, bound.prices, master.cuts)
        kept = np.argsort(reduced, kind="stable")[: _INHERITED_PER_JOB * self._slots.instance.job_count]
        kept = kept[reduced[kept] <= max(bound.gap(self._ceiling), bound.prices.noise)]
        return dataclasses.replace(
            node,
            bound=max(node.bound, bound.tardiness),
            patterns=master.patterns[kept],
            cuts=master.cuts[bound.prices.cuts < 0],
        )

    def _solve_milp(self, node: Node, listed: Patterns) -> None:
        STAT["milp"] = STAT.get("milp", 0) + 1
        model = pattern_milp(self._slots, listed, node.copies(self._slots))
        solution = highs.solve(
            model, self._budget, options={"objective_bound": self._ceiling - 0.5, **highs.SMALL_MILP}
        )
        if solution.objective is not None:
            self._findings.add(assembled(self._slots, chosen(model, listed), node.groups))
        if solution.stopped:
            raise Stopped(solution.stopped)
        self._budget.check(5e6 + 2e4 * solution.iterations)

    def _take_if_whole(self, node: Node, listed: Patterns) -> None:
        """No two of the patterns share a job, so only all of them together can be a schedule."""
        fits = np.bincount(listed.slot, minlength=len(self._slots)) <= node.copies(self._slots)
        if fits.all() and np.count_nonzero(listed.jobs) == self._slots.instance.job_count:
            self._findings.add(assembled(self._slots, listed, node.groups))
