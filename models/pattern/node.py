"""A part of the search: the schedules that obey some decisions."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.pattern.completion import DEAD_END
from upmsp.models.pattern.patterns import Patterns, joined
from upmsp.models.pattern.slots import Slot, Slots

NO_CUTS: Ints = np.zeros((0, 3), np.int64)


class Basis(NamedTuple):
    """Where the parent's LP ended, so that a child's takes few steps."""

    patterns: Patterns  # the basic ones
    banned: Flags  # [pattern]: whether a decision has ruled it out since
    left_out: Flags  # [job from 0]: whether leaving it out is basic
    rows: Flags  # [row]: whether it is basic
    penalties: Floats  # [job from 0]: for leaving it out


@dataclass(frozen=True)
class Node:
    groups: tuple[tuple[int, ...], ...]
    """Machines that nothing tells apart so far. The slots of the first stand for them all."""
    leads: Ints
    """[slot]: likewise the window of its machine that stands for it."""
    allowed: Flags
    """[slot, job]"""
    earliest: Ints
    latest: Ints
    """[job]: limits on its end."""
    patterns: Patterns
    """Some to start the LP with."""
    bound: int = 0
    """No schedule here costs less."""
    listed: Patterns | None = None
    """Enough patterns to beat the incumbent if it can be beaten here. None until there are few enough to list."""
    cuts: Ints = field(default_factory=NO_CUTS.copy)
    """Triples of jobs. At most one pattern of a schedule holds two of a triple."""
    basis: Basis | None = None
    depth: int = 0

    @property
    def all_patterns(self) -> Patterns:
        return joined([self.basis.patterns, self.patterns]) if self.basis else self.patterns

    def without(self, ruled_out: Callable[[Patterns], Flags]) -> "Node":
        basis = self.basis and self.basis._replace(banned=self.basis.banned | ruled_out(self.basis.patterns))
        listed = None if self.listed is None else self.listed[~ruled_out(self.listed)]
        return replace(self, patterns=self.patterns[~ruled_out(self.patterns)], listed=listed, basis=basis)

    def copies(self, slots: Slots) -> Ints:
        """[slot]: how many patterns it can take."""
        sizes = np.zeros(slots.instance.machine_count, np.int64)
        for group in self.groups:
            sizes[group[0]] = len(group)
        return sizes[slots.machine] * np.bincount(self.leads, minlength=len(slots))

    def open_slots(self, slots: Slots) -> dict[int, Slot]:
        usable = np.flatnonzero(self.copies(slots) * self.allowed.any(axis=1))
        return {k: slots.restricted(k, self.allowed[k], self.earliest, self.latest) for k in usable.tolist()}


class Prices(NamedTuple):
    """LP duals times `weight`, rounded. Any prices give a valid bound, so in whole numbers the bound is exact."""

    weight: int
    jobs: Ints  # [job], with 0 for maintenance
    slots: Ints  # [slot], at most 0
    cuts: Ints  # [cut], at most 0
    noise: int  # a reduced cost this near to 0 may be the LP's rounding


class Bound(NamedTuple):
    """A Lagrangian bound. A pattern's priced cost is weight × its cost, less the prices of its jobs and cuts."""

    prices: Prices
    least: Ints  # [slot]: at most 0, and no pattern's priced cost is less
    total: int  # weight × any schedule's cost is at least this, plus what each of its patterns is above `least`

    @classmethod
    def of(cls, prices: Prices, least: Ints, copies: Ints) -> "Bound":
        terms = [*prices.jobs.tolist(), *prices.cuts.tolist()]
        terms += [cost * count for cost, count in zip(least.tolist(), copies.tolist(), strict=True)]
        return cls(prices, least, sum(terms))

    @property
    def cost(self) -> int:
        return -(-self.total // self.prices.weight)

    def gap(self, ceiling: int) -> int:
        """How far above `least` a pattern can be in a schedule that costs less than `ceiling`."""
        return min((ceiling - 1) * self.prices.weight - self.total, DEAD_END - 1)
