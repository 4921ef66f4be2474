"""Results to show, made without a solver."""

import contextlib
import random

import upmsp
from support import odd_instance
from upmsp import Instance, Point, Result, Schedule
from upmsp.instances.schedule import nondominated

AWKWARD_NAMES = [
    "</script><script>alert(1)</script>",
    "=1+1",
    "$x^$",
    "[red]",
    "Шестерня 歯車",
    "a\x1b[31m\nb" + "long " * 190,
]


def example(**changes):
    """The paper's schedule of its example: makespan 114, tardiness 83."""
    schedule = Schedule(upmsp.paper_example().replace(**changes), [[[1, 6, 3]], [[2, 5], [4]]])
    return Result(schedule.instance, (Point(schedule, proven=True),), "exact", complete=True)


def awkward():
    return example(name="<b>$x^$", job_names=AWKWARD_NAMES, machine_names=["$m^$", "@press"], unit="<i>$u^$")


def staircase(pairs, **fields):
    """A result with these objectives. The first job sets the tardiness and the second the makespan."""
    instance = Instance(
        [[tardiness, None] for _, tardiness in pairs] + [[None, makespan] for makespan, _ in pairs], due=[0, None]
    )
    front = []
    for k in range(len(pairs)):
        machines = [[] for _ in range(2 * len(pairs))]
        machines[k], machines[len(pairs) + k] = [[1]], [[2]]
        front.append(Point(Schedule(instance, machines), proven=k == 0))
    return Result(instance, tuple(front), "by hand", **fields)


def odd_result(seed):
    """The front of a few random schedules of an odd instance, with idle machines and empty windows among them."""
    instance, draw, schedules = odd_instance(seed), random.Random(seed), []
    for _ in range(200):
        machines = [[[]] for _ in range(instance.machine_count)]
        for job in draw.sample(range(1, instance.job_count + 1), instance.job_count):
            i = draw.randrange(instance.machine_count)
            while instance.window[i] < float("inf") and draw.random() < 0.6:
                machines[i].append([])
            machines[i][-1].append(job)
        with contextlib.suppress(upmsp.InputError):
            schedules.append(Schedule(instance, machines))
    return Result(instance, tuple(map(Point, nondominated(schedules))), "random")


def odd_results(count):
    return [result for result in map(odd_result, range(count)) if result.front]
