"""Times random encoded solutions three ways: by the jitted decoder, by the checker, and by the MILP fixed to them."""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from upmsp.instances.errors import InputError, NoScheduleError, brief
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import CANNOT, Pair, fits_alone
from upmsp.validation.greedy import greedy_batches
from upmsp.validation.retiming import retime_batches

DECODER_SAMPLES = 200
MILP_SAMPLES = 5


class Sample(NamedTuple):
    order: list[int]
    machines: list[int]
    schedule: Schedule | None
    """None if the decoder refused strings that it must accept."""
    pair: Pair | None
    """What the jitted decoder scores the strings at."""

    def __str__(self) -> str:
        return f"order {brief(self.order)} on machines {brief(self.machines)}"


def samples(instance: Instance) -> list[Sample]:
    """Random strings and what the decoder makes of them."""
    from upmsp.heuristics import encoding  # Numba takes a while to import

    draw, found = random.Random(1), []
    alone, eligible = fits_alone(instance.ticks).T[1:], instance.ticks.processing.T[1:] < CANNOT
    # Few strings decode unless each job fits its machine's window by itself.
    choices = [(np.flatnonzero(a if a.any() else b) + 1).tolist() for a, b in zip(alone, eligible, strict=True)]
    for _ in range(DECODER_SAMPLES if all(choices) else 0):
        order = draw.sample(range(1, instance.job_count + 1), instance.job_count)
        machines = [draw.choice(own) for own in choices]
        try:
            schedule = encoding.decode(instance, order, machines)
            found.append(Sample(order, machines, schedule, encoding.objectives(instance, order, machines)))
        except InputError:
            if greedy_batches(instance, order, machines):
                found.append(Sample(order, machines, None, None))
    return found


def decoder_disagreements(instance: Instance, strings: Sequence[Sample], best: Sequence[Pair] | None) -> Iterator[str]:
    """Where the checker times a sample otherwise, or it beats `best`, the oracle's front for the decoder."""
    for sample in strings:
        if sample.schedule is None or sample.pair is None:
            yield f"the decoder makes no valid schedule of {sample}"
            continue
        pair, faults = retime_batches(instance, sample.schedule.batches)
        if pair != sample.pair:
            verdict = shown(instance, pair) if pair else f"that {faults[0][1]}"
            yield f"for {sample} the decoder gives {shown(instance, sample.pair)}, and the checker {verdict}"
        elif [(i, b, list(jobs)) for i, b, jobs in sample.schedule.batches] != greedy_batches(
            instance, sample.order, sample.machines
        ):
            yield f"for {sample} the decoder does not put each job in the first window that takes it"
        elif best is not None and not any(covers(other, sample.pair) for other in best):
            yield f"for {sample} the decoder gives {shown(instance, sample.pair)}, which the oracle says it cannot"


def fixed_milp_disagreements(instance: Instance, strings: Sequence[Sample]) -> list[str] | None:
    """Where the pattern MILP, fixed to a sample, gives other values than the decoder. None if it cannot be tried."""
    from upmsp.models.pattern.model import PatternModel  # Pyomo takes a while to import
    from upmsp.models.pattern.slots import MAX_JOBS

    decoded = [(sample, sample.schedule, sample.pair) for sample in strings if sample.schedule and sample.pair]
    if not decoded or instance.job_count > MAX_JOBS:
        return None
    model, disagreements = PatternModel(instance), []
    for sample, schedule, pair in decoded[:MILP_SAMPLES]:
        try:
            values = model.evaluate(schedule)
        except NoScheduleError:
            disagreements.append(f"the MILP does not allow the schedule of {sample}")
            continue
        if values != (instance.time(pair[0]), instance.lateness(pair[1])):
            disagreements.append(f"for {sample} the decoder gives {shown(instance, pair)}, and the MILP {values}")
    return disagreements


def covers(pair: Pair, other: Pair) -> bool:
    """Whether `pair` is as good as `other` in both objectives."""
    return pair[0] <= other[0] and pair[1] <= other[1]


def shown(instance: Instance, pair: Pair) -> str:
    return f"({instance.time(pair[0])}, {instance.lateness(pair[1])})"
