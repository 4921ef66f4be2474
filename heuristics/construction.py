"""Starting solutions: random ones, and heuristics 1 and 2 of the paper (Algorithm 1)."""

from typing import NamedTuple

import numpy as np

from upmsp.heuristics.moves import move_entry, random_machine
from upmsp.heuristics.randomness import below, shuffle_jobs
from upmsp.heuristics.shop import Shop, place
from upmsp.heuristics.workspace import JOBS_PER_CALL, Search, Workspace, evaluate, machines_of, order_of
from upmsp.instances.ticks import NEVER, Ints
from upmsp.runtime.jit import helper, inline, kernel

RANDOM, BY_COMPLETION, BY_TARDINESS = range(3)
_JOB, _END, _CLOSES, _TARDINESS, _WORK, _BROKEN = range(6)
# If a job opened a window that closes at time 0: when its machine would finish, and of the late jobs from there on,
# their number and their ends less their due dates. Under the paper's rules all windows are alike, so an insertion then
# needs re-timing only up to the next window.
_REST_END, _REST_LATE, _REST_LATENESS = range(6, 9)
# What a job that breaks a rule adds to an index: more than any completion time.
_FORFEIT = 1 << 46


class Partial(NamedTuple):
    """The jobs placed so far. Entry k of a machine describes it after its first k jobs."""

    steps: Ints  # [machine, k, _JOB to _REST_LATENESS]
    length: Ints  # [machine]


def empty_partial(shop: Shop) -> Partial:
    machines, slots = shop.processing.shape
    steps = np.zeros((machines, slots, _REST_LATENESS + 1), np.int64)
    steps[:, 0, [_END, _CLOSES]] = shop.first_window
    return Partial(steps, np.zeros(machines, np.int64))


def populate(search: Search, population: Ints, *, heuristics: bool) -> bool:
    """Fill and evaluate a population: a third by each heuristic, the rest at random. False if the run stops first."""
    jobs = search.instance.job_count
    # A job is tried in up to `jobs` places, each of which re-times a machine.
    chunk = max(1, 10 * JOBS_PER_CALL * search.instance.machine_count // jobs**2)
    partial = empty_partial(search.work.shop)
    for row, solution in enumerate(population):
        # The kinds take turns, so that a run cut short has some of each.
        kind = row % 3 if heuristics and row < len(population) // 3 * 3 else RANDOM
        for first in range(0, jobs, jobs if kind == RANDOM else chunk):
            if not search.goes_on(1):
                return False
            _construct(search.work, partial, solution, kind, first, min(jobs, first + chunk))
    return True


@kernel
def _construct(work: Workspace, partial: Partial, solution: Ints, kind: int, first: int, stop: int) -> None:
    order, machine_of = order_of(solution), machines_of(solution)
    if first == 0:
        shuffle_jobs(work.rng, order)
        for machine in range(partial.length.size):
            partial.length[machine] = 0
    if kind == RANDOM:
        for job in range(1, order.size + 1):
            machine_of[job] = random_machine(work, job)
    else:
        for position in range(first, stop):
            insert_best(work, partial, solution, position, kind)
    if kind == RANDOM or stop == order.size:
        evaluate(work, solution)


@helper
def insert_best(work: Workspace, partial: Partial, solution: Ints, position: int, kind: int) -> int:
    """Insert the job at `position` of the scheduling string where the index is least, and return that index.

    The index is the receiving machine's completion time, or the rise in the tardiness of the jobs placed so far.
    """
    order = order_of(solution)
    job = order[position]
    least, ties, best_machine, best_slot = 1 << 62, 0, 0, 0
    for machine in range(partial.length.size):
        if not work.allowed[job, machine]:
            continue
        steps, length = partial.steps[machine], partial.length[machine]
        for slot in range(length, -1, -1):
            index = _index_after(work.shop, steps, length, machine, slot, job, kind, least)
            if index < least:
                least, ties = index, 0
            if index == least:
                ties += 1
                if below(work.rng, ties) == 0:
                    best_machine, best_slot = machine, slot
    steps, length = partial.steps[best_machine], partial.length[best_machine]
    if best_slot < length:
        successor = 0
        while order[successor] != steps[best_slot + 1, _JOB]:
            successor += 1
        move_entry(order, position, successor)
    _insert(work.shop, steps, length, best_machine, best_slot, job)
    if work.shop.rules is None and work.shop.window[best_machine] < NEVER:
        _time_rests(work.shop, steps, length + 1, best_machine)
    partial.length[best_machine] += 1
    machines_of(solution)[job] = best_machine
    return least


@inline
def _index_after(shop: Shop, steps: Ints, length: int, machine: int, slot: int, job: int, kind: int, least: int) -> int:
    """The index with `job` after the machine's first `slot` jobs, or, once that must exceed `least`, a bound."""
    last, clock, closes = steps[slot, _JOB], steps[slot, _END], steps[slot, _CLOSES]
    rise = steps[slot, _TARDINESS] - steps[length, _TARDINESS]
    forfeits = 0 if shop.rules is None else steps[slot, _BROKEN] - steps[length, _BROKEN]
    for k in range(slot, length + 1):
        before = closes
        clock, closes, tardiness, breach = place(shop, machine, last, job, clock, closes)
        if shop.rules is None and closes > before and k > slot:
            if kind == BY_COMPLETION:
                return int(closes + steps[k, _REST_END])
            index: int = rise + steps[k, _REST_LATENESS] + steps[k, _REST_LATE] * closes
            if index > least:
                break
        rise, forfeits = rise + tardiness, forfeits + (breach > 0)
        if shop.rules is not None and k > slot and clock == steps[k, _END] and closes == steps[k, _CLOSES]:
            # A wait or a stop has soaked up the change, so the rest stays as it is.
            rise += steps[length, _TARDINESS] - steps[k, _TARDINESS]
            clock, forfeits, k = steps[length, _END], forfeits + steps[length, _BROKEN] - steps[k, _BROKEN], length
        index = clock + steps[length, _WORK] - steps[k, _WORK] if kind == BY_COMPLETION else rise
        index += _FORFEIT * forfeits
        if index > least or k == length:
            break
        last, job = job, steps[k + 1, _JOB]
    return index


@inline
def _insert(shop: Shop, steps: Ints, length: int, machine: int, slot: int, job: int) -> None:
    for k in range(slot + 1, length + 2):
        steps[k, _JOB], job = job, steps[k, _JOB]
        before, current = steps[k - 1], steps[k, _JOB]
        end, closes, tardiness, breach = place(shop, machine, before[_JOB], current, before[_END], before[_CLOSES])
        steps[k, _END], steps[k, _CLOSES] = end, closes
        steps[k, _TARDINESS] = before[_TARDINESS] + tardiness
        steps[k, _BROKEN] = before[_BROKEN] + (breach > 0)
        steps[k, _WORK] = before[_WORK] + shop.processing[machine, current]


@inline
def _time_rests(shop: Shop, steps: Ints, length: int, machine: int) -> None:
    for opener in range(length, 0, -1):
        last, clock, late, lateness = 0, -shop.window[machine], 0, 0
        for k in range(opener, length + 1):
            job = steps[k, _JOB]
            clock, closes, _, _ = place(shop, machine, last, job, clock, 0)
            if closes > 0:
                clock, late = closes + steps[k, _REST_END], late + steps[k, _REST_LATE]
                lateness += steps[k, _REST_LATENESS] + steps[k, _REST_LATE] * closes
                break
            if steps[k, _END] > shop.due[job]:
                late, lateness = late + 1, lateness + clock - shop.due[job]
            last = job
        steps[opener, _REST_END], steps[opener, _REST_LATE], steps[opener, _REST_LATENESS] = clock, late, lateness
