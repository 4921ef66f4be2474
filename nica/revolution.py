"""Revolution: local search for good colonies, the EDA for the others (section III-D)."""

from upmsp.heuristics.archive import copy_row
from upmsp.heuristics.moves import NEIGHBOURHOODS, apply_neighbourhood
from upmsp.heuristics.randomness import fraction
from upmsp.heuristics.workspace import Workspace, evaluate, is_spent
from upmsp.nica.eda import Model, sample
from upmsp.nica.empires import World, is_colony, replace_if_better, replace_unless_worse
from upmsp.runtime.jit import helper, inline


@helper
def revolt(work: Workspace, world: World, model: Model, rate: float, threshold: float, eda: bool) -> None:
    """Each colony revolts with probability `rate`. Without the EDA, all of them use local search."""
    for colony in range(world.ruler.size):
        if not is_colony(world, colony) or fraction(work.rng) >= rate or is_spent(work):
            continue
        if eda and not is_good(world, colony, threshold):
            sample(work, model, world.newcomer)
            replace_if_better(world, colony)
            continue
        for neighbourhood in range(NEIGHBOURHOODS):
            copy_row(world.countries[colony], world.newcomer)
            if not is_spent(work) and apply_neighbourhood(work, world.newcomer, neighbourhood):
                evaluate(work, world.newcomer)
                replace_unless_worse(world, colony)


@inline
def is_good(world: World, colony: int, threshold: float) -> bool:
    """Whether the colony is cheaper than γ others. Position breaks ties, or copies would have no best fifth."""
    dearer, cost = 0, world.cost[colony]
    for other in range(world.ruler.size):
        is_dearer = (world.cost[other] > cost) | ((world.cost[other] == cost) & (other > colony))
        dearer += is_colony(world, other) & is_dearer
    return bool(dearer >= threshold * (world.ruler.size - world.empires[0]))
