"""One solve's findings and budget, and the stages that add to them."""

import contextlib
import dataclasses
import math
from collections.abc import Iterator

from upmsp import engines, models
from upmsp.heuristics.annealing.planner import Recipe
from upmsp.heuristics.annealing.search import improve
from upmsp.hybrid.guided_search import WORK_OF_A_MOVE, search_by_guides
from upmsp.hybrid.pricing import Pricing
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.models.budget import Budget, Stopped
from upmsp.models.certified import Floor, with_certificates
from upmsp.models.epsilon import run_sweep
from upmsp.models.findings import Findings
from upmsp.models.prices.guide import Guide
from upmsp.models.rates.floors import rate_floors
from upmsp.runtime.run import Outcome, Run

MODELS = {"pattern": "PatternModel", "compact": "CompactModel"}

# Without limits a solve gets this much counted work, in the steps of `Budget.work`.
_WORK_PER_JOB, _MOST_WORK = 5e7, 25e9
# Each is a share of what is left when the stage begins.
_FIRST_ANNEAL_SHARE, _RATES_SHARE, _PRICES_SHARE, _GUIDED_SHARE = 0.04, 0.3, 0.4, 0.7
_RATE_CAPS = 4
_TUNED = Recipe()
# After a guided search that was still gaining when its time ran out, a hot anneal would only lose what that found.
_POLISH = Recipe(exploring_heat=0.01, reheat=(0.001, 0.012))
# Where a few machines decide the makespan, a long anneal ends no better than a short one, so it pays to try many.
_RESTARTS = Recipe(cycle=0.002)
# For the makespan end, which late jobs otherwise hold some percent too high.
_HASTY = Recipe(aim=(0.8, 0.99), haste=(3.0, 100.0), exploring_heat=0.012, guided_share=0.9)
# For the makespan before the guided search, and again if that gives up.
_HASTY_SHARE, _SECOND_TRY_SHARE = 0.1, 0.25


class Campaign:
    """The budget is the run's time, or counted work if there is no time limit or there is one on evaluations.

    A stage does nothing once the front is proven whole.
    """

    def __init__(self, instance: Instance, run: Run, memory_limit: float) -> None:
        work = min(_WORK_PER_JOB * instance.job_count, _MOST_WORK) if run.time_limit is None else math.inf
        if run.evaluation_limit is not None:
            work = WORK_OF_A_MOVE * run.evaluation_limit
        self._instance, self._run, self.budget = instance, run, Budget.of(run, memory_limit, work)
        self._findings = Findings.of(instance, self.budget)
        self._findings.add(*run.start)
        self._guides: list[Guide] = []
        self._floors: list[Floor] = []

    def begin(self, evaluations: float = math.inf) -> None:
        """A first front, by a short anneal, and the bounds that are quick at any size."""
        self._anneal(_FIRST_ANNEAL_SHARE, min(evaluations, _first_effort(self._instance)))
        front = self._findings.front
        caps = [schedule.pair[0] for schedule in front[:: len(front) // _RATE_CAPS + 1]]
        with self._part(_RATES_SHARE, math.inf) as part, contextlib.suppress(Stopped):
            for floor in rate_floors(self._instance, part, front, caps):
                self._take(floor)
                part.report("bounding", ())

    def improve(self, share: float) -> None:
        """Close bounds from prices on the jobs, then search by those prices, then anneal for the rest of the share."""
        if self._is_over:
            return
        outer, self.budget = self.budget, self.budget.portion(share)
        if self._findings.front:
            engines.ready(self._run, self._instance, engines.prices)
            with self._part(_PRICES_SHARE) as part:
                self._guides = Pricing(self._instance, self._findings, self._take).guides(part)
        self._shorten(_HASTY_SHARE, _HASTY)
        recipe = _TUNED
        if self._guides:
            with self._part(_GUIDED_SHARE) as part:
                search_by_guides(self._instance, self._guides, self._findings, part)
            if part.stop_reason():
                recipe = _POLISH
            else:
                self._shorten(_SECOND_TRY_SHARE, _HASTY if self._findings.front[0].pair[1] else _RESTARTS)
        self._anneal(1.0, recipe=recipe)
        outer.work += self.budget.work
        self.budget = outer

    def prove(self, model: str, share: float = 1.0, work: float = math.inf) -> str:
        """Close the gaps, with that share of the time and at most that much work. Returns why it stopped."""
        if self._is_over:
            return self._run.stop_reason() or "finished"
        with self._part(share, work) as part:
            return run_sweep(getattr(models, MODELS[model])(self._instance), part, findings=self._findings).stopped

    def finish(self) -> str:
        """Anneal with whatever is left of the run's limits, and return which of them ended it."""
        if self._run.evaluation_limit is not None:
            self.budget.work_limit = math.inf
        self._anneal(1.0)
        return self._run.stop_reason() or "evaluations"

    def outcome(self, stopped: str) -> Outcome:
        outcome = self._findings.outcome(self._instance, stopped)
        bounds = outcome.bounds and with_certificates(outcome.bounds, self._instance, self._floors)
        return dataclasses.replace(outcome, bounds=bounds)

    @property
    def _is_over(self) -> bool:
        return self._findings.is_complete or self._run.log.interrupt.is_set() or not self._run.seconds_left

    def _shorten(self, share: float, recipe: Recipe) -> None:
        """Anneal for the makespan, unless the least is proven."""
        if self._findings.front and self._findings.front[0].pair[0] > self._findings.least_makespan:
            self._anneal(share, recipe=recipe)

    def _anneal(self, share: float, evaluations: float = math.inf, recipe: Recipe = _TUNED) -> None:
        """By the guides, if there are any. With no evaluations it still tries for one greedy schedule."""
        if self._findings.is_complete or (self._is_over and self._findings.front):
            return
        part = self.budget.portion(share)
        moves = int(min(evaluations, part.work_limit / WORK_OF_A_MOVE, self._run.evaluations_left))
        stage = self._run.stage(seconds=part.time_limit, evaluations=moves, start=self._findings.front)
        detours = min(self._guides, key=lambda guide: (not guide.tardy, guide.cap)).detours if self._guides else None
        self._findings.add(*improve(self._instance, stage, recipe, detours))
        self.budget.work += WORK_OF_A_MOVE * stage.evaluations

    def _take(self, floor: Floor) -> None:
        self._floors.append(floor)
        self._findings.raise_floor(floor.cap, floor.tardiness)

    @contextlib.contextmanager
    def _part(self, share: float, work: float | None = None) -> Iterator[Budget]:
        """A share of the budget. Given `work`, the part has that much, and it is not counted against the rest."""
        part = self.budget.portion(share)
        part.work_limit = part.work_limit if work is None else work
        yield part
        # Searches that are under way when the work runs out overshoot it, which later stages should not pay for.
        self.budget.work += min(part.work, part.work_limit) if work is None else 0


def first_schedules(instance: Instance, run: Run) -> list[Schedule]:
    """For a sweep of the user's own to start from."""
    engines.ready(run, instance, engines.annealer)
    stage = run.stage(seconds=_FIRST_ANNEAL_SHARE * run.seconds_left, evaluations=_first_effort(instance))
    return improve(instance, stage, _TUNED)


def _first_effort(instance: Instance) -> int:
    """In evaluations. A proof gains from good schedules as far as it is hard, which grows quickly with the jobs."""
    return min(10 * instance.job_count**4, 200_000_000)
