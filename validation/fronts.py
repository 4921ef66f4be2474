"""The oracle: exact fronts of small instances by dynamic programming, with no MILP and no solver's code in it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.ticks import BANNED, CANNOT, Pair
from upmsp.validation.uptime import Uptime, uptimes

if TYPE_CHECKING:
    from upmsp.validation.labels import Machine

MAX_ORACLE_JOBS = 12
MAX_LABELS = 8_000_000
"""In one pool, at 40 bytes each."""

Front = list[tuple[float, float]]


class Fronts(NamedTuple):
    """(makespan, tardiness) pairs by rising makespan. A front is empty where there is no schedule."""

    true: Front
    decoder: Front | None
    """The best front that the paper's decoder can express, or None if finding it would take too much memory."""


def oracle(instance: Instance) -> Fronts:
    """The Pareto front of an instance of up to 12 jobs, and the best that the paper's decoder can make of it."""
    require_instance(instance, "oracle")
    true, decoder = fronts_in_ticks(instance)

    def in_units(front: list[Pair]) -> Front:
        return [(instance.time(makespan), instance.lateness(tardiness)) for makespan, tardiness in front]

    return Fronts(in_units(true), None if decoder is None else in_units(decoder))


def true_front(instance: Instance) -> list[Pair]:
    if instance.job_count > MAX_ORACLE_JOBS:
        raise InputError(f"the oracle takes up to {MAX_ORACLE_JOBS} jobs, not {instance.job_count:,}")
    true = _front(instance, greedy=False)
    if true is None:
        raise InputError(f"the oracle would need more than {MAX_LABELS:,} labels for this instance")
    return true


def fronts_in_ticks(instance: Instance) -> tuple[list[Pair], list[Pair] | None]:
    true = true_front(instance)
    # Dropping labels as freely as for the true front may lose points of the decoder, but what it finds is real.
    # Mostly that is the true front, and otherwise it prunes the thorough search.
    found = _front(instance, greedy=True) or []
    return true, found if found == true else _front(instance, greedy=True, thorough=True, known=found)


def _front(
    instance: Instance, *, greedy: bool, thorough: bool = False, known: Sequence[Pair] = ()
) -> list[Pair] | None:
    """The non-dominated points among `known` and those that the program reaches, or None if a pool ran full."""
    from upmsp.validation.labels import CLOCK, TARDINESS, new_pool, sequence, share  # Numba takes a while to import

    sets, bounds = 1 << instance.job_count, np.array(known, np.int64).reshape(-1, 2)
    so_far = new_pool(1, sets)
    for i in range(instance.machine_count):
        machine = _machine(instance, i, greedy, thorough)
        partial = new_pool(MAX_LABELS, sets * (instance.job_count + 1))
        partial.rows[0, CLOCK] = machine.opens[0]
        finished, both = new_pool(MAX_LABELS, sets), new_pool(MAX_LABELS, sets)
        for jobs in range(1, sets):
            if not (sequence(machine, partial, finished, bounds, jobs) and share(so_far, finished, both, jobs)):
                return None
        so_far = both
    reached = so_far.rows[so_far.first[sets - 1] : so_far.first[sets], [CLOCK, TARDINESS]]
    front: list[Pair] = []
    for pair in sorted([*known, *map(tuple, reached.tolist())]):
        if not front or pair[1] < front[-1][1]:
            front.append(pair)
    return front


def _machine(instance: Instance, i: int, greedy: bool, thorough: bool) -> "Machine":
    from upmsp.validation.labels import Machine

    ticks, uptime = instance.ticks, uptimes(instance)[i]
    processing, opening = ticks.processing[i], ticks.setup[i, 0]
    setup = np.vstack([ticks.initial[i], ticks.setup[i, 1:], opening]).astype(np.int64)
    setup[setup == BANNED] = CANNOT
    release = np.where(processing < CANNOT, ticks.release[i], 0)
    opens, closes = np.array(_windows(uptime, release.tolist()), np.int64).T.copy()
    longest_sequence = release.max() + sum((processing + setup.max(axis=0))[processing < CANNOT].tolist())
    equal_rooms = thorough and bool(longest_sequence + setup[:, 0].max() > closes[0] - opens[0])
    return Machine(
        *(processing, setup[:-1], setup[-1], release, ticks.due, ticks.weight, ticks.deadline),
        *(opens, closes, np.array(_next_longer((closes - opens).tolist())), np.searchsorted(closes, release)),
        *(greedy, equal_rooms, uptime.listed[-1][0] if equal_rooms else 0),
    )


def _windows(uptime: Uptime, releases: list[int]) -> list[Pair]:
    """All irregular windows, and of the regular ones enough for every job after their start and after each release."""
    last = len(uptime.listed) - 1
    starts = {max(last, uptime.reaching(time)) for time in releases}
    later = sorted({start + k for start in starts for k in range(len(releases) + 1)})
    return [*uptime.listed[:-1], *filter(None, map(uptime.window, later))]


def _next_longer(lengths: list[int]) -> list[int]:
    longer = [len(lengths)] * len(lengths)
    waiting: list[int] = []
    for window, length in enumerate(lengths):
        while waiting and lengths[waiting[-1]] < length:
            longer[waiting.pop()] = window
        waiting.append(window)
    return longer
