"""Imperialist competition (section III-E, equations 9 to 12)."""

from upmsp.heuristics.randomness import Rng, fraction
from upmsp.heuristics.workspace import Workspace, is_spent
from upmsp.nica.eda import Model, sample
from upmsp.nica.empires import World, annex, is_colony, replace_if_better, update_costs
from upmsp.runtime.jit import helper, inline


@helper
def compete(work: Workspace, world: World, model: Model, colony_weight: float, eda: bool) -> None:
    """The weakest colony of the weakest empire, or a better solution from the EDA, goes to the winning empire."""
    if world.empires[0] == 1:
        return
    weakest = update_total_costs(world, colony_weight)
    winner = draw_winner(work.rng, world, weakest)
    colony = -1
    for k in range(world.by_cost.size):
        if is_colony(world, world.by_cost[k]) and world.ruler[world.by_cost[k]] == weakest:
            colony = world.by_cost[k]
    if eda and not is_spent(work):
        sample(work, model, world.newcomer)
        if replace_if_better(world, colony):
            update_costs(world)
    annex(world, colony, winner)


@inline
def update_total_costs(world: World, colony_weight: float) -> int:
    """Equation 9. Returns the imperialist of the weakest empire, whose total cost is highest."""
    for k in range(world.empires[0]):
        world.total_cost[world.imperialists[k]] = world.cost[world.imperialists[k]]
    for country in range(world.ruler.size):
        if is_colony(world, country):
            ruler = world.ruler[country]
            world.total_cost[ruler] += colony_weight * world.cost[country] / world.colonies[ruler]
    weakest: int = world.imperialists[0]
    for k in range(world.empires[0]):
        if world.total_cost[world.imperialists[k]] > world.total_cost[weakest]:
            weakest = world.imperialists[k]
    return weakest


@inline
def draw_winner(rng: Rng, world: World, weakest: int) -> int:
    """Equations 10 to 12: the imperialist whose power, less a random number, is greatest."""
    highest, total = world.total_cost[weakest], 0.0
    for k in range(world.empires[0]):
        total += highest - world.total_cost[world.imperialists[k]]
    winner, best = weakest, -2.0
    for k in range(world.empires[0]):
        imperialist = world.imperialists[k]
        power = (highest - world.total_cost[imperialist]) / total if total > 0 else 1 / world.empires[0]
        luck = power - fraction(rng)
        if luck > best:
            winner, best = imperialist, luck
    return winner
