"""Slow, obvious versions of what the heuristics' kernels do, and ways to call those kernels."""

import random

import numpy as np

from support import odd_instance, plant_instance
from upmsp.heuristics import archive
from upmsp.heuristics.workspace import Search, allowed_machines, machines_of, order_of
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, fits_alone
from upmsp.instances.windows import span
from upmsp.runtime.run import Run

INFEASIBLE = (np.inf, np.inf)


def decodable(seeds, max_jobs=9, min_jobs=1):
    """The odd instances on which every job fits some window by itself."""
    instances = (odd_instance(seed, max_jobs, min_jobs) for seed in range(seeds))
    return [instance for instance in instances if fits_alone(instance.ticks).any(axis=0)[1:].all()]


def plants(seeds, max_jobs=9, min_jobs=3):
    return [plant_instance(seed, max_jobs, min_jobs) for seed in range(seeds)]


def search_of(instance, seed=1, evaluations=None):
    search = Search("test", instance, Run(seed, evaluation_limit=evaluations))
    search.goes_on(5000)
    return search


def solution_of(search, order, machines):
    """A row for two strings in the paper's numbering."""
    row = search.blank(1)[0]
    order_of(row)[:], machines_of(row)[1:] = order, np.array(machines) - 1
    return row


def strings_of(row):
    return order_of(row).tolist(), (machines_of(row)[1:] + 1).tolist()


def random_strings(instance, seed):
    draw, allowed, jobs = random.Random(seed), allowed_machines(instance), range(1, instance.job_count + 1)
    return draw.sample(jobs, len(jobs)), [1 + draw.choice(np.flatnonzero(allowed[:, job]).tolist()) for job in jobs]


def is_valid(instance, row):
    order, machines = strings_of(row)
    fits = fits_alone(instance.ticks) if instance.plain else instance.ticks.processing < CANNOT
    return sorted(order) == list(range(1, instance.job_count + 1)) and all(
        fits[machine - 1, job] for job, machine in enumerate(machines, 1)
    )


def timed_window(ticks, machine, window, jobs):
    """The jobs' ends, when the closing setup ends, and how many changeovers are banned. Those take no time."""
    clock, closes = map(int, span(ticks.windows, machine, window))
    ends, last, bans = {}, 0, 0
    for job in [*jobs, 0] if jobs else []:
        setup = int(ticks.initial[machine, job] if last == window == 0 else ticks.setup[machine, last, job])
        bans += setup == BANNED and (job > 0 or closes < NEVER)
        clock += setup * (setup != BANNED)
        if job:
            ends[job] = clock = max(clock, int(ticks.release[machine, job])) + int(ticks.processing[machine, job])
        last = job
    return ends, clock, bans


def greedy_ends(ticks, machine, sequence):
    """{job: end} when each job goes in the first window that takes it, from the current one. None if one finds none."""
    ends, current, jobs = {}, 0, []
    for job in sequence:
        for window in range(current, current + 200):
            joined = [*jobs, job] if window == current else [job]
            timed, ready, bans = timed_window(ticks, machine, window, joined)
            if not bans and ready <= span(ticks.windows, machine, window)[1]:
                break
        else:
            return None
        current, jobs, ends[job] = window, joined, timed[job]
    return ends


def tardiness_of(ticks, ends):
    return sum(int(ticks.weight[job]) * max(0, end - int(ticks.due[job])) for job, end in ends.items())


def missed_by(ticks, ends):
    return [end - int(ticks.deadline[job]) for job, end in ends.items() if end > ticks.deadline[job]]


def greedy_pair(instance, order, machines):
    ends = {}
    for machine in range(instance.machine_count):
        own = greedy_ends(instance.ticks, machine, [job for job in order if machines[job - 1] == machine + 1])
        if own is None or missed_by(instance.ticks, own):
            return INFEASIBLE
        ends |= own
    return max(ends.values()), tardiness_of(instance.ticks, ends)


def pair_of(row):
    return INFEASIBLE if row[0] > archive.INFEASIBLE else tuple(row[:2])


def beats(first, second):
    return first[0] <= second[0] and first[1] <= second[1] and tuple(first[:2]) != tuple(second[:2])


def pareto(points):
    return sorted({tuple(point) for point in points if not any(beats(other, point) for other in points)})


def ranks_by_peeling(points):
    ranks, rank = {}, 0
    while left := [point for point in points if tuple(point) not in ranks]:
        rank += 1
        ranks |= dict.fromkeys(pareto(left), rank)
    return [ranks[tuple(point)] for point in points]
