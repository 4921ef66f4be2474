"""Results to show, made without a solver."""

import contextlib
import random
from datetime import datetime, time

import upmsp
from support import odd_instance
from upmsp import Bounds, Instance, Point, Result, Schedule
from upmsp.instances.calendar import Calendar, Shift
from upmsp.instances.schedule import from_places, nondominated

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


def dated():
    """From a Friday, on one shift. Job A runs over the weekend, B waits for its release, and C follows downtime."""
    instance = Instance(
        [[9.5, 2, 3]] * 2,
        [[[0, 1, 1, 1], [0, 0, 0.5, 1], [0, 1, 0, 1], [0, 1, 1, 0]]] * 2,
        due=[8, 16, None],
        release=[0, 12, 0],
        weight=[2.5, 1, 1],
        deadline=[None, None, 12],
        downtime=[[], [[0, 2]]],
        name="Week 2",
        unit="h",
        job_names=["PO-2027-000A", "PO-2027-000B", "PO-2027-000C"],
        machine_names=["Press", "Lathe"],
        families=["Lids", "Caps", None],
        columns={"start": ["=now()", None, "2027-01-08"], "kg": [1, 2.25, None]},
        calendar=Calendar(datetime(2027, 1, 8, 8), "hours", (Shift((0, 1, 2, 3, 4), time(8), time(16)),)),
        notes=["Left out the <b>sum</b>."],
    )
    schedule = Schedule(instance, [[[1, 2]], [[3]]])
    return Result(instance, (Point(schedule),), "by hand", bounds=Bounds(12, 5))


def far_release():
    instance = Instance(
        [[3, 4]], window=[10], maintenance=[2], release=[0, 12e6], unit="h", calendar=dated().instance.calendar
    )
    return Result(instance, (Point(from_places(instance, [(1, 0, 0), (2, 0, 10**6)])),), "by hand")


def bounded():
    """Point 1 is proven, and no schedule that ends by 199 has a tardiness under 30."""
    return staircase([(100, 90), (110, 40), (300, 10)], bounds=Bounds(95, 5, ((199, 30),)))
