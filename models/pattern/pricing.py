"""Finds the patterns that the LP's prices call for."""

import functools

import numpy as np

from upmsp.instances.ticks import Flags, Ints
from upmsp.models.budget import Budget
from upmsp.models.pattern.completion import completion_work
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.labelling import Request
from upmsp.models.pattern.labels import GREEDY, NARROW, RELAXED, packed
from upmsp.models.pattern.node import Prices
from upmsp.models.pattern.patterns import NO_PATTERNS, Patterns, joined
from upmsp.models.pattern.slots import Slot, Slots

# More patterns a round save few rounds, and slow the LP. They are the cheapest without repeats among the candidates.
_PATTERNS_PER_SLOT, _CANDIDATES = 12, 100
# The quick search chooses from this many times a machine's share of the jobs.
_CHOICE = 3
# About 20 MB. A labelling that needs more has nearly always passed its limit of work.
_LABELS = 300_000
# Memory starts small and grows by the repeats of a few sequences at a time, since each job in it multiplies the labels.
_NEIGHBOURS, _REPEATS_LEARNT = 4, 5
# A labelling is cut short past the first amount of work, and its memory grows no more past the second.
_MOST_WORK, _LIGHT_WORK = 50e6, 3e6


class Pricer:
    def __init__(self, slots: Slots, budget: Budget) -> None:
        self._labeller = Labeller(slots, budget, _LABELS)
        self._crowded: set[int] = set()
        """The slots where a greedy labelling has taken longer than looking ahead does."""
        self._memories: dict[int, Flags] = {}
        self._durations = functools.cache(lambda k: 1 + slots[k].step.min(axis=0))
        self._choice = _CHOICE * (1 + slots.instance.job_count // slots.instance.machine_count)

    def promising(self, slots: dict[int, Slot], prices: Prices) -> Patterns:
        """Some patterns of negative reduced cost, found quickly."""
        labeller, found = self._labeller, []
        for k, slot in slots.items():
            limit, rule = prices.slots.item(k) - prices.noise, NARROW if k in self._crowded else GREEDY
            if plain_bound(slot, prices) > limit or (
                rule == NARROW and labeller.look_ahead(slot, prices.jobs, prices.weight) > limit
            ):
                continue
            # Paying for time as they go lets labels outdo far more. After a wait that may lose the cheapest.
            jobs, pace = self._best_paid(k, slot, prices), prices.weight * slot.load
            labeller.run(slot, Request(rule, prices.weight, limit, prices.jobs, jobs, labeller.total_recall, pace))
            if labeller.work > completion_work(slot):
                self._crowded.add(k)
            if labeller.costs.size:
                found.append(labeller.patterns(k, slot, labeller.cheapest(_PATTERNS_PER_SLOT)))
        return joined(found)

    def cheapest(self, slots: dict[int, Slot], prices: Prices) -> tuple[Patterns, Ints]:
        """Patterns of negative reduced cost if there are any, and for each slot a cost that none is below."""
        found, least = [], np.zeros_like(prices.slots)
        for k, slot in slots.items():
            patterns, cost = self._cheapest_in(k, slot, prices)
            found.append(patterns)
            least[k] = min(cost, 0)
        return joined(found), least

    def _best_paid(self, k: int, slot: Slot, prices: Prices) -> Ints:
        """The jobs that earn most for the time that they take."""
        jobs = slot.jobs
        return np.sort(jobs[np.argsort(-prices.jobs[jobs] / self._durations(k)[jobs], kind="stable")[: self._choice]])

    def _cheapest_in(self, k: int, slot: Slot, prices: Prices) -> tuple[Patterns, int]:
        """Lets sequences forget jobs, and has them remember more until the cheapest repeat none.

        Where that gets dear, sequences with repeats go to the LP, whose bound is then weaker but still valid.
        """
        labeller, limit, least = self._labeller, prices.slots.item(k), plain_bound(slot, prices)
        if least < limit:
            least = max(least, labeller.look_ahead(slot, prices.jobs, prices.weight))
        if k not in self._memories:
            self._memories[k] = _first_memory(slot)
        memory = self._memories[k]
        while least < limit - prices.noise:
            request = Request(RELAXED, prices.weight, limit - 1, prices.jobs, slot.jobs, packed(memory | slot.brief))
            if not labeller.run(slot, request, _MOST_WORK):
                if not memory.any():
                    break
                memory[:] = False
                continue
            least = max(least, int(labeller.costs.min(initial=limit)))
            wanted = int((labeller.costs < limit - prices.noise).sum())
            patterns = labeller.patterns(k, slot, labeller.cheapest(min(wanted, _CANDIDATES)))
            repeats = patterns.repeats()
            if not wanted or not repeats.all():
                return patterns[~repeats][:_PATTERNS_PER_SLOT], least
            if labeller.work > _LIGHT_WORK:
                return patterns[:_PATTERNS_PER_SLOT], least
            for sequence in patterns[:_REPEATS_LEARNT].sequences():
                _remember_repeats(memory, sequence)
        return NO_PATTERNS, least


def plain_bound(slot: Slot, prices: Prices) -> int:
    """The cost if every job that is worth it ended at its earliest."""
    gains = prices.jobs - prices.weight * slot.weight * np.maximum(slot.earliest - slot.due, 0)
    return -int(gains[(slot.latest >= 0) & (gains > 0)].sum())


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
