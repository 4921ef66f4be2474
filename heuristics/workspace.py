"""What the algorithms on the two-string encoding share: the data, the evaluation count and the archive."""

from typing import NamedTuple

import numpy as np

from upmsp.heuristics.archive import (
    BODY,
    INFEASIBLE,
    MAKESPAN,
    TARDINESS,
    copy_row,
    is_covered,
    make_way,
    pairs_of,
    with_room,
)
from upmsp.heuristics.encoding import machine_states, schedule_of, score
from upmsp.heuristics.randomness import Rng, new_rng
from upmsp.heuristics.shop import Shop, shop_of
from upmsp.instances.errors import NoScheduleError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Flags, Ints, fits_alone
from upmsp.runtime.jit import helper, inline, view
from upmsp.runtime.run import Outcome, Run

DEFAULT_EVALUATIONS = 100_000
MAX_POPULATION = 2_000
# Kernels see neither the clock nor Ctrl-C, so a call decodes about this many jobs and returns.
JOBS_PER_CALL = 500_000

EVALUATIONS_LEFT, ARCHIVED = range(2)


class Workspace(NamedTuple):
    shop: Shop
    allowed: Flags  # [job, machine]: where a job may be put
    rng: Rng
    state: Ints  # the decoder's
    scratch: Ints  # room for an entry for each job or machine; no helper expects it to last
    counts: Ints  # [EVALUATIONS_LEFT, ARCHIVED]
    archive: Ints


@view
def order_of(solution: Ints) -> Ints:
    """The scheduling string."""
    return solution[BODY : solution.size // 2 + 1]


@view
def machines_of(solution: Ints) -> Ints:
    """The assignment string, indexed by job number."""
    return solution[solution.size // 2 + 1 :]


@inline
def is_spent(work: Workspace) -> bool:
    return bool(work.counts[EVALUATIONS_LEFT] <= 0)


@helper
def evaluate(work: Workspace, solution: Ints) -> None:
    makespan, tardiness = score(work.shop, work.state, order_of(solution), machines_of(solution))
    record(work, solution, makespan, tardiness)


@inline
def record(work: Workspace, solution: Ints, makespan: int, tardiness: int) -> None:
    """Store a decoded solution's objectives, count the evaluation, and archive it if it is feasible and new."""
    solution[MAKESPAN], solution[TARDINESS] = makespan, tardiness
    work.counts[EVALUATIONS_LEFT] -= 1
    if makespan < INFEASIBLE and not is_covered(work.archive, work.counts[ARCHIVED], makespan, tardiness):
        row = make_way(work.archive, work.counts[ARCHIVED], makespan, tardiness)
        copy_row(solution, work.archive[row])
        work.counts[ARCHIVED] = row + 1


def allowed_machines(instance: Instance) -> Flags:
    """[machine, job]: the job fits a window by itself, so that under the paper's rules any order decodes.

    Under the others an order may fail anyway, and a job that fits nowhere by itself may go wherever it can run.
    """
    ticks = instance.ticks
    if instance.plain:
        return fits_alone(ticks)
    longest = np.maximum.reduceat(ticks.windows.closes - ticks.windows.opens, ticks.windows.first[:-1])[:, None]
    opening = np.minimum(ticks.setup[:, 0], ticks.initial)
    # A job that may open no window can still follow another.
    alone = ticks.processing + opening * (opening != BANNED) + ticks.setup[:, :, 0]
    fits = ((alone <= longest) | (ticks.window == NEVER)[:, None]) & (
        ticks.release + ticks.processing <= ticks.deadline
    )
    allowed: Flags = np.where(fits.any(axis=0), fits, ticks.processing < CANNOT)
    allowed[:, 0] = False
    return allowed


class Search:
    """The Python side of one search: it owns the workspace and keeps it in step with the run's budget."""

    def __init__(self, name: str, instance: Instance, run: Run) -> None:
        self.name, self.instance, self.run = name, instance, run.with_default(DEFAULT_EVALUATIONS)
        allowed = np.ascontiguousarray(allowed_machines(instance).T)
        for job in np.flatnonzero(~allowed.any(axis=1))[1:].tolist():
            raise NoScheduleError(
                f"{name} finds no schedule: job {instance.job_name(job)} fits no window by itself, which the "
                "paper's decoder needs; nica-plus and exact can put it between other jobs"
            )
        shop = shop_of(instance.ticks, plain=instance.plain, for_search=True)
        scratch = np.zeros(max(instance.job_count, instance.machine_count) + 1, np.int64)
        counts = np.array([self.run.evaluations_left, 0], np.int64)
        self.work = Workspace(shop, allowed, new_rng(run.seed), machine_states(shop), scratch, counts, self.blank(0))
        self._left = self.run.evaluations_left

    def blank(self, count: int) -> Ints:
        """Rows for `count` solutions."""
        return np.zeros((count, BODY + 2 * self.instance.job_count + 1), np.int64)

    def goes_on(self, evaluations: int) -> bool:
        """Report progress, and say whether to go on. If so, `work` can take that many more evaluations."""
        left, archived = self.work.counts.tolist()
        self.run.count(self._left - left)
        self._left = left
        self.run.report(self.name, pairs_of(self.work.archive[:archived]))
        self.work = self.work._replace(archive=with_room(self.work.archive, archived, evaluations))
        return not self.run.evaluations or self.run.stop_reason() is None

    def outcome(self) -> Outcome:
        self.goes_on(0)
        rows = self.work.archive[: self.work.counts[ARCHIVED]]
        schedules = [schedule_of(self.instance, self.work.shop, order_of(row), machines_of(row)) for row in rows]
        return Outcome(schedules, self.run.stop_reason() or "finished")
