"""Countries, their costs (equation 6), and the empires that they form (section III-B)."""

from typing import NamedTuple

import numpy as np

from upmsp.heuristics.archive import MAKESPAN, TARDINESS, copy_row, dominates
from upmsp.heuristics.randomness import Rng, shuffle_jobs
from upmsp.heuristics.ranking import RANK, extent, rank_solutions, sort_by
from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import helper, inline, kernel

_OBJECTIVES = 2


class World(NamedTuple):
    countries: Ints  # a solution in each row
    newcomer: Ints  # the solution being made
    cost: Floats
    by_cost: Ints  # the countries, cheapest first
    ranking: Ints
    ruler: Ints  # [country]: its imperialist, which for an imperialist is itself
    colonies: Ints  # [imperialist]: how many it has
    imperialists: Ints  # the first `empires[0]` entries
    empires: Ints
    total_cost: Floats  # [imperialist], during the competition


def found_empires(countries: Ints, empires: int, rng: Rng) -> World:
    """The cheapest countries become imperialists, and share the others at random in proportion to their power."""
    size = len(countries)
    world = World(
        countries=countries,
        newcomer=countries[0].copy(),
        cost=np.zeros(size),
        by_cost=np.arange(size),
        ranking=np.tile(np.arange(size), (3, 1)),
        ruler=np.arange(size),
        colonies=np.zeros(size, np.int64),
        imperialists=np.zeros(empires, np.int64),
        empires=np.array([empires]),
        total_cost=np.zeros(size),
    )
    _first_costs(world)
    world.imperialists[:] = world.by_cost[:empires]
    shares = colony_shares(world.cost[world.imperialists], size - empires)
    world.colonies[world.imperialists] = shares
    lots = np.zeros(size - empires, np.int64)
    shuffle_jobs(rng, lots)
    world.ruler[world.by_cost[empires - 1 + lots]] = np.repeat(world.imperialists, shares)
    return world


def colony_shares(costs: Floats, colonies: int) -> Ints:
    """One colony each, and the rest in proportion to normalised cost, by largest remainder."""
    power = costs.max() - costs if np.ptp(costs) else np.ones(costs.size)
    exact = power / power.sum() * (colonies - costs.size)
    shares: Ints = 1 + exact.astype(np.int64)
    shares[np.argsort(-(exact % 1), kind="stable")[: colonies - shares.sum()]] += 1
    return shares


@kernel
def _first_costs(world: World) -> None:
    update_costs(world)


@helper
def update_costs(world: World) -> None:
    """Equation 6: rank × number of objectives + the sum of the normalised objectives, at most 1 each."""
    rank_solutions(world.countries, world.ranking)
    for country in range(world.cost.size):
        world.cost[country] = world.ranking[RANK, country] * _OBJECTIVES
    for objective in range(MAKESPAN, TARDINESS + 1):
        least, spread = extent(world.countries, objective)
        for country in range(world.cost.size):
            world.cost[country] += min(1.0, (world.countries[country, objective] - least) / spread)
    sort_by(world.cost, world.by_cost)


@helper
def exchange(world: World) -> None:
    """A colony that dominates its imperialist takes its place. Of several, the cheapest does."""
    for k in range(world.by_cost.size):
        colony = world.by_cost[k]
        imperialist = world.ruler[colony]
        if dominates(world.countries[colony], world.countries[imperialist]):
            copy_row(world.countries[colony], world.newcomer)
            copy_row(world.countries[imperialist], world.countries[colony])
            copy_row(world.newcomer, world.countries[imperialist])
            world.cost[colony], world.cost[imperialist] = world.cost[imperialist], world.cost[colony]
    sort_by(world.cost, world.by_cost)


@inline
def is_colony(world: World, country: int) -> bool:
    return bool(world.ruler[country] != country)


@inline
def replace_unless_worse(world: World, colony: int) -> None:
    """The newcomer replaces the colony unless the colony dominates it."""
    if not dominates(world.countries[colony], world.newcomer):
        copy_row(world.newcomer, world.countries[colony])


@inline
def replace_if_better(world: World, colony: int) -> bool:
    """The newcomer replaces the colony if it dominates it."""
    better = dominates(world.newcomer, world.countries[colony])
    if better:
        copy_row(world.newcomer, world.countries[colony])
    return better


@helper
def annex(world: World, colony: int, winner: int) -> None:
    """Move a colony to the winner. An empire left with none falls, and its imperialist joins the winner too."""
    loser = world.ruler[colony]
    world.ruler[colony] = winner
    world.colonies[winner] += 1
    world.colonies[loser] -= 1
    if world.colonies[loser] == 0:
        world.ruler[loser] = winner
        world.colonies[winner] += 1
        world.empires[0] -= 1
        for k in range(world.empires[0]):
            if world.imperialists[k] == loser:
                world.imperialists[k] = world.imperialists[world.empires[0]]
