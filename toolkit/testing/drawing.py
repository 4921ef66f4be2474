"""Small instances that are rich in exact fits, drawn from a seed or by Hypothesis."""

import itertools
import random
from collections.abc import Callable, Set
from typing import TYPE_CHECKING, Any

import numpy as np

from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.plants import DRAWN_RULES, Rules, chosen_rules
from upmsp.instances.ticks import CANNOT, NEVER

if TYPE_CHECKING:
    from hypothesis.strategies import DrawFn, SearchStrategy

RULES = ("tight", "ineligible", "unmaintained", "undated", "zeros", "decimals", *DRAWN_RULES)
"""What an instance may have beyond the paper's own."""

Pick = Callable[[int, int], int]
"""Gives a whole number from the first to the second. The least is the simplest."""


def instances(*, rules: Rules = (), max_jobs: int = 6, max_machines: int = 3) -> "SearchStrategy[Instance]":
    """A Hypothesis strategy for small instances. With `rules`, some have no schedule."""
    try:
        from hypothesis import strategies
    except ImportError:
        raise InputError("upmsp.testing.instances needs Hypothesis: pip install hypothesis") from None
    allowed = chosen_rules(rules, RULES)
    most = whole("max_jobs", max_jobs, 1, 50), whole("max_machines", max_machines, 1, 20)

    @strategies.composite
    def instance(draw: "DrawFn") -> Instance:
        def pick(low: int, high: int) -> int:
            return draw(strategies.integers(low, high))

        return drawn(pick, pick(1, most[0]), pick(1, most[1]), allowed)

    return instance()


def seeded(count: int, max_jobs: int, allowed: Set[str], seed: int) -> list[Instance]:
    """Instances of every size, the smallest first."""
    pick = random.Random(seed).randint
    sizes = itertools.cycle(itertools.product(range(max_jobs, 0, -1), (1, 2, 3)))
    return [drawn(pick, jobs, machines, allowed) for jobs, machines in sorted(itertools.islice(sizes, count))]


def rules_in(instance: Instance) -> set[str]:
    ticks = instance.ticks
    processing = ticks.processing[:, 1:]
    alone = np.where(processing < CANNOT, processing + ticks.setup[:, 0, 1:] + ticks.setup[:, 1:, 0], 0)
    used = {
        "tight": (alone > ticks.window[:, None]).any(),
        "ineligible": (processing == CANNOT).any(),
        "unmaintained": (ticks.window == NEVER).any(),
        "undated": (ticks.due[1:] == NEVER).any(),
        "zeros": not processing.all() or ((ticks.period == ticks.window) & (ticks.window < NEVER)).any(),
        "decimals": instance.scale * instance.weight_scale > 1,
    }
    return {rule for rule, is_used in used.items() if is_used} | set(instance.rules)


def drawn(pick: Pick, jobs: int, machines: int, allowed: Set[str]) -> Instance:
    """An instance that may use each allowed rule, at even odds unless that is the only one."""
    uses = {rule for rule in RULES if rule in allowed and (len(allowed) == 1 or pick(0, 1))}
    horizon = 10 + 16 * jobs // machines

    def some(rule: str, low: int, high: int) -> list[int | None]:
        return [pick(low, high) if rule in uses and pick(0, 1) else None for _ in range(jobs)]

    rows = [_machine(pick, jobs, horizon, uses) for _ in range(machines)]
    data: dict[str, Any] = {key: [row[key] for row in rows] for key in rows[0]}
    for job in range(jobs if "ineligible" in uses else 0):
        for machine in range(pick(0, machines - 1)):
            data["processing"][(job + machine) % machines][job] = None
    data["due"] = [pick(1, horizon) if early is None else -early for early in some("overdue", 1, 20)]
    data["due"] = [None if blank else due for due, blank in zip(data["due"], some("undated", 1, 1), strict=True)]
    by_machine = "release" in uses and pick(0, 1)
    data["release"] = [some("release", 0, horizon) for _ in rows] if by_machine else some("release", 0, horizon)
    data |= {"weight": some("weight", 0, 5), "deadline": some("deadline", horizon, 3 * horizon)}
    return Instance(**({key: _quartered(values) for key, values in data.items()} if "decimals" in uses else data))


def _machine(pick: Pick, jobs: int, horizon: int, uses: Set[str]) -> dict[str, Any]:
    def changeover(time: int) -> int | None:
        return None if "bans" in uses and pick(0, 7) == 7 else time

    least = 0 if "zeros" in uses else 1
    processing = [max(least, pick(least - 2, 12)) for _ in range(jobs)]
    setup = [[0 if j == k else pick(0, 9) for k in range(jobs + 1)] for j in range(jobs + 1)]
    alone = max(setup[0][j] + time + setup[j][0] for j, time in enumerate(processing, 1))
    last = pick(1, jobs)
    chain = sum(setup[j][j + 1] + processing[j] for j in range(last)) + setup[last][0]
    # The first jobs in their order fit exactly, or miss by one.
    window = max(1, (chain, chain - 1, pick(alone // 2, 2 * alone))[pick(0, 2)], 0 if "tight" in uses else alone)
    maintained = "unmaintained" not in uses or pick(0, 1)
    starts = [pick(0, 2 * horizon) for _ in range(pick(0, 3) if "downtime" in uses else 0)]
    return {
        "processing": processing,
        "setup": [list(map(changeover, row)) for row in setup],
        "window": window if maintained else None,
        "maintenance": pick(least, 9),
        "downtime": [[start, start + pick(0, 12)] for start in starts],
        "first_maintenance": pick(0, 2 * window) if maintained and "first_maintenance" in uses else None,
        "initial_setup": [changeover(pick(0, 12)) for _ in range(jobs)] if "initial_setup" in uses else None,
    }


def _quartered(values: Any) -> Any:
    """Quarters add up without rounding in any program's floats."""
    return [_quartered(value) for value in values] if isinstance(values, list) else values and values / 4
