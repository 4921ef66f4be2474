"""`sweep`: the front of a model that the user holds, and may have added constraints to."""

from typing import TYPE_CHECKING

from upmsp.instances.checks import within
from upmsp.instances.display import counted
from upmsp.instances.errors import InputError, NoScheduleError, brief
from upmsp.instances.feasibility import require_room_for_every_job
from upmsp.instances.result import Result
from upmsp.runtime.run import Log, Outcome, Run
from upmsp.solving import DEFAULT_SEED, result_of
from upmsp.supervision import supervised

if TYPE_CHECKING:
    from upmsp.models import CompactModel, PatternModel


def sweep(
    model: "CompactModel | PatternModel",
    *,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    progress: bool = False,
) -> Result:
    """The front of a model from `upmsp.models`. The limits and Ctrl-C work as in `solve`.

    With constraints added, the schedules, the proofs and the bounds are those of the constrained problem.

    Raises:
        InputError: the model was changed in a way that a sweep cannot follow.
        NoScheduleError: the model allows no schedule, or none was found.
    """
    from upmsp.algorithms import exact  # Numba and Pyomo take a while to import
    from upmsp.hybrid.campaign import first_schedules
    from upmsp.models import CompactModel, PatternModel
    from upmsp.models.budget import DEFAULT_MEMORY_LIMIT, Budget
    from upmsp.models.epsilon import Formulation, run_sweep

    if not isinstance(model, Formulation):
        raise InputError(f"sweep needs a CompactModel or a PatternModel, not {brief(model)}")
    time_limit = None if time_limit is None else within("time_limit", time_limit, 0, above=True)
    memory_limit = DEFAULT_MEMORY_LIMIT if memory_limit is None else memory_limit
    parameters = exact.Parameters("pattern" if isinstance(model, PatternModel) else "compact", memory_limit)
    instance, scope = model.instance, model._scope() if isinstance(model, CompactModel) else {}
    require_room_for_every_job(instance)
    with supervised(instance, progress=progress) as log:
        run = Run(DEFAULT_SEED, time_limit, log=log)
        # The heuristic knows nothing of added constraints, so what it finds stays out of the log.
        known = first_schedules(instance, Run(DEFAULT_SEED, time_limit, log=Log(log.clock, log.interrupt)))
        try:
            outcome = run_sweep(model, Budget.of(run, parameters.memory_limit), known)
        except KeyboardInterrupt:
            outcome = Outcome(log.found, "interrupted")
        if scope and outcome.complete and not outcome.schedules:
            windows = counted(scope["windows"], "window")
            raise NoScheduleError(
                f"no schedule exists that meets the model's constraints within its {windows} for a machine", proven=True
            )
        return result_of(instance, "exact", run, outcome, vars(parameters) | scope)
