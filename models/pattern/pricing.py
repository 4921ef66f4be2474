"""Finds patterns by labelling: the cheapest ones for the LP, or all those within a gap."""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Flags, Ints
from upmsp.models.budget import Budget
from upmsp.models.pattern.completion import DEAD_END, Completions, bound_completions
from upmsp.models.pattern.labelling import (
    BARRED,
    BITS,
    COST,
    END,
    EXHAUSTIVE,
    GREEDY,
    LENGTH,
    RELAXED,
    Labels,
    Request,
    grow,
    trace,
    words,
)
from upmsp.models.pattern.node import Bound, Prices
from upmsp.models.pattern.patterns import NO_PATTERNS, Patterns, joined
from upmsp.models.pattern.slots import Slot, Slots

_PATTERNS_PER_SLOT = 12
_PRICING_LABELS = 200_000
_MOST_WORK = 400_000_000
_CALL_WORK = 100_000
_NEIGHBOURS = 4
STAT = {}


class Pricer:
    def __init__(self, slots: Slots, budget: Budget) -> None:
        self._slots, self._budget = slots, budget
        jobs = slots.instance.job_count
        self._table = Completions.empty(jobs)
        self._labels = Labels.empty(jobs, _PRICING_LABELS)
        self._total_recall = np.full((jobs + 1, words(jobs)), -1, np.int64)
        self._memories: dict[int, Flags] = {}

    def open_slots(self, allowed: Flags, copies: Ints) -> dict[int, Slot]:
        return {k: self._slots.restricted(k, allowed[k]) for k in np.flatnonzero(copies).tolist()}

    def promising(self, slots: dict[int, Slot], prices: Prices) -> Patterns:
        """Some patterns of negative reduced cost, found quickly."""
        found = []
        for k, slot in slots.items():
            limit = prices.slots.item(k) - prices.noise
            if _plain_bound(slot, prices) <= limit:
                closed = self._grow(slot, prices, self._total_recall, self._labels, GREEDY, limit)
                if closed is not None and closed.size:
                    found.append(self._traced(k, slot, self._labels, self._cheapest(closed, _PATTERNS_PER_SLOT)))
        return joined(found)

    def cheapest(self, slots: dict[int, Slot], prices: Prices) -> tuple[Patterns, Ints]:
        """Patterns of negative reduced cost if there are any, and for each slot a cost that none is below."""
        found, least = [], np.zeros(len(self._slots), np.int64)
        for k, slot in slots.items():
            patterns, least[k] = self._cheapest_in(k, slot, prices)
            found.append(patterns)
        return joined(found), least

    def listed(self, slots: dict[int, Slot], bound: Bound, gap: int, capacity: int, required: Flags) -> Patterns | None:
        """The least tardy pattern of each slot and set of jobs within the gap, or None if that takes too many labels.

        Patterns must hold the jobs that are `required[slot, job]`.
        """
        found = []
        self._budget.reserve(200 * capacity)
        labels = Labels.empty(self._slots.instance.job_count, capacity)
        for k, slot in slots.items():
            closed = self._exhaust(slot, bound.prices, labels, bound.least.item(k) + gap)
            if closed is None:
                return None
            needed, sets = _packed(required[k]), labels.rows[closed, BARRED:]
            closed = closed[(sets & needed == needed).all(axis=1)]
            found.append(self._traced(k, slot, labels, _cheapest_of_sets(labels, closed)))
            STAT.setdefault("list", []).append((k, int(labels.tally[0]), len(found[-1])))
        return joined(found)

    def every_pattern(self, k: int, slot: Slot, capacity: int) -> Patterns | None:
        """For each set of jobs, the sequences that none beats in both end and tardiness. None if there are too many."""
        labels, none = Labels.empty(self._slots.instance.job_count, capacity), np.zeros(0, np.int64)
        closed = self._exhaust(slot, Prices(1, np.zeros_like(slot.due), none, none, 0), labels, DEAD_END)
        return None if closed is None else self._traced(k, slot, labels, _undominated(labels, closed))

    def _exhaust(self, slot: Slot, prices: Prices, labels: Labels, limit: int) -> NDArray[np.int32] | None:
        if _plain_bound(slot, prices) > limit:
            return labels.closed[:0]
        self._budget.check(bound_completions(slot, prices.jobs, prices.weight, self._table))
        return self._grow(slot, prices, self._total_recall, labels, EXHAUSTIVE, limit)

    def _cheapest_in(self, k: int, slot: Slot, prices: Prices) -> tuple[Patterns, int]:
        """Lets sequences forget jobs, and has them remember more until the cheapest repeat none."""
        limit, least = prices.slots.item(k), _plain_bound(slot, prices)
        if least >= limit:
            return NO_PATTERNS, min(least, 0)
        self._budget.check(bound_completions(slot, prices.jobs, prices.weight, self._table))
        if k not in self._memories:
            self._memories[k] = _first_memory(slot)
        memory = self._memories[k]
        while True:
            closed = self._grow(slot, prices, _packed(memory | slot.brief), self._labels, RELAXED, limit - 1)
            if closed is None:
                del self._memories[k]
                return NO_PATTERNS, least
            least = max(least, int(self._labels.rows[closed, COST].min(initial=limit)))
            if least >= limit - prices.noise:
                return NO_PATTERNS, least
            closed = self._cheapest(closed[self._labels.rows[closed, COST] < limit - prices.noise], 100)
            patterns = self._traced(k, slot, self._labels, closed)
            ordered = np.sort(patterns.jobs, axis=1)
            repeats = ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1)
            if not repeats.all():
                return patterns[np.flatnonzero(~repeats)[:_PATTERNS_PER_SLOT]], least
            for sequence in patterns[:5].sequences():
                _remember_repeats(memory, sequence)

    def _grow(
        self, slot: Slot, prices: Prices, memory: Ints, labels: Labels, rule: int, limit: int
    ) -> NDArray[np.int32] | None:
        count = grow(slot, prices.jobs, memory, self._table, labels, Request(rule, prices.weight, limit, _MOST_WORK))
        self._budget.check(labels.tally.item(1) + _CALL_WORK)
        s = STAT.setdefault(rule, [0, 0, 0, 0])
        s[0] += 1
        s[1] += labels.tally.item(0)
        s[2] += labels.tally.item(1) / 1e9
        s[3] += count < 0
        return None if count < 0 else labels.closed[:count]

    def _cheapest(self, closed: NDArray[np.int32], count: int) -> NDArray[np.int32]:
        return closed[np.argsort(self._labels.rows[closed, COST], kind="stable")[:count]]

    def _traced(self, k: int, slot: Slot, labels: Labels, chosen: NDArray[np.int32]) -> Patterns:
        jobs = np.zeros((chosen.size, labels.rows[chosen, LENGTH].max(initial=1)), np.uint8)
        tardiness = np.zeros(chosen.size, np.int64)
        trace(labels.rows, chosen, slot.due, jobs, tardiness)
        return Patterns(np.full(chosen.size, k), jobs, labels.rows[chosen, END] + self._slots.opening[k], tardiness)


def _plain_bound(slot: Slot, prices: Prices) -> int:
    """The cost if every job that is worth it ended as the window opens."""
    gains = prices.jobs - prices.weight * np.maximum(-slot.due, 0)
    return -int(gains[(slot.latest >= 0) & (gains > 0)].sum())


def _packed(flags: Flags) -> Ints:
    """Sets of jobs as words of bits."""
    jobs = np.arange(flags.shape[-1])
    return np.add.reduceat(flags.astype(np.int64) << jobs % BITS, jobs[::BITS], axis=-1)


def _first_memory(slot: Slot) -> Flags:
    """[job, other]: at first a job remembers the few others that it makes the shortest round trips with."""
    memory = np.zeros(slot.step.shape, np.bool_)
    nearest = np.argsort(slot.step + slot.step.T, axis=1, kind="stable")[:, :_NEIGHBOURS]
    np.put_along_axis(memory, nearest, True, axis=1)
    return memory


def _remember_repeats(memory: Flags, sequence: tuple[int, ...]) -> None:
    positions: dict[int, int] = {}
    for position, job in enumerate(sequence):
        if job in positions:
            memory[list(sequence[positions[job] : position]), job] = True
        positions[job] = position


def _by_set(labels: Labels, closed: NDArray[np.int32]) -> tuple[NDArray[np.int32], Flags]:
    """The labels by set of jobs, then cost, then end, and where each set begins."""
    rows = labels.rows[closed]
    order = np.lexsort((rows[:, END], rows[:, COST], *rows[:, BARRED:].T))
    sets, begins = rows[order, BARRED:], np.ones(closed.size, np.bool_)
    begins[1:] = (sets[1:] != sets[:-1]).any(axis=1)
    return closed[order], begins


def _cheapest_of_sets(labels: Labels, closed: NDArray[np.int32]) -> NDArray[np.int32]:
    ordered, begins = _by_set(labels, closed)
    return ordered[begins]


def _undominated(labels: Labels, closed: NDArray[np.int32]) -> NDArray[np.int32]:
    """The labels that end sooner than all cheaper ones of their set."""
    ordered, begins = _by_set(labels, closed)
    # Each set's ranks are shifted below all those before, so one running minimum serves every set.
    ends = np.unique(labels.rows[ordered, END], return_inverse=True)[1] - closed.size * begins.cumsum()
    return ordered[np.diff(np.minimum.accumulate(ends), prepend=closed.size) < 0]
