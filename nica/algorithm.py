"""NICA itself (Algorithm 4)."""

from typing import NamedTuple

from upmsp.heuristics.construction import populate
from upmsp.heuristics.moves import NEIGHBOURHOODS
from upmsp.heuristics.workspace import JOBS_PER_CALL, Search, Workspace, is_spent
from upmsp.instances.instance import Instance
from upmsp.nica.aggression import plunder
from upmsp.nica.assimilation import assimilate
from upmsp.nica.competition import compete
from upmsp.nica.eda import Model, able_to_learn, learn, uniform_model
from upmsp.nica.empires import World, exchange, found_empires, update_costs
from upmsp.nica.parameters import Parameters
from upmsp.nica.revolution import revolt
from upmsp.runtime.jit import kernel
from upmsp.runtime.run import Outcome, Run

__all__ = ["Parameters", "search"]


class Settings(NamedTuple):
    """The parameters in a form that a kernel can take."""

    revolution_rate: float
    local_search_threshold: float
    colony_weight: float
    learning_rate: float
    elite: int
    eda: bool
    multi_elite: bool


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    nica = Search("nica", instance, run)
    countries = nica.blank(parameters.population)
    if populate(nica, countries, heuristics=parameters.heuristic_start):
        world = found_empires(countries, parameters.imperialists, nica.work.rng)
        model = uniform_model(nica.work.allowed)
        settings = Settings(*(getattr(parameters, name) for name in Settings._fields))
        generations = max(1, JOBS_PER_CALL // (parameters.population * (instance.job_count + parameters.population)))
        while nica.goes_on(generations * parameters.population * (1 + NEIGHBOURHOODS)):
            model = able_to_learn(model, generations * parameters.elite * instance.job_count)
            evolve(nica.work, world, model, settings, generations)
    return nica.outcome()


@kernel
def evolve(work: Workspace, world: World, model: Model, settings: Settings, generations: int) -> None:
    """Lines 3 to 7 of Algorithm 4."""
    for _ in range(generations):
        if is_spent(work):
            return
        assimilate(work, world, settings.multi_elite)
        revolt(work, world, model, settings.revolution_rate, settings.local_search_threshold, settings.eda)
        plunder(work, world)
        update_costs(world)
        exchange(world)
        compete(work, world, model, settings.colony_weight, settings.eda)
        if settings.eda:
            learn(work, model, world.countries, world.by_cost[: settings.elite], settings.learning_rate)
