"""Empire aggression (section III-E)."""

from upmsp.heuristics.archive import copy_row
from upmsp.heuristics.moves import NEIGHBOURHOODS, apply_neighbourhood
from upmsp.heuristics.randomness import below
from upmsp.heuristics.workspace import Workspace, evaluate, is_spent
from upmsp.nica.empires import World, annex, is_colony, replace_if_better
from upmsp.runtime.jit import helper


@helper
def plunder(work: Workspace, world: World) -> None:
    """Each imperialist makes one neighbour of itself. If that dominates a random colony, it takes the colony over."""
    for imperialist in range(world.ruler.size):
        if is_colony(world, imperialist) or is_spent(work):
            continue
        copy_row(world.countries[imperialist], world.newcomer)
        if not apply_neighbourhood(work, world.newcomer, below(work.rng, NEIGHBOURHOODS)):
            continue
        evaluate(work, world.newcomer)
        colony = imperialist
        while not is_colony(world, colony):
            colony = below(work.rng, world.ruler.size)
        if replace_if_better(world, colony):
            annex(world, colony, imperialist)
