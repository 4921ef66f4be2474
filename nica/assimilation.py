"""Assimilation with multi-elite guidance (section III-C, Algorithm 2)."""

from upmsp.heuristics.crossover import cross
from upmsp.heuristics.randomness import Rng, below, fraction
from upmsp.heuristics.workspace import Workspace, evaluate, is_spent
from upmsp.nica.empires import World, is_colony, replace_unless_worse
from upmsp.runtime.jit import helper, inline


@helper
def assimilate(work: Workspace, world: World, multi_elite: bool) -> None:
    """Move each colony towards its own imperialist or, half the time, another."""
    for colony in range(world.ruler.size):
        if is_colony(world, colony) and not is_spent(work):
            guide = choose_guide(work.rng, world, colony, multi_elite)
            cross(work, world.countries[colony], world.countries[guide], world.newcomer)
            evaluate(work, world.newcomer)
            replace_unless_worse(world, colony)


@inline
def choose_guide(rng: Rng, world: World, colony: int, multi_elite: bool) -> int:
    own: int = world.ruler[colony]
    if not multi_elite or world.empires[0] == 1 or fraction(rng) < 0.5:
        return own
    first, second = _other_imperialist(rng, world, own), _other_imperialist(rng, world, own)
    return first if world.cost[first] <= world.cost[second] else second


@inline
def _other_imperialist(rng: Rng, world: World, own: int) -> int:
    while True:
        imperialist: int = world.imperialists[below(rng, world.empires[0])]
        if imperialist != own:
            return imperialist
