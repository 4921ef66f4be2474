"""The least makespan by PyJobShop and CP-SAT, for machines that never stop once they have started.

That covers Vallada's instances, the workshop and Nexperia's. It needs the `benchmarks` extra.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np
from pyjobshop import Model
from pyjobshop.solvers.ortools.CPModel import CPModel

import upmsp
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ticks
from upmsp.instances.windows import span


class Answer(NamedTuple):
    makespan: float
    """Of its schedule as upmsp times it, or infinity if it found none."""
    bound: float
    seconds: float


def least_makespan(instance: upmsp.Instance, seconds: float, workers: int) -> Answer:
    """Building the model is outside the time limit."""
    ticks = instance.ticks
    result = _model(ticks).solve(time_limit=seconds, num_workers=workers)
    bound = instance.time(math.ceil(result.lower_bound))
    if math.isinf(result.objective):
        return Answer(math.inf, bound, result.runtime)
    layout: list[list[list[int]]] = [[[]] for _ in range(instance.machine_count)]
    tasks = enumerate(result.best.tasks[: instance.job_count], 1)
    for job, task in sorted(tasks, key=lambda pair: (pair[1].start, pair[1].end)):
        layout[task.resources[0]][0].append(job)
    makespan = upmsp.Schedule(instance, layout).pair[0]
    if makespan > result.objective:
        raise AssertionError(f"PyJobShop's makespan of {result.objective} ticks re-times to {makespan}")
    return Answer(instance.time(makespan), bound, result.runtime)


def _model(ticks: Ticks) -> CPModel:
    """A mode for each machine that can run a job, and setups only between such jobs."""
    runs = ticks.processing[:, 1:] < CANNOT
    ready, closes = np.transpose([span(ticks.windows, machine, 0) for machine in range(len(runs))])
    if closes.min() < NEVER or ticks.deadline.min() < NEVER or BANNED in (ticks.setup.max(), ticks.initial.max()):
        raise ValueError("the PyJobShop model has no stops, deadlines or banned changeovers")
    earliest = np.maximum(ticks.release[:, 1:], ready[:, None])
    model = Model()
    tasks = [model.add_task(earliest_start=start) for start in np.where(runs, earliest, NEVER).min(axis=0).tolist()]
    for i, able in enumerate(runs):
        machine, jobs = model.add_machine(), np.flatnonzero(able).tolist()
        for job in jobs:
            model.add_mode(tasks[job], machine, int(ticks.processing[i, job + 1]))
        for first, second in itertools.permutations(jobs, 2):
            if setup := int(ticks.setup[i, first + 1, second + 1]):
                model.add_setup_time(machine, tasks[first], tasks[second], setup)
        if ticks.initial[i, 1:][able].any():
            # PyJobShop has no first setup, so a task of no length at time 0 goes ahead of the first job.
            opener = model.add_task(latest_start=0)
            model.add_mode(opener, machine, 0)
            for job in jobs:
                model.add_setup_time(machine, opener, tasks[job], int(ready[i] + ticks.initial[i, job + 1]))
    model.set_objective(weight_makespan=1)
    built = CPModel(model.data())
    # Its own earliest start is the same on every machine.
    for i, job in np.argwhere(runs & (earliest > 0)).tolist():
        assigned = built.variables.assign_vars[job, i]
        built.model.add(assigned.start >= int(earliest[i, job])).only_enforce_if(assigned.present)
    return built
