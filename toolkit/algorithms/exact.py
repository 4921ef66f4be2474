"""exact: a short heuristic search for upper bounds, then the ε-constraint sweep over one of the two MILPs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from upmsp import models
from upmsp.algorithms import nica_plus
from upmsp.instances.checks import within
from upmsp.instances.errors import unknown
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.models.budget import DEFAULT_MEMORY_LIMIT, Budget
from upmsp.models.epsilon import run_sweep
from upmsp.models.pattern.slots import MAX_JOBS
from upmsp.runtime.parameters import settle
from upmsp.runtime.run import Outcome, Run

_MODELS = {"pattern": "PatternModel", "compact": "CompactModel"}
_HEURISTIC_SHARE = 0.4


@dataclass(frozen=True)
class Parameters:
    model: str = "pattern"
    memory_limit: float = DEFAULT_MEMORY_LIMIT
    """In MB: what the proof may take, on top of what the process held before it."""

    def __post_init__(self) -> None:
        if not isinstance(self.model, str) or self.model not in _MODELS:
            raise unknown("model", self.model, _MODELS)
        settle(self, "memory_limit", within, 1, 1e9)
        # Importing a model takes a while, so it is done now, before the clock starts.
        getattr(models, _MODELS[self.model])


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    return prove(instance, run, parameters, upper_bounds(instance, run, run.evaluation_limit))


def upper_bounds(instance: Instance, run: Run, evaluations: int | None = None) -> Sequence[Schedule]:
    """Schedules to start a proof from. The harder the proof, the more it gains from good ones."""
    if instance.job_count > MAX_JOBS:
        # No proof will follow to use the time.
        return nica_plus.search(instance, run, nica_plus.Parameters()).schedules
    stage = run.stage(seconds=_HEURISTIC_SHARE * run.seconds_left, evaluations=evaluations or first_effort(instance))
    return [*nica_plus.search(instance, stage, nica_plus.Parameters()).schedules, *run.start]


def first_effort(instance: Instance) -> int:
    return min(10 * instance.job_count**4, nica_plus.default_evaluations(instance))


def prove(
    instance: Instance, run: Run, parameters: Parameters, known: Sequence[Schedule], work_limit: float = math.inf
) -> Outcome:
    model = getattr(models, _MODELS[parameters.model])(instance)
    return run_sweep(model, Budget.of(run, parameters.memory_limit, work_limit), known)
