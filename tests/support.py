"""Instances and helpers that tests in several folders share."""

import functools
import json
import os
import random
import runpy
from pathlib import Path

import pytest

from upmsp import Instance
from upmsp.instances.files.instance_json import instance_to_document
from upmsp.instances.instance import RULES, TIMES
from upmsp.testing import known

CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN = known.CLOSING_EARLY_PAYS, known.FITS_ONLY_BETWEEN

KINDS = (
    "plain",
    "one machine",
    "more machines than jobs",
    "ineligible pairs",
    "zero times",
    "exact fits",
    "tight windows",
    "no maintenance",
    "some maintenance",
    "no due dates",
    "some due dates",
    "millions",
    "decimals",
)


MACHINE_RULES = ("release", "downtime", "first_maintenance", "initial_setup", "bans")
PLANT_RULES = (*MACHINE_RULES, "weight", "deadline", "overdue")


def data(*parts):
    """A path in the folder of outside data. The test is skipped where there is none."""
    if "UPMSP_DATA" not in os.environ:
        pytest.skip("UPMSP_DATA is not set")
    return Path(os.environ["UPMSP_DATA"], *parts)


def small_fronts():
    return json.loads(data("instances", "small_fronts.json").read_text())


def outside_pair(instance, machines):
    """What the scorer in the outside data makes of a schedule, in ticks, or None if it finds a rule broken."""
    document = instance_to_document(instance) | {"weight": instance.weight.tolist()}
    for key in (*TIMES, *RULES):
        if key in document:
            document[key] = _mapped(document[key], lambda value: round(value * 1000))  # It adds up floats.
    try:
        makespan, tardiness = _scorer()(document, machines)
    except ValueError:
        return None
    return (
        makespan * instance.scale // 1000,
        tardiness * instance.scale * instance.weight_scale // 1000**2,
    )


@functools.cache
def _scorer():
    return runpy.run_path(data("tools", "score.py"))["evaluate"]


def pairs(result):
    return [(point.makespan, point.tardiness) for point in result.front]


def odd_instance(seed, max_jobs=7, min_jobs=1):
    """A small seeded instance of the kind KINDS[seed % len(KINDS)]. With tight windows it may have no schedule."""
    kind, draw = KINDS[seed % len(KINDS)], random.Random(seed)
    jobs = max(draw.randint(min_jobs, max_jobs), draw.randint(min_jobs, max_jobs))
    machines = 1 if kind == "one machine" else draw.randint(2, 3)
    if kind == "more machines than jobs":
        jobs = min(jobs, 4)
        machines = jobs + draw.randint(1, 2)
    unit = 1_000_000 if kind == "millions" else 1

    def time(most):
        return 0 if kind == "zero times" and draw.random() < 0.6 else draw.randint(1, most * unit)

    processing = [[time(12) for _ in range(jobs)] for _ in range(machines)]
    setup = [[[0 if j == k else time(9) for k in range(jobs + 1)] for j in range(jobs + 1)] for _ in range(machines)]
    longest = [
        max(1, *(s[0][j] + p + s[j][0] for j, p in enumerate(row, 1))) for row, s in zip(processing, setup, strict=True)
    ]
    stretch = {"exact fits": (1, 1), "tight windows": (0.6, 0.95)}.get(kind, (1, 2))
    window = [max(1, int(most * draw.uniform(*stretch))) for most in longest]
    maintenance = [time(10) for _ in range(machines)]
    due = [time(8 + 10 * jobs // machines) for _ in range(jobs)]

    def blanked(values, share):
        return [None if draw.random() < share else value for value in values]

    if kind == "ineligible pairs":
        for job in range(jobs):
            for machine in draw.sample(range(machines), draw.randrange(machines)):
                processing[machine][job] = None
    window = blanked(window, {"no maintenance": 1, "some maintenance": 0.5}.get(kind, 0))
    due = blanked(due, {"no due dates": 1, "some due dates": 0.5}.get(kind, 0))
    instance = Instance(processing, setup, due, window, maintenance, name=f"{kind} {seed}")
    if kind == "decimals":
        keys = ("processing", "setup", "due", "window", "maintenance")
        return instance.replace(**{key: getattr(instance, key) / 8 for key in keys})
    return instance


def plant_instance(seed, max_jobs=6, min_jobs=1):
    """A small seeded instance that mixes the rules of real plants. About one in five has no schedule.

    Every fourth has machines that are identical but for one rule, or for none. Every seventh has decimals.
    """
    draw = random.Random(f"plant {seed}")
    jobs, machines = max(draw.randint(min_jobs, max_jobs), draw.randint(min_jobs, max_jobs)), draw.randint(1, 3)
    twins, horizon = seed % 4 == 3, 12 + 16 * jobs // machines
    machines = max(machines, 1 + twins)
    share = draw.choice([0.25, 0.5, 0.8])
    uses = {rule for rule in PLANT_RULES if draw.random() < share} or {draw.choice(PLANT_RULES)}
    if twins:
        uses.add(differing := draw.choice([*MACHINE_RULES, None]))
    rows = [_plant_machine(draw, jobs, horizon, uses) for _ in range(machines)]
    if twins:
        key = "setup" if differing == "bans" else differing
        rows = [rows[0] | ({key: row[key]} if key else {}) for row in rows]
    data = {key: [row[key] for row in rows] for key in rows[0]}
    if not twins and draw.random() < 0.6:
        data["release"] = data["release"][0]
    for job in range(jobs):
        if not twins and machines > 1 and draw.random() < 0.15:
            draw.choice(data["processing"])[job] = None
    data["due"] = _some(draw, jobs, 0.9, -15 if "overdue" in uses else 1, horizon)
    data["deadline"] = _some(draw, jobs, 0.4 * ("deadline" in uses), horizon // 2, 2 * horizon)
    data["weight"] = _some(draw, jobs, 0.9 * ("weight" in uses), 0, 5)
    if seed % 7 == 5:
        data = {key: _mapped(values, lambda value: value / 8) for key, values in data.items()}
        data["weight"] = _mapped(data["weight"], lambda value: value * 2)
    return Instance(**data, name=f"plant {seed}")


def _plant_machine(draw, jobs, horizon, uses):
    least = draw.choice([0, 1, 1])
    processing = [draw.randint(least, 12) for _ in range(jobs)]
    setup = [[0 if j == k else draw.randint(least, 7) for k in range(jobs + 1)] for j in range(jobs + 1)]
    longest = max(1, *(setup[0][j] + p + setup[j][0] for j, p in enumerate(processing, 1)))
    window = None if draw.random() < 0.3 else max(1, int(longest * draw.uniform(0.95, 2)))
    banned = 0.15 * ("bans" in uses)
    starts = [draw.choice([0, *[draw.randint(0, 2 * horizon)] * 5]) for _ in range(draw.randint(0, 4))]
    stops = [[start, start + draw.choice([0, 1, 3, 8, 20])] for start in starts]
    return {
        "processing": processing,
        "setup": [[None if draw.random() < banned else time for time in row] for row in setup],
        "window": window,
        "maintenance": draw.randint(0, 8),
        "release": _some(draw, jobs, 0.6 * ("release" in uses), 0, horizon * draw.choice([1, 1, 1, 5])),
        "downtime": stops if "downtime" in uses else [],
        "first_maintenance": draw.randint(0, 2 * window) if window and "first_maintenance" in uses else None,
        "initial_setup": _some(draw, jobs, 1 - banned, 0, 12)
        if "initial_setup" in uses and draw.random() < 0.8
        else None,
    }


def _some(draw, count, share, least, most):
    return [draw.randint(least, most) if draw.random() < share else None for _ in range(count)]


def _mapped(values, function):
    return [_mapped(value, function) for value in values] if isinstance(values, list) else values and function(values)
