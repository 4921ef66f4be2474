"""`solve`: checks the request, runs one algorithm, and makes a Result of what it found."""

import dataclasses
import os
import platform
import sys
from collections.abc import Sequence
from typing import Any

from numpy.typing import ArrayLike

from upmsp import registry
from upmsp.instances.checks import whole, within
from upmsp.instances.errors import NoScheduleError
from upmsp.instances.feasibility import require_room_for_every_job
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Point, Result, Snapshot
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.instances.ticks import Floats
from upmsp.instances.version import VERSION
from upmsp.replanning.plan import Start
from upmsp.replanning.starting import plan_to_start_from, starting_from
from upmsp.runtime.counting import count_evaluations
from upmsp.runtime.run import Outcome, Run
from upmsp.supervision import supervised

DEFAULT_SEED = 1
MAX_WORKERS = 1024


def solve(
    instance: Instance,
    algorithm: str = "auto",
    *,
    time_limit: float | None = None,
    evaluations: int | None = None,
    seed: int = DEFAULT_SEED,
    workers: int | None = None,
    start: Start | None = None,
    progress: bool = False,
    **parameters: Any,
) -> Result:
    """The best front that `algorithm` finds within the limits.

    Args:
        time_limit: seconds of solving, not counting start-up and compilation.
        evaluations: how many solutions a heuristic may try. With neither limit, the algorithm's default applies.
        workers: how many cores may be used. Default: all.
        start: an earlier result, point or schedules to improve on, or what `read_plan` returns. The instance may have
            changed since: jobs and machines are matched by name, and where the objectives tie, jobs stay put.
        progress: show progress on standard error.
        **parameters: the algorithm's own, such as `model="compact"` or `population=60`.

    Ctrl-C returns the front so far, with `stopped == "interrupted"`, or raises KeyboardInterrupt if there is none.

    Raises:
        InputError: an argument is wrong.
        NoScheduleError: no schedule exists, or none was found.
    """
    require_instance(instance, "solve")
    time_limit, evaluations, workers, seed = checked_limits(time_limit, evaluations, workers, seed)
    search, checked = registry.load(algorithm, parameters)
    if plan := plan_to_start_from(start, instance, algorithm):
        search = starting_from(plan, search)
    require_room_for_every_job(instance)
    with supervised(instance, progress=progress) as log:
        run = Run(seed, time_limit, evaluations, workers, log=log)
        try:
            outcome = search(instance, run, checked)
        except KeyboardInterrupt:
            outcome = Outcome(log.found, "interrupted")
        if log.interrupt.is_set() and not outcome.complete:
            outcome = dataclasses.replace(outcome, stopped="interrupted")
        return result_of(instance, algorithm, run, outcome, dataclasses.asdict(checked))


def decode(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> Schedule:
    """The schedule that the paper's decoder makes of its two strings. Jobs and machines are numbered from 1.

    `order` is the scheduling string, and `machines[j - 1]` the machine of job j.
    """
    from upmsp.heuristics import encoding  # Numba takes a while to import

    require_instance(instance, "decode")
    count_evaluations(1)
    return encoding.decode(instance, order, machines)


def score(instance: Instance, orders: ArrayLike, machines: ArrayLike) -> Floats:
    """What `decode` makes of many pairs of strings, as a (k, 2) array of makespan and tardiness, at NICA's speed.

    `orders` and `machines` are (k, jobs) arrays, with a row for each solution. Strings that give no feasible schedule
    score infinity. In a study, each row counts as one evaluation.
    """
    from upmsp.heuristics.scoring import score_population  # Numba takes a while to import

    require_instance(instance, "score")
    pairs = score_population(instance, orders, machines)
    count_evaluations(len(pairs))
    return pairs


def checked_limits(
    time_limit: float | None, evaluations: int | None, workers: int | None, seed: int
) -> tuple[float | None, int | None, int, int]:
    return (
        None if time_limit is None else within("time_limit", time_limit, 0, above=True),
        None if evaluations is None else whole("evaluations", evaluations, 1),
        available_cores() if workers is None else whole("workers", workers, 1, MAX_WORKERS),
        whole("seed", seed, 0),
    )


def available_cores() -> int:
    """The cores that this process may use, which under a batch system can be fewer than the machine has."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def result_of(instance: Instance, algorithm: str, run: Run, outcome: Outcome, parameters: dict[str, Any]) -> Result:
    front = nondominated([*outcome.schedules, *run.start])
    if not front:
        if outcome.stopped == "interrupted":
            raise KeyboardInterrupt
        if outcome.complete:
            raise NoScheduleError(
                "no schedule exists: the jobs cannot all be fitted into windows with their setups", proven=True
            )
        raise NoScheduleError(f"{algorithm} found no schedule (stopped: {outcome.stopped}), though one may exist")
    run.log.record(schedule.pair for schedule in front)
    limits = {"time_limit": run.time_limit, "evaluations": run.evaluation_limit, "workers": run.workers}
    return Result(
        instance=instance,
        front=tuple(Point(schedule, outcome.complete or schedule.pair in outcome.proven) for schedule in front),
        algorithm=algorithm,
        seed=run.seed,
        evaluations=run.evaluations,
        seconds=round(run.log.seconds, 6),
        complete=outcome.complete,
        stopped=outcome.stopped,
        bounds=outcome.bounds,
        parameters=limits | parameters,
        versions=_versions(),
        history=tuple(
            Snapshot(round(seconds, 6), count, tuple((instance.time(c), instance.lateness(t)) for c, t in pairs))
            for seconds, count, pairs in run.log.history
        ),
    )


def _versions() -> dict[str, str]:
    loaded = {
        name: getattr(sys.modules.get(name), "__version__", None) for name in ("numpy", "numba", "pyomo", "pymoo")
    }
    return {"upmsp": VERSION, "python": platform.python_version()} | {k: v for k, v in loaded.items() if v}
