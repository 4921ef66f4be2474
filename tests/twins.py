"""Slow, obvious versions of what the heuristics' kernels do, and ways to call those kernels."""

import random

import numpy as np

from support import odd_instance
from upmsp.heuristics.workspace import Search, machines_of, order_of
from upmsp.instances.ticks import fits_alone
from upmsp.runtime.run import Run


def decodable(seeds, max_jobs=9, min_jobs=1):
    """The odd instances on which every job fits some window by itself."""
    instances = (odd_instance(seed, max_jobs, min_jobs) for seed in range(seeds))
    return [instance for instance in instances if fits_alone(instance.ticks).any(axis=0)[1:].all()]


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
    draw, fits, jobs = random.Random(seed), fits_alone(instance.ticks), range(1, instance.job_count + 1)
    return draw.sample(jobs, len(jobs)), [1 + draw.choice(np.flatnonzero(fits[:, job]).tolist()) for job in jobs]


def is_valid(instance, row):
    order, machines = strings_of(row)
    fits = fits_alone(instance.ticks)
    return sorted(order) == list(range(1, instance.job_count + 1)) and all(
        fits[machine - 1, job] for job, machine in enumerate(machines, 1)
    )


def greedy_ends(ticks, machine, sequence):
    """{job: end} when each job goes in the current window if it fits with its closing setup, else in the next."""
    setup, processing = ticks.setup[machine].tolist(), ticks.processing[machine].tolist()
    ends, opens, clock, last = {}, 0, 0, 0
    for job in sequence:
        if clock + setup[last][job] + processing[job] + setup[job][0] > opens + ticks.window[machine]:
            opens += int(ticks.period[machine])
            clock, last = opens, 0
        ends[job] = clock = clock + setup[last][job] + processing[job]
        last = job
    return ends


def tardiness_of(ticks, ends):
    return sum(max(0, end - int(ticks.due[job])) for job, end in ends.items())


def greedy_pair(instance, order, machines):
    ends = {}
    for machine in range(instance.machine_count):
        ends |= greedy_ends(instance.ticks, machine, [job for job in order if machines[job - 1] == machine + 1])
    return max(ends.values()), tardiness_of(instance.ticks, ends)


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
