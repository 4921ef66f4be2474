"""What rates show: weight × tardiness ≥ each job's cheapest place - the price of all the time that the machines have.

A job's load is its processing time and its least setup, after offsets. With its end moved back by its own offset, each
job takes a stretch as long as its load, and the stretches of a window neither overlap nor leave its shifted span.
All times here are in parts of a tick.
"""

import bisect
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from upmsp.instances.certificate import RateCertificate
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, NEVER, Ints
from upmsp.validation.certificates.runs import Run, runs_until

NO_PLACE = 1 << 100
"""What is shown where some job has no place at all."""

MAX_TIMES = 256
_DEAR = 1 << 61
_ROWS_AT_ONCE = 128


class Loads(NamedTuple):
    """Of the jobs that one machine can run."""

    jobs: Ints
    load: Ints
    offset: Ints
    leads: tuple[int, int]
    """How much sooner the span of the first window opens, and that of a later one."""
    closing: int
    """How much sooner a span closes."""


def loads_of(instance: Instance, certificate: RateCertificate) -> list[Loads]:
    """For each machine. They depend only on the certificate's parts and offsets."""
    if [len(row) for row in certificate.offsets] != [instance.job_count + 2] * instance.machine_count:
        raise InputError(f'"offsets" must have a row of {instance.job_count + 2:,} for each machine')
    return [_loads(instance, i, np.array(row), certificate.parts) for i, row in enumerate(certificate.offsets)]


def shown_by_rates(instance: Instance, certificate: RateCertificate, loads: Sequence[Loads]) -> int:
    """What weight × tardiness is at least, in parts of a tick, under the certificate's cap.

    Raises:
        InputError: the certificate shows nothing, or is too large to check.
    """
    times = certificate.times
    if len(certificate.rates) != instance.machine_count:
        raise InputError('"rates" must have a row for each machine')
    if len(times) > MAX_TIMES or max(map(max, certificate.rates)) * (times[-1] - times[0]) >= _DEAR:
        raise InputError("it is too large to check")
    cap = NEVER if certificate.cap is None else min(certificate.cap, NEVER)
    cheapest, supply = np.full(instance.job_count + 1, 2 * _DEAR), 0
    for i, (machine, rates) in enumerate(zip(loads, certificate.rates, strict=True)):
        if not machine.jobs.size or not (runs := list(runs_until(instance, i, cap))):
            continue
        start = min(run.opens * certificate.parts - lead for run, lead in zip(runs, machine.leads, strict=False))
        places = _cheapest_places(instance, certificate, i, machine, start, cap)
        cheapest[machine.jobs] = np.minimum(cheapest[machine.jobs], places)
        supply += sum(
            _price_of_run(run, machine, machine.leads[number > 0], times, rates, certificate.parts, cap)
            for number, run in enumerate(runs)
        )
    return NO_PLACE if cheapest[1:].max() == 2 * _DEAR else sum(cheapest[1:].tolist()) - supply


def _loads(instance: Instance, machine: int, offsets: Ints, parts: int) -> Loads:
    """A ban counts as a very long setup here, which only relaxes it."""
    ticks = instance.ticks
    setup, jobs = ticks.setup[machine], 1 + np.flatnonzero(ticks.processing[machine, 1:] < CANNOT)
    entry = np.minimum(
        parts * setup[0].astype(int) + offsets[0], parts * ticks.initial[machine].astype(int) + offsets[-1]
    )
    for begin in range(0, jobs.size, _ROWS_AT_ONCE):
        before = jobs[begin : begin + _ROWS_AT_ONCE]
        rows = parts * setup[before].astype(int) + offsets[before, None]
        rows[np.arange(before.size), before] = _DEAR
        entry = np.minimum(entry, rows.min(axis=0))
    load = parts * ticks.processing[machine, jobs] + entry[jobs] - offsets[jobs]
    if (load < 0).any():
        raise InputError(f"its offsets give a job a negative load on machine {instance.machine_name(machine + 1)}")
    closing = (parts * setup[jobs, 0].astype(int) + offsets[jobs]).min(initial=_DEAR)
    return Loads(jobs, load, offsets[jobs], (int(offsets[-1]), int(offsets[0])), int(closing))


def _cheapest_places(
    instance: Instance, certificate: RateCertificate, i: int, machine: Loads, start: int, cap: int
) -> Ints:
    """The cost is linear between the shifted ends that are tried, so the least is at one of them."""
    ticks, parts, (jobs, load, offset) = instance.ticks, certificate.parts, machine[:3]
    times, rates = np.array(certificate.times), np.array([*certificate.rates[i], 0])
    totals = np.concatenate([[0], np.cumsum(rates[:-1] * np.diff(times))])

    def price_until(time: Ints) -> Ints:
        time = np.clip(time, times[0], times[-1])
        b = np.searchsorted(times, time, side="right") - 1
        price: Ints = totals[b] + rates[b] * (time - times[b])
        return price

    earliest = np.maximum(parts * (ticks.release[i, jobs] + ticks.processing[i, jobs]) - offset, start + load)
    latest, due = parts * np.minimum(ticks.deadline[jobs], cap) - offset, parts * ticks.due[jobs] - offset
    rate = certificate.weight * ticks.weight[jobs]
    tried = np.vstack([earliest, latest, due, times[:, None] + 0 * load, times[:, None] + load])
    ends = np.clip(tried, earliest, latest)
    late = np.clip(ends - due, 0, _DEAR // np.maximum(rate, 1))
    costs = rate * late + price_until(ends) - price_until(ends - load)
    return np.where(earliest <= latest, costs.min(axis=0), 2 * _DEAR)


def _price_of_run(
    run: Run, machine: Loads, lead: int, times: Sequence[int], rates: Sequence[int], parts: int, cap: int
) -> int:
    opens, period = run.opens * parts - lead, run.period * parts
    last = cap * parts - int(machine.offset.min())
    closes = last if run.length == NEVER else (run.opens + run.length) * parts - machine.closing

    def passed(time: int, mark: int) -> int:
        """The sum, over the run's windows, of how far `time` is past that mark of the window."""
        windows = min(max(0, -((mark - time) // period)), run.windows)
        return windows * (time - mark) - period * windows * (windows - 1) // 2

    def covered(time: int) -> int:
        return passed(min(time, last), opens) - passed(min(time, last), max(opens, closes))

    begin = max(0, bisect.bisect(times, opens) - 1)
    end = min(len(rates), bisect.bisect(times, closes + period * (run.windows - 1)))
    return sum(rates[b] * (covered(times[b + 1]) - covered(times[b])) for b in range(begin, end))
