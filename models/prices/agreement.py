"""One search by belief propagation: the windows cling more and more to their jobs, until each job has just one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.models.budget import Budget
from upmsp.models.prices.beliefs import Beliefs, Mood, sweep
from upmsp.models.prices.graph import Graph
from upmsp.models.prices.guide import Guide

# A search gives up after the first number of sweeps without a better schedule, and ends after the second in any case.
_PATIENCE, _MOST_SWEEPS = 350, 1200
# On the first values, so that identical machines soon differ.
_NOISE = 0.1


class Temper(NamedTuple):
    """The settings of one search. No one choice suits all instances, so each search draws its own."""

    heat: float  # the temperature, in prices of a typical job's time
    growth: float  # of the habit, at each sweep
    pace: float  # this and the next two are those of the mood
    doubt: float
    cut: float
    idle_prices: float  # leaving a job out costs this many times its price,
    idle_extra: float  # and this many temperatures,
    nagging: float  # and this many more for each sweep that does so
    buckets: float  # of time, to a typical job
    habit_kept: float  # after each agreement
    cooling: float  # after each agreement
    lateness: float  # how much tardiness counts, in a search for the makespan
    tightness: float  # above 1, an agreement lowers the cap instead of the temperature


# Within these, a random search on instances of 100 to 200 jobs found no setting to be clearly best.
_RANGES = {
    "heat": (0.25, 0.7),
    "growth": (0.004, 0.012),
    "pace": (0.15, 0.45),
    "doubt": (1e-8, 1e-5),
    "cut": (0.15, 0.6),
    "idle_prices": (1.6, 3.0),
    "idle_extra": (2.0, 7.0),
    "nagging": (0.03, 0.25),
    "buckets": (4.0, 12.0),
    "habit_kept": (0.1, 0.6),
    "cooling": (0.75, 0.95),
    "lateness": (0.05, 0.8),
    "tightness": (0.7, 2.0),
}


def random_temper(rng: np.random.Generator) -> Temper:
    return Temper(**{name: math.exp(rng.uniform(*np.log(ends))) for name, ends in _RANGES.items()})


def agreements(
    instance: Instance, guide: Guide, cap: int, temper: Temper, rng: np.random.Generator, budget: Budget
) -> Iterator[Schedule]:
    """The schedules within the cap that the windows agree on. After each, the search loosens its habits and goes on."""
    graph, jobs = guide.graph, guide.graph.nodes["job"]
    temperature = temper.heat * max(guide.step, guide.prices.mean() / 3)
    values = guide.prices / temperature
    idle_offer = np.exp(-temper.idle_prices * values.clip(0) - temper.idle_extra)
    shift = max(0, int(math.log2(guide.step / temper.buckets)))
    beliefs = Beliefs.of(graph, values[jobs] + rng.normal(0, _NOISE, jobs.size), idle_offer, shift)
    lateness = (1 if guide.tardy else temper.lateness / instance.ticks.weight[1:].mean()) / temperature
    mood = Mood(cap, lateness, 0.0, temper.pace, temper.doubt, temper.cut, shift)
    tightens, least_tardiness, last_gain = not guide.tardy or temper.tightness > 1, math.inf, 0
    for number in range(_MOST_SWEEPS):
        if number - last_gain > _PATIENCE:
            return
        budget.check(sweep(graph, beliefs, rng.permutation(graph.slots.size), mood))
        takers = np.bincount(jobs[beliefs.nodes["position"] > 0], minlength=values.size)[1:]
        beliefs.idle_offer[1:][takers == 0] *= math.exp(-temper.nagging)
        mood = mood._replace(habit=mood.habit + temper.growth)
        if (takers != 1).any():
            continue
        if tightens or beliefs.tardiness.sum() < least_tardiness:
            least_tardiness, last_gain = beliefs.tardiness.sum(), number
            yield _schedule_of(instance, graph, beliefs)
        mood = mood._replace(habit=mood.habit * temper.habit_kept)
        if tightens:
            mood = mood._replace(cap=int(beliefs.ends.max()) - 1)
        else:
            mood = mood._replace(lateness=mood.lateness / temper.cooling)


def _schedule_of(instance: Instance, graph: Graph, beliefs: Beliefs) -> Schedule:
    order = np.argsort(-beliefs.nodes["position"], kind="stable")[: instance.job_count]
    slots = np.repeat(graph.slots, graph.slots["count"])[order]
    columns = graph.nodes["job"][order], slots["machine"], slots["window"]
    return from_places(instance, zip(*(column.tolist() for column in columns), strict=True))
