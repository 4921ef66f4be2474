"""Draws the rules of real plants onto an instance by the paper's recipe."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from upmsp.instances.draws import Draws
from upmsp.instances.errors import unknown
from upmsp.instances.feasibility import require_room_for_every_job
from upmsp.instances.instance import RULES, Instance
from upmsp.instances.tables import as_sequence
from upmsp.instances.ticks import BANNED, Floats, fits_alone
from upmsp.instances.windows import span, window_at

Rules = str | Sequence[str]
"""Names of rules in a list, or in one text with commas, or "all"."""

DRAWN_RULES = (*RULES, "bans", "overdue")


def with_rules(instance: Instance, rules: Rules, seed: int) -> Instance:
    """Each rule has its own stream of numbers, so that the others do not change it. Deadlines follow them."""
    if not (chosen := chosen_rules(rules, DRAWN_RULES)):
        return instance
    require_room_for_every_job(instance)
    sizes = (seed, instance.job_count, instance.machine_count, 2)
    draws = {rule: Draws(*sizes, number) for number, rule in enumerate(DRAWN_RULES)}
    horizon = float(_greedy_ends(instance).max())
    changes: dict[str, Any] = {}
    for rule in chosen - {"deadline"}:
        changes |= _drawn(rule, instance, draws[rule], horizon)
    label = "all" if len(chosen) == len(DRAWN_RULES) else "_".join(sorted(chosen))
    plant = instance.replace(**changes, name=instance.name and f"{instance.name}_{label}")
    if "deadline" not in chosen:
        return plant
    deadline = np.ceil(_greedy_ends(plant) + draws["deadline"].fractions(plant.job_count) * horizon / 4)
    return plant.replace(deadline=np.where(_share(draws["deadline"], plant.job_count, 0.2), deadline, np.inf))


def chosen_rules(rules: Rules, known: Sequence[str]) -> set[str]:
    names = [name.strip() for name in rules.split(",")] if isinstance(rules, str) else as_sequence(rules, "rules")
    for name in names:
        if name not in (*known, "all"):
            raise unknown("rule", name, (*known, "all"))
    return set(known if "all" in names else names)


def _drawn(rule: str, instance: Instance, draws: Draws, horizon: float) -> dict[str, Any]:
    jobs, machines, setup = instance.job_count, instance.machine_count, instance.setup
    match rule:
        case "release":
            return {rule: np.ceil(draws.fractions(jobs) * horizon / 2) * _share(draws, jobs, 0.5)}
        case "weight":
            return {rule: draws.from_one_to(10, jobs)}
        case "downtime":
            starts = np.floor(draws.fractions(machines, 2) * horizon)
            return {rule: np.stack([starts, starts + draws.from_one_to(99, machines, 2)], axis=2)}
        case "first_maintenance":
            return {rule: np.floor(draws.fractions(machines) * instance.window)}
        case "initial_setup":
            return {rule: setup[np.arange(machines), draws.from_one_to(jobs, machines), 1:]}
        case "bans":
            allowed = np.array([np.pad(draws.fractions(jobs, jobs), (1, 0), constant_values=1) >= 0.1 for _ in setup])
            return {"setup": np.where(allowed, setup, np.inf)}
        case _:
            return {
                "due": np.where(_share(draws, jobs, 0.2), -np.ceil(draws.fractions(jobs) * horizon / 4), instance.due)
            }


def _share(draws: Draws, count: int, share: float) -> Any:
    """Marks this share of the jobs, rounded up."""
    return draws.fractions(count).argsort(kind="stable") < share * count


def _greedy_ends(instance: Instance) -> Floats:
    """The ends in a schedule that takes the jobs by release, each to the machine where it ends first."""
    ticks, able, ends = instance.ticks, fits_alone(instance.ticks), np.zeros(instance.job_count)
    states = [(int(span(ticks.windows, i, 0)[0]), 0, 0) for i in range(instance.machine_count)]

    def placed(i: int, job: int) -> tuple[int, int, int]:
        (clock, b, last), release = states[i], ticks.release.item(i, job)
        setup = ticks.setup.item(i, last, job) if last else ticks.initial.item(i, job)
        while True:
            end = max(clock + setup, release) + ticks.processing.item(i, job)
            if setup != BANNED and end + ticks.setup.item(i, job, 0) <= span(ticks.windows, i, b)[1]:
                return end, b, i
            b = max(b + 1, window_at(ticks.windows, i, release))
            clock, setup = int(span(ticks.windows, i, b)[0]), ticks.setup.item(i, 0, job)

    for job in sorted(range(1, instance.job_count + 1), key=lambda job: ticks.release[:, job].min()):
        end, b, i = min(placed(i, job) for i in np.flatnonzero(able[:, job]).tolist())
        states[i], ends[job - 1] = (end, b, job), end / instance.scale
    return ends
