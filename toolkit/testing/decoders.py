"""Holds a user's decoder against the paper's."""

import functools
import math
import random
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError, brief
from upmsp.instances.generator import generate
from upmsp.instances.instance import Instance
from upmsp.instances.plants import Rules, chosen_rules
from upmsp.instances.schedule import from_batches
from upmsp.instances.ticks import CANNOT
from upmsp.testing.drawing import RULES, seeded
from upmsp.testing.known import traps
from upmsp.testing.shrinking import report, shrunk
from upmsp.testing.trials import Failure, Trial, listed, raised
from upmsp.validation.greedy import greedy_batches
from upmsp.validation.retiming import retime_batches

Decoder = Callable[[Instance, list[int], list[int]], Any]

STRINGS_FOR_EACH = 6


def assert_decoder(
    decoder: Decoder, *, rules: Rules = (), instances: Iterable[Instance] | None = None, seed: int = 1
) -> None:
    """Fail unless `decoder(instance, order, machines)` gives the (makespan, tardiness) of the paper's decoder.

    Args:
        decoder: takes the arguments of `upmsp.decode`. It is only given strings that have a schedule.
        rules: what the instances may use beyond the paper's rules, by which every machine is maintained and every job
            fits every window alone.
        instances: your own, in place of those.
    """
    __tracebackhide__ = True
    allowed, draw = chosen_rules(rules, RULES), random.Random(whole("seed", seed, 0))
    if instances is None:
        large = [generate(jobs, machines, seed=seed) for jobs, machines in ((12, 2), (40, 5))]
        instances = [*seeded(126, 7, allowed, seed), *traps(allowed), *large]
    judge, tried = functools.partial(_judge, decoder), 0
    for instance in listed(decoder, instances):
        for order, machines in _strings(instance, draw):
            tried += 1
            if failure := judge(instance, Trial({}, order, machines)):
                trial, failure = shrunk(Trial.of(instance, order, machines), failure, judge)
                where = _first_difference(decoder, trial) if failure.kind == "values" else ""
                raise AssertionError(report(trial, failure._replace(message=failure.message + where)))
    if not tried:
        raise InputError("the paper's decoder makes no schedule of any strings drawn, so nothing was tested")


def _strings(instance: Instance, draw: random.Random) -> Iterator[tuple[list[int], list[int]]]:
    """Those that decode. The first runs the jobs in their order on one machine, where the exact fits are."""
    jobs = list(range(1, instance.job_count + 1))
    able = [(np.flatnonzero(column < CANNOT) + 1).tolist() for column in instance.ticks.processing.T[1:]]
    for number in range(STRINGS_FOR_EACH if all(able) else 0):
        order = draw.sample(jobs, len(jobs)) if number else jobs
        machines = [draw.choice(own) if number else own[0] for own in able]
        if greedy_batches(instance, order, machines):
            yield order, machines


def _judge(decoder: Decoder, instance: Instance, trial: Trial) -> Failure | None:
    if not (batches := greedy_batches(instance, trial.order, trial.machines)):
        return None
    schedule = from_batches(instance, batches)
    try:
        found = decoder(instance, list(trial.order), list(trial.machines))
    except Exception as error:
        return raised(error)
    if not (pair := _pair(found)):
        return Failure("form", f"It returns {brief(found)}, not (makespan, tardiness).")
    if _close(pair[0], schedule.makespan) and _close(pair[1], schedule.tardiness):
        return None
    expected = schedule.makespan, schedule.tardiness
    return Failure("values", f"It gives ({pair[0]:.15g}, {pair[1]:.15g}), but (makespan, tardiness) is {expected}.")


def _pair(found: Any) -> tuple[float, float] | None:
    try:
        makespan, tardiness = (found.makespan, found.tardiness) if hasattr(found, "makespan") else found
        return float(makespan), float(tardiness)
    except (TypeError, ValueError):
        return None


def _close(value: float, expected: float) -> bool:
    return math.isclose(value, expected, rel_tol=1e-13, abs_tol=1e-7)


def _first_difference(decoder: Decoder, trial: Trial) -> str:
    """A decoder shows only two totals, but run on the jobs up to one on its machine, its makespan is that job's end."""
    instance = trial.instance()
    schedule = from_batches(instance, greedy_batches(instance, trial.order, trial.machines) or ())
    for position, job in enumerate(trial.order, 1):
        machine, end, late = trial.machines[job - 1], schedule.end[job - 1], schedule.job_tardiness[job - 1]
        part = trial.with_jobs([other for other in trial.order[:position] if trial.machines[other - 1] == machine])
        if not (failure := _judge(decoder, part.instance(), part)) or failure.kind != "values":
            continue
        pair = _pair(decoder(part.instance(), list(part.order), list(part.machines)))
        if pair and not _close(pair[0], end):
            place = f"in window {schedule.window[job - 1]} of machine {machine}"
            why = _why_not_sooner(instance, schedule.batches, job) if pair[0] < end else ""
            return (
                f"\nJob {job} is the first whose time differs: it ends at {end}, {place}, not at {pair[0]:.15g}.{why}"
            )
        return f"\nJob {job} is the first whose tardiness differs: it ends at {end}, which is {late} late."
    return "\nEach machine alone comes out right, so the fault is in how they are put together."


def _why_not_sooner(instance: Instance, batches: Iterable[tuple[int, int, tuple[int, ...]]], job: int) -> str:
    """The rule that a window's first job would break if it ran in the window before."""
    windows = {(i, b): jobs for i, b, jobs in batches}
    for i, b in [place for place, jobs in windows.items() if jobs[0] == job and place[1]]:
        windows[i, b - 1], windows[i, b] = (*windows.get((i, b - 1), ()), job), windows[i, b][1:]
        moved = [(*place, jobs) for place, jobs in sorted(windows.items()) if jobs]
        for rule, detail in retime_batches(instance, moved)[1]:
            return f'\nA window earlier it breaks the rule "{rule}": {detail}.'
    return ""
