"""The paper's two-string encoding and its decoder (section III-A)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.instances.tables import sized
from upmsp.instances.ticks import Ints, Pair, Ticks
from upmsp.runtime.jit import helper, inline, kernel, unsigned

# A machine's state while decoding: its last job, when that ends, and when the current window closes.
LAST, CLOCK, CLOSES = range(3)


class Shop(NamedTuple):
    """`Ticks`, with copies of the setups that stay in the processor's cache more easily."""

    processing: Ints
    setup: NDArray[np.int32]
    due: Ints
    window: Ints
    period: Ints
    closing: Ints  # [machine, job]
    short_setup: NDArray[np.uint8]  # `setup` in bytes, or empty


def shop_of(ticks: Ticks, *, for_search: bool = False) -> Shop:
    """Copying all the setups pays only for a search."""
    short = ticks.setup if for_search and ticks.setup.max() < 256 else ticks.setup[:0]
    return Shop(*ticks[:5], ticks.setup[:, :, 0].astype(np.int64, order="C"), short.astype(np.uint8))


@inline
def place(shop: Shop, machine: int, last: int, job: int, clock: int, closes: int) -> Pair:
    """The job's end and the close of its window: the current one if it fits with its closing setup, else the next."""
    setup = shop.short_setup[machine, last, job] if shop.short_setup.size else shop.setup[machine, last, job]
    end = clock + setup + shop.processing[machine, job]
    if end + shop.closing[machine, job] <= closes:
        return end, closes
    closes += shop.period[machine]
    return closes - shop.window[machine] + shop.setup[machine, 0, job] + shop.processing[machine, job], closes


@inline
def clear_machines(shop: Shop, state: Ints) -> None:
    for machine in range(shop.window.size):
        state[machine, LAST] = state[machine, CLOCK] = 0
        state[machine, CLOSES] = shop.window[machine]


@inline
def append_job(shop: Shop, state: Ints, machine: int, job: int) -> int:
    """Put the job after the machine's last one, and return when it ends."""
    last = unsigned(state[machine, LAST])
    end, closes = place(shop, machine, last, job, state[machine, CLOCK], state[machine, CLOSES])
    state[machine, LAST], state[machine, CLOCK], state[machine, CLOSES] = job, end, closes
    return end


@helper
def score(shop: Shop, state: Ints, order: Ints, machine_of: Ints) -> Pair:
    """The makespan and tardiness of a scheduling string and an assignment string indexed by job."""
    clear_machines(shop, state)
    makespan = tardiness = 0
    for position in range(order.size):
        job = unsigned(order[position])
        end = append_job(shop, state, unsigned(machine_of[job]), job)
        makespan = max(makespan, end)
        tardiness += max(0, end - shop.due[job])
    return makespan, tardiness


@kernel
def _trace(shop: Shop, state: Ints, order: Ints, machine_of: Ints, window_of: Ints) -> None:
    clear_machines(shop, state)
    for position in range(order.size):
        job = order[position]
        machine = machine_of[job]
        append_job(shop, state, machine, job)
        window_of[job] = (state[machine, CLOSES] - shop.window[machine]) // shop.period[machine]


@kernel
def _score(shop: Shop, state: Ints, order: Ints, machine_of: Ints) -> Pair:
    return score(shop, state, order, machine_of)


def machine_states(shop: Shop) -> Ints:
    return np.zeros((shop.window.size, 3), np.int64)


def schedule_of(instance: Instance, shop: Shop, order: Ints, machine_of: Ints) -> Schedule:
    """The schedule that a solver's strings stand for."""
    window_of = np.zeros_like(machine_of)
    _trace(shop, machine_states(shop), order, machine_of, window_of)
    return from_places(
        instance, zip(order.tolist(), machine_of[order].tolist(), window_of[order].tolist(), strict=True)
    )


def decode(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> Schedule:
    """`schedule_of` for a user's strings, which are checked and number machines from 1."""
    strings = _checked(instance, order, machines)
    return schedule_of(instance, shop_of(instance.ticks), *strings)


def objectives(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> Pair:
    """What the solvers' decoder scores these strings at, in ticks. Verification compares it with the checker."""
    decode(instance, order, machines)
    shop = shop_of(instance.ticks)
    makespan, tardiness = _score(shop, machine_states(shop), *_checked(instance, order, machines))
    return int(makespan), int(tardiness)


def _checked(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> tuple[Ints, Ints]:
    each_job = (instance.job_count, "each job")
    jobs = [whole("a job in order", job, 1, instance.job_count) for job in sized(order, "order", each_job)]
    if len(set(jobs)) < len(jobs):
        raise InputError(f"order leaves out job {min(set(range(1, len(jobs) + 1)) - set(jobs))}")
    chosen = [whole("a machine", i, 1, instance.machine_count) - 1 for i in sized(machines, "machines", each_job)]
    for job, machine in enumerate(chosen, 1):
        if instance.ticks.processing[machine, job] > instance.ticks.window[machine]:
            raise InputError(f"machine {instance.machine_name(machine + 1)} cannot run job {instance.job_name(job)}")
    return np.array(jobs, np.int64), np.array([0, *chosen], np.int64)
