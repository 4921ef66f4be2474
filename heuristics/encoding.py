"""The paper's two-string encoding and its decoder (section III-A)."""

from collections.abc import Sequence

import numpy as np

from upmsp.heuristics.archive import INFEASIBLE
from upmsp.heuristics.shop import Placing, Shop, place, shop_of
from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.instances.tables import sized
from upmsp.instances.ticks import CANNOT, Ints, Pair
from upmsp.instances.windows import window_at
from upmsp.runtime.jit import helper, inline, kernel, unsigned

# A machine's state while decoding: its last job, when that ends, and when the current window closes.
LAST, CLOCK, CLOSES = range(3)


@inline
def clear_machines(shop: Shop, state: Ints) -> None:
    for machine in range(shop.window.size):
        state[machine, LAST] = 0
        state[machine, CLOCK], state[machine, CLOSES] = shop.first_window[machine, 0], shop.first_window[machine, 1]


@inline
def append_job(shop: Shop, state: Ints, machine: int, job: int) -> Placing:
    """Put the job after the machine's last one."""
    placing = place(shop, machine, unsigned(state[machine, LAST]), job, state[machine, CLOCK], state[machine, CLOSES])
    state[machine, LAST], state[machine, CLOCK], state[machine, CLOSES] = job, placing[0], placing[1]
    return placing


@inline
def judged(makespan: int, tardiness: int, breach: int) -> Pair:
    """The objectives as searches see them. Any feasible solution dominates a breach, and a lesser one a greater."""
    return (INFEASIBLE + breach, INFEASIBLE + breach) if breach else (makespan, tardiness)


@helper
def score(shop: Shop, state: Ints, order: Ints, machine_of: Ints) -> Pair:
    """The makespan and tardiness of a scheduling string and an assignment string indexed by job."""
    clear_machines(shop, state)
    makespan = tardiness = breach = 0
    for position in range(order.size):
        job = unsigned(order[position])
        end, _, late, broken = append_job(shop, state, unsigned(machine_of[job]), job)
        makespan, tardiness, breach = max(makespan, end), tardiness + late, breach + broken
    return judged(makespan, tardiness, breach)


@kernel
def _trace(shop: Shop, state: Ints, order: Ints, machine_of: Ints, closes: Ints) -> int:
    """Fill in when each job's window closes. Returns the first job that breaks a rule, or 0."""
    clear_machines(shop, state)
    for position in range(order.size):
        job = unsigned(order[position])
        _, closes[job], _, breach = append_job(shop, state, unsigned(machine_of[job]), job)
        if breach:
            return job
    return 0


@kernel
def _score(shop: Shop, state: Ints, order: Ints, machine_of: Ints) -> Pair:
    return score(shop, state, order, machine_of)


def machine_states(shop: Shop) -> Ints:
    return np.zeros((shop.window.size, 3), np.int64)


def schedule_of(instance: Instance, shop: Shop, order: Ints, machine_of: Ints) -> Schedule:
    """The schedule that a solver's strings stand for."""
    ticks, state, closes = instance.ticks, machine_states(shop), np.zeros_like(machine_of)
    if job := _trace(shop, state, order, machine_of, closes):
        machine = int(machine_of[job])
        fault = "misses its deadline" if state[machine, CLOCK] > ticks.deadline[job] else "fits no window that is left"
        raise InputError(f"job {instance.job_name(job)} {fault} on machine {instance.machine_name(machine + 1)}")
    places = zip(order.tolist(), machine_of[order].tolist(), closes[order].tolist(), strict=True)
    return from_places(instance, ((job, i, window_at(ticks.windows, i, time)) for job, i, time in places))


def decode(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> Schedule:
    """`schedule_of` for a user's strings, which are checked and number machines from 1."""
    strings = _checked(instance, order, machines)
    return schedule_of(instance, shop_of(instance.ticks, plain=instance.plain), *strings)


def objectives(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> Pair:
    """What the solvers' decoder scores these strings at, in ticks. Verification compares it with the checker."""
    decode(instance, order, machines)
    shop = shop_of(instance.ticks, plain=instance.plain)
    makespan, tardiness = _score(shop, machine_states(shop), *_checked(instance, order, machines))
    return int(makespan), int(tardiness)


def _checked(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> tuple[Ints, Ints]:
    ticks, each_job = instance.ticks, (instance.job_count, "each job")
    jobs = [whole("a job in order", job, 1, instance.job_count) for job in sized(order, "order", each_job)]
    if len(set(jobs)) < len(jobs):
        raise InputError(f"order leaves out job {min(set(range(1, len(jobs) + 1)) - set(jobs))}")
    chosen = [whole("a machine", i, 1, instance.machine_count) - 1 for i in sized(machines, "machines", each_job)]
    for job, machine in enumerate(chosen, 1):
        # With other calendars, an early window may be longer than the periodic ones.
        if ticks.processing[machine, job] > (ticks.window[machine] if instance.plain else CANNOT - 1):
            raise InputError(f"machine {instance.machine_name(machine + 1)} cannot run job {instance.job_name(job)}")
    return np.array(jobs, np.int64), np.array([0, *chosen], np.int64)
