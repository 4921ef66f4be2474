"""One search by belief propagation: the windows cling more and more to their jobs, until each job has just one."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.models.budget import Budget
from upmsp.models.prices.ascent import mean_weight
from upmsp.models.prices.beliefs import Beliefs, Mood, sweep
from upmsp.models.prices.graph import Graph, Records
from upmsp.models.prices.guide import Guide

# A search gives up after the first number of sweeps without a better schedule, and ends after the second in any case.
_PATIENCE, _MOST_SWEEPS = 350, 1200
# On the first values, so that identical machines soon differ.
_NOISE = 0.1
# A sequence weighs e to the sum of its values, which must stay well within what a float holds.
_GREATEST_VALUE = 40
# In choosing the nearest draft, faults come first: mending one costs several times the job's price.
_LATE_SHARE = 0.25


class Draft(NamedTuple):
    """(job, machine, window) for every job, in running order. It is a schedule within the cap if it has no faults."""

    places: list[tuple[int, int, int]]
    cap: int
    faults: int
    """How many jobs no window took, or several did."""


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
    "buckets": (6.0, 16.0),
    "habit_kept": (0.1, 0.6),
    "cooling": (0.75, 0.95),
    "lateness": (0.005, 0.2),
    "tightness": (0.7, 2.0),
}


def random_temper(rng: np.random.Generator) -> Temper:
    return Temper(**{name: math.exp(rng.uniform(*np.log(ends))) for name, ends in _RANGES.items()})


def agreements(
    instance: Instance, guide: Guide, cap: int, temper: Temper, rng: np.random.Generator, budget: Budget
) -> Iterator[Draft]:
    """What the windows agree on, and last what came nearest since. After each agreement the search goes on."""
    graph, jobs = guide.graph, guide.graph.nodes["job"]
    temperature = temper.heat * max(guide.worth * guide.length, guide.prices.mean() / 3)
    values = (guide.prices / temperature).clip(-_GREATEST_VALUE, _GREATEST_VALUE)
    idle_offer = np.exp(-temper.idle_prices * values.clip(0) - temper.idle_extra)
    shift = max(0, int(math.log2(guide.length / temper.buckets)))
    beliefs = Beliefs.of(graph, values[jobs] + rng.normal(0, _NOISE, jobs.size), idle_offer, shift)
    lateness = (1 if guide.tardy else temper.lateness / mean_weight(instance.ticks)) / temperature
    mood = Mood(cap, lateness, 0.0, temper.pace, temper.doubt, temper.cut, shift)
    tightens, least_tardiness, last_gain = not guide.tardy or temper.tightness > 1, math.inf, 0
    nearest = None
    for number in range(_MOST_SWEEPS):
        if number - last_gain > _PATIENCE:
            break
        budget.check(sweep(graph, beliefs, rng.permutation(graph.slots.size), mood))
        takers = np.bincount(jobs[beliefs.nodes["position"] > 0], minlength=values.size)[1:]
        beliefs.idle_offer[1:][takers == 0] *= math.exp(-temper.nagging)
        mood = mood._replace(habit=mood.habit + temper.growth)
        if faults := int(np.count_nonzero(takers != 1)):
            # A dear job is a long one, or one that is hard to place.
            distance = (
                np.abs(takers - 1) @ (guide.prices[1:] + guide.worth * guide.length)
                + _LATE_SHARE * guide.tardy * beliefs.tardiness.sum()
            )
            if nearest is None or distance < nearest[0]:
                nearest = distance, beliefs.nodes.copy(), mood.cap, faults
            continue
        if tightens or beliefs.tardiness.sum() < least_tardiness:
            least_tardiness, last_gain, nearest = beliefs.tardiness.sum(), number, None
            yield Draft(_places(graph, beliefs.nodes), mood.cap, 0)
        mood = mood._replace(habit=mood.habit * temper.habit_kept)
        if tightens:
            mood = mood._replace(cap=int(beliefs.ends.max()) - 1)
        else:
            mood = mood._replace(lateness=mood.lateness / temper.cooling)
    if nearest and np.unique(jobs).size == values.size:
        yield Draft(_places(graph, nearest[1]), *nearest[2:])


def _places(graph: Graph, beliefs: Records) -> list[tuple[int, int, int]]:
    """Each job where it is wanted most: in a window's heaviest sequence if it is in any, or else at a window's end."""
    jobs, position = graph.nodes["job"], beliefs["position"]
    by_claim = np.lexsort((-beliefs["offer"], position == 0, jobs))
    chosen = by_claim[np.unique(jobs[by_claim], return_index=True)[1]][1:]
    chosen = chosen[np.argsort(-position[chosen], kind="stable")]
    slots = np.repeat(graph.slots, graph.slots["count"])[chosen]
    return list(zip(jobs[chosen].tolist(), slots["machine"].tolist(), slots["window"].tolist(), strict=True))
