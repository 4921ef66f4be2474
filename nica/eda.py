"""The estimation of distribution algorithm: its model (equations 7, 8 and 13) and sampling (Algorithm 3).

The paper's matrices are dense, but each entry is a uniform part plus what the elite added, and few pairs of jobs are
ever adjacent in the elite. So a row is a short list of those pairs. Instead of every entry shrinking by 1 − α each
generation, new additions grow by 1 / (1 − α). Sampling normalises rows, so the probabilities are the paper's.
"""

from typing import NamedTuple

import numpy as np

from upmsp.heuristics.archive import with_room
from upmsp.heuristics.encoding import LAST, append_job, clear_machines, judged
from upmsp.heuristics.randomness import below, fraction
from upmsp.heuristics.workspace import Workspace, machines_of, order_of, record
from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.runtime.jit import helper, inline, unsigned

JOB, NEXT = range(2)
UNIFORM, GAIN = range(2)
_RESCALE_AT = 1e100
_ANY_JOB = 0
# The limits keep a workload under 2⁴⁶ and the machines under 2¹⁰, which leaves 7 bits for the lot.
_LOTS, _MACHINE_CODES, _PASSED_OVER = 1 << 7, 1 << 10, (1 << 63) - 1


class Model(NamedTuple):
    head: Ints  # [machine, job]: the first entry of that row, or -1
    entries: Ints  # [entry, (JOB, NEXT)]
    weight: Floats  # [entry]
    row_weight: Floats  # [machine, job]: the sum over that row's entries
    used: Ints  # how many entries there are
    scale: Floats  # [UNIFORM, GAIN]: the weight of a row's uniform part, and of one whole generation
    capacity: Ints  # [machine]: how many jobs it can run
    is_choosy: Flags  # [job]: some machine cannot run it
    # While sampling:
    barred: Ints  # [machine]: how many waiting jobs it cannot run
    queue: Ints  # the machines, by workload
    waiting: Ints  # the jobs not yet placed, at the front
    slot: Ints  # [job]: where it is in `waiting`, or -1


def uniform_model(allowed: Flags) -> Model:
    slots, machines = allowed.shape
    return Model(
        head=np.full((machines, slots), -1, np.int64),
        entries=np.zeros((0, 2), np.int64),
        weight=np.zeros(0),
        row_weight=np.zeros((machines, slots)),
        used=np.zeros(1, np.int64),
        scale=np.ones(2),
        capacity=allowed.sum(axis=0, dtype=np.int64),
        is_choosy=allowed.sum(axis=1) < machines,
        barred=np.zeros(machines, np.int64),
        queue=np.full(2 << (machines - 1).bit_length(), _PASSED_OVER, np.int64),
        waiting=np.zeros(slots - 1, np.int64),
        slot=np.zeros(slots, np.int64),
    )


def able_to_learn(model: Model, pairs: int) -> Model:
    """The model with room for that many new pairs of adjacent jobs."""
    used = int(model.used[0])
    return model._replace(entries=with_room(model.entries, used, pairs), weight=with_room(model.weight, used, pairs))


@helper
def learn(work: Workspace, model: Model, countries: Ints, elite: Ints, learning_rate: float) -> None:
    """Equation 13."""
    model.scale[GAIN] /= 1 - learning_rate
    if model.scale[GAIN] > _RESCALE_AT:
        _rescale(model)
    share = model.scale[GAIN] * learning_rate / elite.size
    # The best goes last, which leaves its pairs at the front of their rows.
    for k in range(elite.size - 1, -1, -1):
        order, machine_of = order_of(countries[elite[k]]), machines_of(countries[elite[k]])
        clear_machines(work.shop, work.state)
        for position in range(order.size):
            job = unsigned(order[position])
            machine = unsigned(machine_of[job])
            last = unsigned(work.state[machine, LAST])
            model.weight[unsigned(_bring_to_front(model, machine, last, job))] += share
            model.row_weight[machine, last] += share
            work.state[machine, LAST] = job


@inline
def _rescale(model: Model) -> None:
    for entry in range(model.used[0]):
        model.weight[entry] /= _RESCALE_AT
    for machine in range(model.capacity.size):
        for job in range(model.slot.size):
            model.row_weight[machine, job] /= _RESCALE_AT
    model.scale[GAIN] /= _RESCALE_AT
    # Never zero, so that a row with no entry left can still be sampled.
    model.scale[UNIFORM] = max(model.scale[UNIFORM] / _RESCALE_AT, 1e-290)


@inline
def _bring_to_front(model: Model, machine: int, last: int, job: int) -> int:
    """The pair's entry, new if need be. The latest entries weigh most, so a roulette mostly stops at the first."""
    entry: int = model.head[machine, last]
    ahead = -1
    while entry >= 0 and model.entries[unsigned(entry), JOB] != job:
        ahead, entry = entry, model.entries[unsigned(entry), NEXT]
    if entry < 0:
        entry = model.used[0]
        model.used[0] += 1
        model.entries[entry, JOB], model.weight[entry] = job, 0.0
    elif ahead < 0:
        return entry
    else:
        model.entries[ahead, NEXT] = model.entries[entry, NEXT]
    model.entries[entry, NEXT], model.head[machine, last] = model.head[machine, last], entry
    return entry


@helper
def sample(work: Workspace, model: Model, solution: Ints) -> None:
    """Algorithm 3: the machine with the least workload draws its next job, until no job is left. It is evaluated."""
    order, machine_of = order_of(solution), machines_of(solution)
    clear_machines(work.shop, work.state)
    for machine in range(model.barred.size):
        model.barred[machine] = order.size - model.capacity[machine]
        _queue(work, model, machine, 0)
    for k in range(order.size):
        model.waiting[k], model.slot[k + 1] = k + 1, k
    makespan = tardiness = breach = 0
    for position in range(order.size):
        left = order.size - position
        machine = unsigned(_least_loaded(model, left))
        job = unsigned(_draw_successor(work, model, machine, left))
        order[position], machine_of[job] = job, machine
        end, _, late, broken = append_job(work.shop, work.state, machine, job)
        makespan, tardiness, breach = max(makespan, end), tardiness + late, breach + broken
        _queue(work, model, machine, end)
        moved = unsigned(model.waiting[unsigned(left - 1)])
        model.waiting[unsigned(model.slot[job])], model.slot[moved] = moved, model.slot[job]
        model.slot[job] = -1
        if model.is_choosy[job]:
            for other in range(model.barred.size):
                model.barred[other] -= not work.allowed[job, other]
    makespan, tardiness = judged(makespan, tardiness, breach)
    record(work, solution, makespan, tardiness)


@inline
def _queue(work: Workspace, model: Model, machine: int, workload: int) -> None:
    """Pack the workload, a lot that breaks ties and the machine into one number, so that a plain minimum decides."""
    _enter(model.queue, machine, (workload * _LOTS + below(work.rng, _LOTS)) * _MACHINE_CODES + machine)


@inline
def _enter(tree: Ints, machine: int, key: int) -> None:
    """Change a machine's leaf of a tournament tree, whose entry 1 is the least of all."""
    node = tree.size // 2 + machine
    while node > 1:
        tree[unsigned(node)] = key
        key, node = min(key, tree[unsigned(node ^ 1)]), node >> 1
    tree[1] = key


@inline
def _least_loaded(model: Model, left: int) -> int:
    """Of the machines that can run a waiting job, the one that is free first."""
    while True:
        machine: int = model.queue[1] & (_MACHINE_CODES - 1)
        if model.barred[machine] < left:
            return machine
        _enter(model.queue, machine, _PASSED_OVER)


@inline
def _draw_successor(work: Workspace, model: Model, machine: int, left: int) -> int:
    """Roulette over the waiting jobs, by the row of the machine's last job.

    A first spin takes the row as it stands, which needs no sum. Only if that hits a placed job are those zeroed.
    """
    last = unsigned(work.state[machine, LAST])
    first = model.head[machine, last]
    uniform = model.scale[UNIFORM] * (left - model.barred[machine]) / (model.waiting.size - (last > 0))
    job = _spin(model, first, fraction(work.rng) * (uniform + model.row_weight[machine, last]), False)
    if model.slot[unsigned(job)] < 0:
        total, entry = uniform, first
        while entry >= 0:
            total += _weight(model, unsigned(entry), True)
            entry = model.entries[unsigned(entry), NEXT]
        job = _spin(model, first, fraction(work.rng) * total, True)
    while job == _ANY_JOB:
        job = model.waiting[unsigned(below(work.rng, left))]
        job *= work.allowed[unsigned(job), machine]
    return job


@inline
def _spin(model: Model, entry: int, spin: float, zero_placed: bool) -> int:
    """The job that a spin lands on, or `_ANY_JOB` if it lands in the uniform part, which comes last."""
    while entry >= 0:
        spin -= _weight(model, unsigned(entry), zero_placed)
        if spin < 0:
            return int(model.entries[unsigned(entry), JOB])
        entry = model.entries[unsigned(entry), NEXT]
    return _ANY_JOB


@inline
def _weight(model: Model, entry: int, zero_placed: bool) -> float:
    return float(model.weight[entry] * (not zero_placed or model.slot[unsigned(model.entries[entry, JOB])] >= 0))
