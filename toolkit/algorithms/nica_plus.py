"""nica-plus: a short NICA run, then annealing over the whole space of schedules."""

import contextlib
from dataclasses import dataclass

from upmsp import engines
from upmsp.heuristics.annealing.planner import Recipe
from upmsp.heuristics.annealing.search import improve
from upmsp.instances.errors import NoScheduleError
from upmsp.instances.instance import Instance
from upmsp.nica import algorithm as nica
from upmsp.runtime.parameters import settle, switch
from upmsp.runtime.run import Outcome, Run

_NICA_POPULATION, _NICA_EVALUATIONS, _NICA_SHARE = 12, 1_000, 0.03
_TUNED = Recipe()


@dataclass(frozen=True)
class Parameters:
    nica_start: bool = True

    def __post_init__(self) -> None:
        settle(self, "nica_start", switch)


def default_evaluations(instance: Instance) -> int:
    return min(20_000 * instance.job_count**2, 1_000_000 * instance.job_count, 400_000_000)


def search(instance: Instance, run: Run, parameters: Parameters, recipe: Recipe = _TUNED) -> Outcome:
    engines.ready(run, instance, *[engines.nica] * parameters.nica_start, engines.annealer)
    run = run.with_default(default_evaluations(instance))
    start = list(run.start)
    if parameters.nica_start:
        stage = run.stage(
            seconds=_NICA_SHARE * run.seconds_left, evaluations=min(_NICA_EVALUATIONS, run.evaluations_left)
        )
        # The annealer can start from nothing where the paper's decoder finds nothing.
        with contextlib.suppress(NoScheduleError):
            start += nica.search(instance, stage, nica.Parameters(population=_NICA_POPULATION)).schedules
    run.log.found += start
    front = improve(instance, run.stage(evaluations=run.evaluation_limit and run.evaluations_left, start=start), recipe)
    run.log.found += front
    return Outcome(front, run.stop_reason() or "finished")
