"""Joins `solve`'s `start` to an algorithm."""

from typing import Any

from upmsp import registry
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.replanning.plan import Plan, Start, plan_of
from upmsp.runtime.run import Outcome, Run


def plan_to_start_from(start: Start | None, instance: Instance, algorithm: str) -> Plan | None:
    if start is None:
        return None
    if not registry.ALGORITHMS[algorithm].takes_start:
        able = ", ".join(name for name, entry in registry.ALGORITHMS.items() if entry.takes_start)
        raise InputError(f"{algorithm} takes no starting schedules; these do: {able}")
    if plan := plan_of(start):
        plan.require_likeness(instance)
    return plan


def starting_from(plan: Plan, search: registry.Search) -> registry.Search:
    from upmsp import engines  # Numba and SciPy take a while to import
    from upmsp.replanning.replan import replan

    def search_from_plan(instance: Instance, run: Run, parameters: Any) -> Outcome:
        engines.ready(run, instance, engines.replanning)
        return replan(instance, run, plan, lambda stage: search(instance, stage, parameters))

    return search_from_plan
