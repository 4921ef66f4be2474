"""Instances and helpers that tests in several folders share."""

import json
import os
import random
from pathlib import Path

import pytest

from upmsp import Instance

CLOSING_EARLY_PAYS = Instance(
    [[3, 2, 2]], [[[0, 1, 1, 7], [1, 0, 1, 9], [1, 9, 0, 1], [1, 9, 9, 0]]], [4, 99, 99], [10], [5]
)
FITS_ONLY_BETWEEN = Instance(
    [[2, 2, 2]], [[[0, 1, 9, 5], [1, 0, 1, 9], [7, 9, 0, 1], [1, 9, 9, 0]]], [99, 99, 99], [10], [5]
)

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


def data(*parts):
    """A path in the folder of outside data. The test is skipped where there is none."""
    if "UPMSP_DATA" not in os.environ:
        pytest.skip("UPMSP_DATA is not set")
    return Path(os.environ["UPMSP_DATA"], *parts)


def small_fronts():
    return json.loads(data("instances", "small_fronts.json").read_text())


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
