"""An instance without setups: each job has a load on each machine, and each window a span that its loads must fit.

Times are in parts of a tick, and jobs count from 0. The floats hold whole numbers, exactly.
"""

import numpy as np

from upmsp.instances.ticks import CANNOT, NEVER, Flags, Floats, Ints, Ticks
from upmsp.instances.windows import last_window, spans
from upmsp.models.budget import Budget

STOP, START = 0, -1
"""The entries of a machine's offsets that are no jobs."""

LONGEST = 2**46
"""In ticks. No schedule needs a greater makespan."""

_ROWS_AT_ONCE = 32
_MOST_REPAIRS = 10


class Loads:
    def __init__(self, ticks: Ticks, parts: int, offsets: Ints, budget: Budget) -> None:
        self.ticks, self.parts, self.offsets = ticks, parts, offsets.copy()
        self.load = np.array([self._repaired_loads(i, budget) for i in range(len(offsets))])
        """[machine, job], infinite where the machine cannot run the job."""
        self.typical = max(1.0, float(self.load.min(axis=0).mean()))
        self.offset = self.offsets[:, 1:-1].astype(float)
        usable, unused = np.isfinite(self.load), float(parts * NEVER)
        self._least_offset = self.offset.min(axis=1, where=usable, initial=unused)
        closing = (float(parts) * ticks.setup[:, 1:, 0] + self.offset).min(axis=1, where=usable, initial=unused)
        laid_out = [self._spans(i, early) for i, early in enumerate(closing)]
        self._listed = [_covering(opens[:-1], lengths[:-1]) for opens, lengths in laid_out]
        self._opens, self._length = np.array([(opens[-1], lengths[-1]) for opens, lengths in laid_out]).T[..., None]
        self._period = float(parts) * np.where(ticks.windows.period, ticks.windows.period, NEVER)[:, None]
        self.start = np.array([opens[:2].min() for opens, _ in laid_out])
        """[machine]: when the earliest of its spans opens."""
        released = float(parts) * (ticks.release + ticks.processing)[:, 1:] - self.offset
        self.earliest = np.maximum(released, self.start[:, None] + self.load)
        """[machine, job]: its earliest end, less its offset."""

    @property
    def all_times(self) -> Floats:
        """From the first start to the last possible end, ever further apart."""
        times: Floats = self.start.min() + np.append(0, np.geomspace(self.parts, self.parts * LONGEST, 500))
        return times

    def latest(self, cap: int | None) -> Floats:
        """[machine, job]: its latest end, less its offset."""
        latest: Floats = self.parts * np.minimum(self.ticks.deadline[1:], NEVER if cap is None else cap) - self.offset
        return latest

    def possible(self, cap: int | None) -> Flags:
        """[machine, job]: whether it has any place there."""
        possible: Flags = self.earliest <= self.latest(cap)
        return possible

    def supply_until(self, times: Floats, cap: int | None = None) -> Floats:
        """[machine, b]: how much of its spans lies before each time."""
        times = np.minimum(times, (self.parts * float(NEVER if cap is None else cap) - self._least_offset)[:, None])
        listed = np.array([np.interp(row, *knots) for row, knots in zip(times, self._listed, strict=True)])
        since = times - self._opens
        begun, over = (np.maximum(0, np.ceil((since - delay) / self._period)) for delay in (0, self._length))
        supply: Floats = listed + over * self._length + (begun - over) * (since - self._period * (begun + over - 1) / 2)
        return supply

    def _repaired_loads(self, machine: int, budget: Budget) -> Floats:
        """No load may be negative. Lowering a job's offset mends its own load, and may spoil another."""
        for _ in range(_MOST_REPAIRS):
            loads = self._loads(machine, budget)
            if loads.min() >= 0:
                return loads
            self.offsets[machine, 1:-1] += np.minimum(loads, 0).astype(np.int64)
        self.offsets[machine] = 0
        return self._loads(machine, budget)

    def _loads(self, machine: int, budget: Budget) -> Floats:
        processing, setup, offsets = self.ticks.processing[machine], self.ticks.setup[machine], self.offsets[machine]
        budget.check(2 * setup.size)
        entry = np.multiply(self.ticks.initial[machine], self.parts, dtype=np.int64) + offsets[START]
        possible = np.flatnonzero(processing < CANNOT)
        for before in np.split(possible, range(_ROWS_AT_ONCE, possible.size, _ROWS_AT_ONCE)):
            rows = np.multiply(setup[before], self.parts, dtype=np.int64)
            rows += offsets[before, None]
            rows[np.arange(before.size), before] = NEVER
            np.minimum(entry, rows.min(axis=0), out=entry)
        return np.where(processing < CANNOT, float(self.parts) * processing + (entry - offsets[:-1]), np.inf)[1:]

    def _spans(self, machine: int, closing: float) -> tuple[Floats, Floats]:
        """The opening and length of each span, up to one that is endless, or repeats and is not the first."""
        windows = self.ticks.windows
        count = max(last_window(windows, machine), 1 if windows.period[machine] else 0) + 1
        opens, closes = (self.parts * times.astype(np.float64) for times in spans(windows, machine, np.arange(count)))
        opens[0] -= self.offsets[machine, START]
        opens[1:] -= self.offsets[machine, STOP]
        return opens, np.where(closes < self.parts * NEVER, np.maximum(0, closes - closing - opens), closes)


def _covering(opens: Floats, lengths: Floats) -> tuple[Floats, Floats]:
    """The knots of the function that says how much of these spans, which may overlap, lies before a time."""
    if not opens.size:
        return np.zeros(1), np.zeros(1)
    marks = np.concatenate([opens, opens + lengths])
    order = marks.argsort(kind="stable")
    depth = np.where(order < opens.size, 1, -1).cumsum()
    return marks[order], np.append(0, (depth[:-1] * np.diff(marks[order])).cumsum())
