"""The prices that a lower bound rests on. docs/bounds.md says what they show, and validation/ works that out.

Both kinds hold whole numbers and speak of the schedules with a makespan of at most `cap` ticks, or of all if that is
None. They bound `weight` × tardiness from below, so a weight of 0 can only show that there is no such schedule.
"""

import itertools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError, brief

MAX_WEIGHT = 1 << 20
MAX_PRICE = 1 << 40
MAX_PARTS = 256
MAX_TIME = 1 << 56

Row = tuple[int, ...]


@dataclass(frozen=True)
class Certificate:
    """A price for each job, job 1 first, set against the walks through each window in steps of `grain` ticks."""

    cap: int | None
    weight: int
    prices: Row = field(repr=False)
    grain: int = 1

    def __post_init__(self) -> None:
        vars(self).update(
            _scope(self.cap, self.weight),
            prices=_row("prices", self.prices, -MAX_PRICE, MAX_PRICE),
            grain=whole('"grain"', self.grain, 1, MAX_TIME),
        )


@dataclass(frozen=True)
class RateCertificate:
    """Prices for the machines' time, which is counted in `parts` of a tick."""

    cap: int | None
    weight: int
    parts: int
    times: Row = field(repr=False)
    rates: tuple[Row, ...] = field(repr=False)
    """[machine][b]: the price of each part of a tick from `times[b]` to `times[b + 1]`. Other time is free."""
    offsets: tuple[Row, ...] = field(repr=False)
    """[machine][job], with 0 for a stop and a last entry for the machine's start: what is added to each setup from the
    job, and taken off each setup into it."""

    def __post_init__(self) -> None:
        vars(self).update(
            _scope(self.cap, self.weight),
            parts=whole('"parts"', self.parts, 1, MAX_PARTS),
            times=_row("times", self.times, -MAX_TIME, MAX_TIME),
            rates=tuple(_row("rates", row, 0, MAX_PRICE) for row in _listed("rates", self.rates)),
            offsets=tuple(_row("offsets", row, -MAX_PRICE, MAX_PRICE) for row in _listed("offsets", self.offsets)),
        )
        if len(self.times) < 2 or any(early >= late for early, late in itertools.pairwise(self.times)):
            raise InputError('"times" must hold two numbers or more, each above the one before')
        if any(len(row) != len(self.times) - 1 for row in self.rates):
            raise InputError('each row of "rates" must have one entry less than "times"')


AnyCertificate = Certificate | RateCertificate


def _scope(cap: Any, weight: Any) -> dict[str, int | None]:
    return {
        "cap": None if cap is None else whole('"cap"', cap, 0),
        "weight": whole('"weight"', weight, 0, MAX_WEIGHT),
    }


def _listed(key: str, values: Any) -> tuple[Any, ...]:
    values = values.tolist() if isinstance(values, np.ndarray) else values
    if not isinstance(values, list | tuple):
        raise InputError(f'"{key}" needs a list, not {brief(values)}')
    return tuple(values)


def _row(key: str, values: Any, least: int, most: int) -> Row:
    row = _listed(key, values)
    if set(map(type, row)) == {int} and least <= min(row) and max(row) <= most:
        return row
    return tuple(whole(f'an entry of "{key}"', value, least, most) for value in row)
