"""Runs labellings under a budget, and turns their labels into patterns."""

import math

import numpy as np

from upmsp.instances.ticks import Flags, Ints
from upmsp.models.budget import Budget
from upmsp.models.pattern.completion import Completions, bound_completions
from upmsp.models.pattern.labelling import DONE, PAUSED, Request, grow, trace
from upmsp.models.pattern.labels import BARRED, CLOSED, END, LENGTH, WORK, Labels, Numbers, packed
from upmsp.models.pattern.patterns import Patterns
from upmsp.models.pattern.slots import Slot, Slots

# Work is counted in steps of about a nanosecond. A call takes its share in Python.
_WORK_BETWEEN_CHECKS = 50_000_000
_WORK_OF_A_CALL, _WORK_OF_SORTING = 100_000, 400


class Labeller:
    """Holds the labels of its last run."""

    def __init__(self, slots: Slots, budget: Budget, capacity: int) -> None:
        jobs = slots.instance.job_count
        self._slots, self._budget = slots, budget
        self._table, self._labels = Completions.empty(jobs), Labels.empty(jobs, capacity)
        self.total_recall = packed(np.ones((jobs + 1, jobs + 1), np.bool_))
        self.work = 0

    @staticmethod
    def bytes_per_label(jobs: int) -> int:
        """Its fields and its entries in the other tables, and a bit for each job."""
        return 100 + jobs // 8

    def look_ahead(self, slot: Slot, prices: Ints, weight: int) -> int:
        """Bound the completions, as a run needs unless it is greedy. Returns a cost that no pattern is below."""
        self._budget.check(_WORK_OF_A_CALL + bound_completions(slot, prices, weight, self._table))
        return self._table.best.item(0) - int(prices[slot.brief & (prices > 0)].sum())

    def run(self, slot: Slot, request: Request, most_work: float = math.inf) -> bool:
        """Whether the labelling came to its end."""
        self._labels.restart(request.rule)
        self.work, status = 0, PAUSED
        while status == PAUSED and self.work < most_work:
            status = grow(slot, request, self._table, self._labels, int(min(most_work, _WORK_BETWEEN_CHECKS)))
            self.work += self._labels.tally.item(WORK)
            self._budget.check(_WORK_OF_A_CALL + self._labels.tally.item(WORK))
        return status == DONE

    @property
    def costs(self) -> Ints:
        """Of the patterns found, with their prices. The methods below speak of patterns by their place in it."""
        return self._labels.closed_costs[: self._labels.tally[CLOSED]]

    def cheapest(self, count: int) -> Ints:
        return np.argsort(self.costs, kind="stable")[:count]

    def holding(self, jobs: Flags) -> Ints:
        needed = packed(jobs)
        return np.flatnonzero((self._labels.rows[self._closed, BARRED:] & needed == needed).all(axis=1))

    def cheapest_of_each_set(self, among: Ints) -> Ints:
        ordered, begins = self._by_set(among)
        return ordered[begins]

    def undominated(self) -> Ints:
        """The patterns that end sooner than all cheaper ones with the same jobs."""
        ordered, begins = self._by_set(np.arange(self.costs.size))
        ranks = np.unique(self._labels.rows[self._closed[ordered], END], return_inverse=True)[1]
        # Each set's ranks are shifted below all those before, so one running minimum serves every set.
        soonest = np.minimum.accumulate(ranks - ordered.size * begins.cumsum())
        return ordered[np.diff(soonest, prepend=ordered.size) < 0]

    def patterns(self, k: int, slot: Slot, chosen: Ints) -> Patterns:
        rows, labels = self._labels.rows, self._closed[chosen]
        jobs = np.zeros((labels.size, rows[labels, LENGTH].max(initial=1)), np.uint8)
        costs = np.empty(labels.size, np.int64)
        trace(slot, rows, labels, jobs, costs)
        return Patterns(np.full(labels.size, k), jobs, rows[labels, END] + self._slots.opening[k], costs)

    @property
    def _closed(self) -> Numbers:
        return self._labels.closed[: self._labels.tally[CLOSED]]

    def _by_set(self, among: Ints) -> tuple[Ints, Flags]:
        """The patterns by set of jobs, then cost, then end, and where each set begins."""
        rows = self._labels.rows[self._closed[among]]
        order = np.lexsort((rows[:, END], self.costs[among], *rows[:, BARRED:].T))
        sets, begins = rows[order, BARRED:], np.ones(among.size, np.bool_)
        begins[1:] = (sets[1:] != sets[:-1]).any(axis=1)
        self._budget.check(_WORK_OF_SORTING * among.size)
        return among[order], begins
