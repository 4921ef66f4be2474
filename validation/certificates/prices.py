"""What job prices show: weight × tardiness ≥ the sum of the prices + the cheapest walk through every window."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from upmsp.instances.certificate import Certificate
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints
from upmsp.validation.certificates.runs import Run, runs_until
from upmsp.validation.certificates.walks import DEAR, MAX_GRAINS, Labels, Network, Window, extend

MAX_LABELS = 20_000_000
MAX_SETUPS = 9_000_000
MAX_WORK = 10**10
"""For one certificate, in steps of a few nanoseconds."""

_WORK_FOR_A_WINDOW = 20_000
_WORK_BETWEEN_INTERRUPTS = 10**8


def shown_by_prices(instance: Instance, certificate: Certificate, caps: Sequence[int]) -> list[int]:
    """For each cap, what weight × tardiness is at least. NEVER stands for no cap.

    Raises:
        InputError: the certificate shows nothing, or is too large to check.
    """
    if len(certificate.prices) != instance.job_count:
        raise InputError(f"it has {len(certificate.prices):,} prices for {instance.job_count:,} jobs")
    pays_until = _pays_until(instance, certificate)
    horizon = NEVER if certificate.cap is not None else int(pays_until.max()) + 2
    if certificate.cap is None and horizon >= NEVER:
        raise InputError(f"it has no cap, and job {instance.job_name(int(pays_until.argmax()))} never stops paying")
    task = _Task(instance, certificate, [min(cap, horizon) for cap in caps], horizon, pays_until)
    totals = [[sum(certificate.prices)] * len(caps)]
    for machine in range(instance.machine_count):
        totals += _Machine(task, machine).costs()
    return [sum(column) for column in zip(*totals, strict=True)]


def _pays_until(instance: Instance, certificate: Certificate) -> Ints:
    """[job]: the last time at which it can end and cost less than its price."""
    ticks, price = instance.ticks, np.array([0, *certificate.prices])
    rate = certificate.weight * ticks.weight
    last = np.where(rate > 0, ticks.due + (price - 1) // np.maximum(rate, 1), NEVER)
    return np.where(price > 0, np.minimum(last, ticks.deadline), -1)


@dataclass
class _Task:
    instance: Instance
    certificate: Certificate
    caps: list[int]
    horizon: int
    """Jobs that end later only add cost, so a walk may stop here without a closing setup."""
    pays_until: Ints
    work: int = 0

    def count(self, work: int, *, fits: bool = True) -> None:
        self.work += work
        if self.work > MAX_WORK or not fits:
            raise InputError("it is too large to check")


class _Machine:
    """A job is brief if some step into it is under a grain. Walks pass through brief jobs and do not stop at them."""

    def __init__(self, task: _Task, machine: int) -> None:
        ticks, grain = task.instance.ticks, task.certificate.grain
        self._task, self._machine = task, machine
        self._jobs = jobs = 1 + np.flatnonzero(ticks.processing[machine, 1:] < CANNOT)
        task.count(10 * jobs.size**2, fits=jobs.size**2 <= MAX_SETUPS)
        self._processing = ticks.processing[machine, jobs]
        self._released = ticks.release[machine, jobs] + self._processing
        self._price = np.array([0, *task.certificate.prices])[jobs]
        # The last two rows lead from the machine's start and from a stop.
        setups = ticks.setup[machine]
        rows = np.vstack([setups[np.ix_(jobs, jobs)], ticks.initial[machine, jobs], setups[0, jobs]])
        steps = np.where(rows == BANNED, DEAR, rows + self._processing)
        np.fill_diagonal(steps[:-2], DEAR)
        self._walked = walked = steps.min(axis=0) >= grain
        to_brief = steps[:, ~walked].min(axis=1, initial=DEAR)
        steps = np.minimum(steps, to_brief[:, None] + steps[:-2][~walked].min(axis=0, initial=DEAR))
        np.fill_diagonal(steps[:-2], DEAR)
        self._closing = np.minimum(
            np.where(setups[jobs, 0] == BANNED, DEAR, setups[jobs, 0].astype(int)), to_brief[:-2]
        )
        self._openings, into = steps[-2:] // grain, steps[:-2][np.ix_(walked, walked)].T // grain
        before, rate = into.argsort(axis=1), task.certificate.weight * ticks.weight[jobs[walked]]
        steps_in_order = np.take_along_axis(into, before, axis=1)
        self._network = Network(
            np.ascontiguousarray(before),
            np.ascontiguousarray(steps_in_order),
            self._price[walked],
            rate,
            DEAR // np.maximum(rate, 1),
            grain,
        )
        self._known: dict[bytes, Ints] = {}

    def costs(self) -> Iterator[list[int]]:
        """Parts of the sum over the machine's windows, each with a number for each cap."""
        task = self._task
        until = min(max(task.caps), int(task.pays_until[self._jobs].max(initial=-1)))
        for number, run in enumerate(runs_until(task.instance, self._machine, until)):
            if run.windows == 1:
                yield self._cost(run.opens, run.length, first=number == 0)
                continue
            releases = -((run.opens + run.length - self._released) // run.period)
            cuts = np.unique(np.clip([0, run.windows - 1, run.windows, *releases, *(releases + 1)], 0, run.windows))
            for begin, end in itertools.pairwise(cuts.tolist()):
                yield from self._between_releases(run, begin, end)

    def _between_releases(self, run: Run, begin: int, end: int) -> Iterator[list[int]]:
        """No window here is cheaper than the one before, so where two agree, all between them do."""
        ends = [self._cost(run.opens + b * run.period, run.length, first=False) for b in {begin, end - 1}]
        if ends[0] == ends[-1]:
            yield [(end - begin) * cost for cost in ends[0]]
        elif end - begin == 2:
            yield from ends
        else:
            yield from self._between_releases(run, begin, (begin + end) // 2)
            yield from self._between_releases(run, (begin + end) // 2, end)

    def _cost(self, opens: int, length: int, *, first: bool) -> list[int]:
        task, ticks, grain = self._task, self._task.instance.ticks, self._network.grain
        task.count(_WORK_FOR_A_WINDOW)
        closes = opens + length
        earliest = np.maximum(self._released, opens + self._processing)
        latest = np.minimum(ticks.deadline[self._jobs], min(closes, max(task.caps)))
        paying = earliest <= np.minimum(latest, task.pays_until[self._jobs])
        if not paying.any():
            return [0] * len(task.caps)
        last = np.where(earliest <= latest, latest - opens, -1) // grain
        needs_closing = length < NEVER and closes <= task.horizon
        closing = np.minimum(last, (length - self._closing) // grain) if needs_closing else last
        due = ticks.due[self._jobs]
        overdue = np.where((due < closes) & bool(task.certificate.weight), opens - due, -NEVER)
        columns = self._openings[0 if first else 1], (earliest - opens) // grain, last, closing, overdue
        closed = self._walk(Window(*(column[self._walked] for column in columns)))
        credit = int(self._price[paying & ~self._walked].sum())
        return [
            int(closed[min((cap - opens) // grain, closed.size - 1)]) - credit if cap >= opens else 0
            for cap in task.caps
        ]

    def _walk(self, window: Window) -> Ints:
        key = b"".join(column.tobytes() for column in window)
        if key not in self._known:
            grains, jobs = int(window.latest.max(initial=0)), window.latest.size
            self._task.count(grains * jobs, fits=grains <= MAX_GRAINS and grains * jobs <= MAX_LABELS)
            labels, stride = Labels.empty(max(0, grains), jobs), 1 + _WORK_BETWEEN_INTERRUPTS // (1 + jobs**2)
            for begin in range(1, grains + 1, stride):
                self._task.count(extend(self._network, window, labels, begin, min(begin + stride, grains + 1)))
            if len(self._known) * (len(key) + labels.closed.nbytes) > MAX_LABELS:
                self._known.clear()
            self._known[key] = labels.closed
        return self._known[key]
