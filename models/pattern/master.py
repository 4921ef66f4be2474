"""The LP relaxation over the patterns found so far. It only suggests prices and branches: no proof rests on it."""

import dataclasses

import numpy as np

from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.budget import Budget
from upmsp.models.highs import LinearProgram
from upmsp.models.pattern.cuts import cut_rows, reduced_costs
from upmsp.models.pattern.node import Basis, Bound, Node, Prices
from upmsp.models.pattern.patterns import NO_PATTERNS, Patterns, joined
from upmsp.models.pattern.slots import Slots

INHERITED_PER_JOB = 10
"""How many patterns a child's LP starts with. More slow each step, and fewer must be priced in again."""

# A little spare room in each slot makes the LP choose, of equally good prices, the smallest.
_SPARE_ROOM = 1e-6
# Weighted prices and costs stay below this, so that a sum over BUCKETS of them cannot overflow.
_LARGEST_COST = 1 << 49
# Prices are rounded to about a millionth of a tick, which is as fine as the LP knows them.
_MOST_WEIGHT = 1 << 20
# HiGHS is most accurate with costs of up to about this, so larger ones are scaled down.
_LARGEST_LP_COST = 1e4
# A job's price is seldom far above the least time that it takes.
_LOAD_MARKUP = 1.5
# Each rise of the penalties costs some rounds of pricing. Past this many times the ceiling, they only upset the LP.
_PENALTY_STEP, _MOST_PENALTY = 4, 1e4


class Master:
    """Rows: each job once, each slot's copies, the cuts. A job may be left out at a penalty, so a solution exists."""

    def __init__(self, slots: Slots, node: Node, ceiling: int, budget: Budget) -> None:
        self._jobs, self._cap, self.ceiling = slots.instance.job_count, slots.cap, ceiling
        self._unit = max(1.0, ceiling / _LARGEST_LP_COST)
        self._penalties = node.basis.penalties if node.basis else _first_penalties(slots, ceiling)
        self.copies = node.copies(slots)
        self._open = np.flatnonzero(self.copies)
        self.patterns, self.cuts = NO_PATTERNS, node.cuts[:0]
        self.members = NO_PATTERNS.members(self._jobs)
        self.shares: Floats = np.zeros(0)
        self.value = self.left_out = 0.0
        self._lp = LinearProgram(budget)
        self._lp.add_rows(np.ones(self._jobs), np.ones(self._jobs))
        self._lp.add_rows(np.full(self._open.size, -np.inf), self.copies[self._open].astype(float) + _SPARE_ROOM)
        self._lp.add_columns(self._penalties / self._unit, np.eye(self._jobs, dtype=np.bool_))
        self.add_cuts(node.cuts)
        self.add(node.all_patterns)
        self._banned = np.flatnonzero(node.basis.banned if node.basis else [])
        if basis := node.basis:
            basic = np.arange(len(self.patterns)) < len(basis.patterns)
            self._lp.start_from(np.concatenate([basis.left_out, basic, basis.rows]), self._jobs + self._banned)

    def passed_on(self, node: Node, bound: Bound) -> Node:
        """The node with what this LP has shown: the bound, the basis, the cuts that bind and the cheapest patterns."""
        ends = np.cumsum([self._jobs, len(self.patterns), self._jobs + self._open.size])
        left_out, basic, rows, slack = np.split(self._lp.basis(), ends)
        banned = np.zeros(len(self.patterns), np.bool_)
        banned[self._banned] = True
        basis = Basis(self.patterns[basic], banned[basic], left_out, np.append(rows, slack[~slack]), self._penalties)
        others = self.patterns[~basic & ~banned]
        reduced = reduced_costs(others, bound.prices, self.cuts)
        kept = np.argsort(reduced, kind="stable")[: INHERITED_PER_JOB * self._jobs]
        kept = kept[reduced[kept] <= max(bound.gap(self.ceiling), bound.prices.noise)]
        least = max(node.bound, bound.cost)
        return dataclasses.replace(node, bound=least, patterns=others[kept], cuts=self.cuts[~slack], basis=basis)

    def add(self, patterns: Patterns) -> None:
        members = patterns.members(self._jobs)
        rows = np.hstack([members[:, 1:], patterns.slot[:, None] == self._open, cut_rows(members > 0, self.cuts)])
        self._lp.add_columns(patterns.cost / self._unit, rows)
        self.patterns, self.members = joined([self.patterns, patterns]), np.vstack([self.members, members])

    def add_cuts(self, cuts: Ints) -> None:
        columns = np.vstack([np.zeros((self._jobs, len(cuts)), np.bool_), cut_rows(self.members > 0, cuts)])
        self._lp.add_rows(np.full(len(cuts), -np.inf), np.ones(len(cuts)), columns.T)
        self.cuts = np.vstack([self.cuts, cuts])

    def solve(self) -> Prices:
        """Also sets `value`, each pattern's `shares`, and how much of the jobs is `left_out`."""
        value, shares, duals = self._lp.solve()
        self.value, self.left_out, self.shares = value * self._unit, shares[: self._jobs].sum(), shares[self._jobs :]
        duals = np.nan_to_num(duals * self._unit).clip(-_LARGEST_COST, _LARGEST_COST)
        weight = int(min(_MOST_WEIGHT, _LARGEST_COST / max(np.abs(duals).max(), self._cap, self.ceiling, 1))) or 1
        whole = np.rint(duals * weight).astype(np.int64)
        jobs, others = np.concatenate([[0], whole[: self._jobs]]), np.minimum(whole[self._jobs :], 0)
        slots = np.zeros(self.copies.size, np.int64)
        slots[self._open] = others[: self._open.size]
        # What rounding each price can add up to, plus a margin over HiGHS's absolute and relative errors.
        noise = duals.size + int(weight * max(1e-5 * self._unit, 1e-9 * np.abs(duals).max()))
        return Prices(weight, jobs, slots, others[self._open.size :], noise)

    def raise_penalty(self) -> bool:
        """Make leaving a job out dearer, if the solution does that and there is any point."""
        if self.left_out < 1e-6 or self._penalties.min() > min(
            _MOST_PENALTY * self.ceiling, _LARGEST_COST / _PENALTY_STEP
        ):
            return False
        self._penalties = np.minimum(_PENALTY_STEP * self._penalties, _LARGEST_COST)
        self._lp.set_costs(self._penalties / self._unit)
        return True

    def value_without(self, dropped: Flags) -> float:
        """The LP's value without these patterns."""
        columns = self._jobs + np.setdiff1d(np.flatnonzero(dropped), self._banned, assume_unique=True)
        return self._lp.probe(columns, self.ceiling / self._unit) * self._unit

    def whole_solution(self) -> Patterns | None:
        """The patterns of the solution, if rounding it gives a schedule."""
        chosen = self.shares > 0.5
        covers = (self.members[chosen, 1:].sum(axis=0) == 1).all()
        fits = (np.bincount(self.patterns.slot[chosen], minlength=self.copies.size) <= self.copies).all()
        return self.patterns[chosen] if covers and fits else None


def _first_penalties(slots: Slots, ceiling: int) -> Floats:
    """[job from 0]: a guess from above at its price. A penalty caps the price, so a low one steadies the LP."""
    latest = slots.table("latest")
    if slots.by_load:
        guesses = _LOAD_MARKUP * (1 + slots.table("earliest").min(axis=0, where=latest >= 0, initial=slots.cap))
    else:
        dearest = (slots.table("weight") * (latest - slots.table("due")).clip(0)).max(initial=0)
        guesses = np.full(latest.shape[1], max(dearest, slots.room.max(initial=0)) + 1.0)
    penalties: Floats = guesses[1:].clip(1, max(1, min(ceiling, _LARGEST_COST)))
    return penalties
