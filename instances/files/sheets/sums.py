"""Tells sums from jobs: by a formula, or by two signs among the name, the arithmetic and a missing due date."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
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
    lines = _without_footer_date(lines)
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
    suspects, all_jobs, latest, count, all_dated = set(), np.zeros(1), np.zeros(1), 0, True
    for k, line in enumerate(lines):
        if line.apart and count and not line.equals(latest):
            latest, count = np.zeros(1), 0
        # Under another name it takes two different numbers that agree, or the only missing date.
        telling = len({*line.times[line.times > 0]}) > 1 or (all_dated and not line.dated and count > 2)
        is_order = line.has_setups or re.search(r"\d(?! [^\W\d]+$)(?!\d)", line.name)  # But "4 orders" is none.
        adds_up = line.worded or (telling and not is_order)
        adds_up = adds_up and ((count > 1 and line.equals(latest)) or (k > 2 and line.equals(all_jobs)))
        if adds_up or line.formula + line.worded + (not line.dated) > 1:
            suspects.add(k)
            latest, count = np.zeros(1), 0
        else:
            all_jobs, latest, count = all_jobs + line.sizes, latest + line.sizes, count + 1
            all_dated &= line.dated
    return suspects


def _without_footer_date(lines: Sequence[Line]) -> Sequence[Line]:
    """Under the dates, a last row of totals may count them or give the latest."""
    if len(lines) > 3 and is_summary((last := lines[-1]).name):
        jobs = [line for line in lines if not line.worded]
        latest = np.fmax.reduce([line.dates for line in jobs] or [last.dates])
        footer = replace(last, dates=np.where((last.dates == latest) | (last.dates == len(jobs)), np.nan, last.dates))
        if len(jobs) > 2 and footer.equals(np.sum([line.sizes for line in jobs], axis=0)):
            return [*lines[:-1], footer]
    return lines


class _Table:
    """The rows that are surely jobs, for judging the suspects against."""

    def __init__(self, lines: Sequence[Line], suspects: set[int]) -> None:
        self._lines = lines
        is_job = np.array([k not in suspects for k in range(len(lines))])
        sizes = np.array([line.sizes for line in lines]) * is_job[:, None]
        self._counts, self._totals = np.cumsum([0, *is_job]), np.pad(sizes, ((1, 0), (0, 0))).cumsum(axis=0)
        self._edges = sorted({0, len(lines), *suspects, *(k for k, line in enumerate(lines) if line.apart)})
        self._times = np.array([line.times for line in lines])[is_job]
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
        if (run and not line.name) or (run > 1 and is_summary(line.name)):
            return True
        if line.has_setups or line.formula or not line.name:
            return line.formula and not line.has_setups
        # One number alone may agree by chance.
        backed = self._most_are_dated or np.count_nonzero(line.times > 0) > 1 or self._sure_sums > 1
        if is_summary(line.name):
            in_footer = below and (line.apart or (k > self.last_job + 1 and self._sure_sums))
            return bool(in_footer or (backed and (run or self._is_figure(line))))
        if line.worded:
            return bool(backed and (run > 1 or (run == 1 and self._sure_sums)))
        return bool((self._most_are_dated and self._sure_sums > 1) or (run > 2 and (self._most_are_dated or below)))

    def _is_figure(self, line: Line) -> bool:
        """Whether a row holds the jobs' averages or longest times, or a sum that is out of date."""
        given = ~np.isnan(line.times)
        own, times = line.times[given], self._times[:, given]
        totals, longest = np.nansum(times, axis=0), np.nan_to_num(times).max(axis=0)
        means = totals / np.maximum((~np.isnan(times)).sum(axis=0), 1)
        agrees = len(times) > 2 and any(np.allclose(own, figure, atol=0.051) for figure in (means, longest))
        return bool(agrees or (len(times) > 1 and (own > np.maximum(longest, totals / 2)).all()))
