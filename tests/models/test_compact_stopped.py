"""Stopped at any moment, in Python or inside HiGHS, the compact model claims only what is true. Nothing is timed."""

import itertools
import math
import random
from dataclasses import dataclass

import pyomo.environ as pyo
import pytest

import upmsp
from support import plant_instance
from upmsp.models import CompactModel, highs
from upmsp.models.budget import Budget
from upmsp.models.epsilon import run_sweep
from upmsp.models.highs import worker
from upmsp.validation import oracle

PLAIN = upmsp.generate(5, 2, seed=2)
PLANT = plant_instance(16, max_jobs=4, min_jobs=4)
MOMENTS_OF_EACH_KIND = 3


@dataclass
class Fuse(Budget):
    """Interrupts the sweep at one of the moments when it, or HiGHS, asks whether to go on."""

    at: int = -1

    def __post_init__(self):
        super().__post_init__()
        self.moments = []

    def burn(self, kind):
        if len(self.moments) == self.at:
            self.log.interrupt.set()
        self.moments.append(kind)
        return self.log.interrupt.is_set()

    def check(self, work=0.0):
        self.burn("python")
        super().check(work)


def with_inspectors(instance):
    """Binaries that a warm start leaves unset. They can always be met, so the front stays the oracle's."""
    compact, jobs = CompactModel(instance), range(1, instance.job_count + 1)
    model = compact.model
    model.inspects, model.shared = pyo.Var(range(3), jobs, domain=pyo.Binary), pyo.ConstraintList()
    for job in jobs:
        model.shared.add(sum(model.inspects[inspector, job] for inspector in range(3)) == 1)
    loads = [sum((job**2 % 7 + 1) * model.inspects[inspector, job] for job in jobs) for inspector in range(3)]
    for load, other in itertools.permutations(loads, 2):
        model.shared.add(load - other <= 3)
    return compact


def poor_schedules(instance):
    draw, jobs = random.Random(1), range(1, instance.job_count + 1)
    while True:
        machines = [draw.randint(1, instance.machine_count) for _ in jobs]
        layout = [[[job] for job in jobs if machines[job - 1] == i + 1] for i in range(instance.machine_count)]
        try:
            return [upmsp.Schedule(instance, layout)]
        except upmsp.InputError:
            continue


@pytest.mark.parametrize("build", [CompactModel, with_inspectors])
@pytest.mark.parametrize("instance", [PLAIN, PLANT], ids=["plain", "plant"])
def test_a_sweep_stopped_at_any_moment_claims_only_what_is_true(monkeypatch, build, instance):
    model, known, true, search = build(instance), poor_schedules(instance), oracle(instance).true, worker.search

    def swept(fuse):
        def fused(problem, tell, must_halt):
            search(problem, tell, must_halt if fuse.log.interrupt.is_set() else lambda: fuse.burn("highs"))

        monkeypatch.setattr(worker, "search", fused)
        return run_sweep(model, fuse, known)

    whole = Fuse()
    assert swept(whole).complete
    draw, marks = random.Random(1), set()
    for kind in ("python", "highs"):
        moments = [moment for moment, place in enumerate(whole.moments) if place == kind]
        for moment in draw.sample(moments, MOMENTS_OF_EACH_KIND):
            outcome = swept(Fuse(at=moment))
            front, bounds = [schedule.pair for schedule in outcome.schedules], outcome.bounds
            assert outcome.proven <= set(true)
            assert front == true if outcome.complete else outcome.stopped == "interrupted"
            assert bounds.makespan <= true[0][0]
            assert all(late >= bounds.tardiness_within(span) for span, late in true)
            marks.add((len(outcome.proven), bounds.tardiness))
    assert len(marks) > 1


def test_every_bound_that_highs_tells_of_holds_for_the_whole_problem(monkeypatch):
    """A process that is ended leaves whatever it has told so far, so this covers every moment."""
    search, told = worker.search, []

    def listening(problem, tell, must_halt):
        told.append(bounds := [])
        search(problem, lambda news: (bounds.append(news.get("bound", -math.inf)), tell(news)), must_halt)

    monkeypatch.setattr(worker, "search", listening)
    assert run_sweep(with_inspectors(PLAIN), Budget(), poor_schedules(PLAIN)).complete
    assert any(-math.inf < bound < bounds[-1] for bounds in told for bound in bounds)
    assert all(max(bounds) <= bounds[-1] + 1e-6 for bounds in told)


def test_an_unfinished_search_with_sub_mips_gives_no_bound():
    model = with_inspectors(PLAIN).model
    solution = highs.solve(model, Budget(), options={"mip_max_improving_sols": 1})
    assert (solution.stopped, solution.bound) == ("node limit", -math.inf)
