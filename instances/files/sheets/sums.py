"""Tells sums from jobs: by a formula, or by two signs among the name, the arithmetic and a missing due date."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from upmsp.instances.files.sheets.words import has_total, is_summary
from upmsp.instances.ticks import Floats


@dataclass(frozen=True)
class Line:
    """A row that has processing times. Blanks are NaN, and a date, which no sum has, is infinity."""

    name: str
    times: Floats
    dates: Floats
    apart: bool = False
    """An empty row is above it."""
    formula: bool = False
    """A formula in it sums up other rows."""
    has_setups: bool = False

    @cached_property
    def dated(self) -> bool:
        return not np.isnan(self.dates).all()

    @cached_property
    def worded(self) -> bool:
        return not self.name or has_total(self.name)

    @cached_property
    def sizes(self) -> Floats:
        return np.asarray(np.nan_to_num(np.concatenate([self.times, self.dates]), posinf=0))

    def equals(self, totals: Floats) -> Any:
        """Whether it holds these totals, or which of several rows of them."""
        given = np.concatenate([self.times if self.worded else np.nan_to_num(self.times), self.dates])
        # A sum may have been rounded after adding.
        return (np.isnan(given) | np.isclose(given, totals, rtol=2e-3 * self.worded, atol=0.011)).all(axis=-1)


def find_sums(lines: Sequence[Line]) -> tuple[list[int], list[int]]:
    """The places of the sums, and of the jobs that show a sign of being one."""
    suspects = _suspects(lines)
    if len(suspects) == len(lines):
        return [], sorted(suspects)
    table = _Table(lines, suspects)
    sums = [k for k in sorted(suspects) if table.is_sum(k)]
    signs = suspects | {k for k, line in enumerate(lines) if is_summary(line.name)}
    if table.run(table.last_job) > 2:
        signs.add(table.last_job)
    return sums, sorted(signs.difference(sums))


def _suspects(lines: Sequence[Line]) -> set[int]:
    """The rows that are named like a sum and have no date, and those that add up the jobs above them."""
    suspects, all_jobs, latest, count = set(), np.zeros(1), np.zeros(1), 0
    for k, line in enumerate(lines):
        if line.apart and count and not line.equals(latest):
            latest, count = np.zeros(1), 0
        # Under any other name it takes two different numbers that agree, and a name with digits is an order's.
        telling = len({*line.times[line.times > 0]}) > 1 and not (line.has_setups or any(map(str.isdigit, line.name)))
        adds_up = (line.worded or telling) and (
            (count > 1 and line.equals(latest)) or (k > 2 and line.equals(all_jobs))
        )
        if adds_up or line.formula + line.worded + (not line.dated) > 1:
            suspects.add(k)
            latest, count = np.zeros(1), 0
        else:
            all_jobs, latest, count = all_jobs + line.sizes, latest + line.sizes, count + 1
    return suspects


class _Table:
    """The rows that are surely jobs, for judging the suspects against."""

    def __init__(self, lines: Sequence[Line], suspects: set[int]) -> None:
        self._lines, self._suspects = lines, suspects
        is_job = np.array([k not in suspects for k in range(len(lines))])
        sizes = np.array([line.sizes for line in lines]) * is_job[:, None]
        self._counts, self._totals = np.cumsum([0, *is_job]), np.pad(sizes, ((1, 0), (0, 0))).cumsum(axis=0)
        self._edges = sorted({0, len(lines), *suspects, *(k for k, line in enumerate(lines) if line.apart)})
        self._longest = sizes[:, : len(lines[0].times)].max(axis=0)
        self._most_are_dated = np.mean([lines[k].dated for k in np.flatnonzero(is_job).tolist()]) >= 0.75
        self.last_job = int(np.flatnonzero(is_job)[-1])
        self._sure_sums = sum(self.run(k) > 1 for k in suspects)

    def run(self, k: int) -> int:
        """How many jobs a row adds up, from itself to an end of the table, an empty row or another sum."""
        spans = np.abs(self._totals[self._edges] - self._totals[k])
        lengths = np.abs(self._counts[self._edges] - self._counts[k])
        return int(lengths[self._lines[k].equals(spans)].max(initial=0))

    def is_sum(self, k: int) -> bool:
        line, run, below = self._lines[k], self.run(k), k > self.last_job
        if line.formula or (run and not line.name) or (run > 1 and is_summary(line.name)):
            return True
        if line.has_setups or not line.name:
            return False
        if is_summary(line.name):  # It may be an average, or out of date.
            too_long = self._counts[-1] > 1 and not (line.times <= self._longest).any()
            return bool(run or too_long or line.apart or k > self.last_job + 1 or (below and self._most_are_dated))
        # One number alone may agree by chance.
        backed = self._most_are_dated or np.count_nonzero(line.times > 0) > 1 or self._sure_sums > 1
        if line.worded:
            return bool((run > 1 and backed) or (run == 1 and backed and self._sure_sums))
        return bool((self._most_are_dated and self._sure_sums > 1) or (run > 2 and (self._most_are_dated or below)))
