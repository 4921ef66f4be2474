"""A reconstruction of MOHS, multi-objective harmony search, from the general method.

A new harmony takes each job's machine and position from a random harmony in memory. A few jobs are drawn at random
instead, and pitch adjustment is a neighbourhood move. The memory keeps the best by rank, then by crowding distance.
"""

from dataclasses import dataclass

import numpy as np

from upmsp.heuristics.archive import MAKESPAN, TARDINESS, copy_row
from upmsp.heuristics.construction import populate
from upmsp.heuristics.moves import mutate, random_machine
from upmsp.heuristics.randomness import below, fraction
from upmsp.heuristics.ranking import ORDER, RANK, extent, rank_solutions, sort_by
from upmsp.heuristics.workspace import (
    JOBS_PER_CALL,
    MAX_POPULATION,
    Search,
    Workspace,
    evaluate,
    is_spent,
    machines_of,
    order_of,
)
from upmsp.instances.checks import whole, within
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import helper, kernel
from upmsp.runtime.parameters import settle, switch
from upmsp.runtime.run import Outcome, Run


@dataclass(frozen=True)
class Parameters:
    memory_size: int = 2
    random_jobs: float = 1.0
    """How many jobs of a harmony are drawn at random, on average: jobs × (1 − the memory considering rate)."""
    pitch_rate: float = 0.8
    heuristic_start: bool = False

    def __post_init__(self) -> None:
        settle(self, "memory_size", whole, 1, MAX_POPULATION)
        settle(self, "random_jobs", within, 0)
        settle(self, "pitch_rate", within, 0, 1)
        settle(self, "heuristic_start", switch)


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    mohs = Search("mohs", instance, run)
    size, jobs = parameters.memory_size, instance.job_count
    # The memory, then as many new harmonies.
    harmonies = mohs.blank(2 * size)
    if populate(mohs, harmonies[:size], heuristics=parameters.heuristic_start):
        buffers = np.zeros((size + 1, jobs + 1), np.int64), np.tile(np.arange(2 * size), (4, 1)), np.zeros(2 * size)
        rounds = max(1, JOBS_PER_CALL // (size * (jobs + size)))
        while mohs.goes_on(rounds * size):
            _play(mohs.work, harmonies, *buffers, parameters.random_jobs / jobs, parameters.pitch_rate, rounds)
    return mohs.outcome()


@kernel
def _play(
    work: Workspace,
    harmonies: Ints,
    positions: Ints,
    ranking: Ints,
    keys: Floats,
    random_rate: float,
    pitch_rate: float,
    rounds: int,
) -> None:
    size = len(harmonies) // 2
    for _ in range(rounds):
        for row in range(size):
            order = order_of(harmonies[row])
            for position in range(order.size):
                positions[row, order[position]] = position
        for row in range(size, 2 * size):
            if is_spent(work):
                return
            improvise(work, harmonies[:size], positions, harmonies[row], random_rate)
            if fraction(work.rng) < pitch_rate:
                mutate(work, harmonies[row])
            evaluate(work, harmonies[row])
        keep_best(harmonies, ranking, keys)


@helper
def improvise(work: Workspace, memory: Ints, positions: Ints, harmony: Ints, random_rate: float) -> None:
    """`positions[k, job]` is the job's place in harmony k. Its last row is for the new harmony."""
    order, machine_of, wanted, starts = order_of(harmony), machines_of(harmony), positions[-1], work.scratch
    for position in range(order.size + 1):
        starts[position] = 0
    for job in range(1, order.size + 1):
        if fraction(work.rng) < random_rate:
            machine_of[job], wanted[job] = random_machine(work, job), below(work.rng, order.size)
        else:
            row = below(work.rng, len(memory))
            machine_of[job], wanted[job] = machines_of(memory[row])[job], positions[row, job]
        starts[wanted[job] + 1] += 1
    # A counting sort by the position that each job wants.
    for position in range(order.size):
        starts[position + 1] += starts[position]
    for job in range(1, order.size + 1):
        order[starts[wanted[job]]] = job
        starts[wanted[job]] += 1


@helper
def keep_best(harmonies: Ints, ranking: Ints, keys: Floats) -> None:
    """Bring the better half to the first half of the rows. `ranking` has a fourth row, for that order."""
    rank_solutions(harmonies, ranking)
    order, rank, by_key = ranking[ORDER], ranking[RANK], ranking[3]
    width, height = extent(harmonies, MAKESPAN)[1], extent(harmonies, TARDINESS)[1]
    for row in range(keys.size):
        keys[row] = rank[row]
    sort_by(keys, order)
    for k in range(order.size):
        row = by_key[k] = order[k]
        # Crowding counts for less than a rank. The two ends of a front are the least crowded of all.
        if 0 < k < order.size - 1 and rank[order[k - 1]] == rank[row] == rank[order[k + 1]]:
            before, after = harmonies[order[k - 1]], harmonies[order[k + 1]]
            room = (after[MAKESPAN] - before[MAKESPAN]) / width + (before[TARDINESS] - after[TARDINESS]) / height
            keys[row] += (3 - min(room, 2.0)) / 4
    sort_by(keys, by_key)
    size, leaving = order.size // 2, order.size // 2
    for k in range(size):
        if by_key[k] >= size:
            while by_key[leaving] >= size:
                leaving += 1
            copy_row(harmonies[by_key[k]], harmonies[by_key[leaving]])
            leaving += 1
