"""Whatever stops a proof, what the result claims is true."""

import os
import random
import signal
import threading

import pyomo.environ as pyo
import pytest

import upmsp
from support import pairs
from upmsp.algorithms import auto
from upmsp.models import PatternModel, highs
from upmsp.models.budget import Budget
from upmsp.runtime.run import Log


def test_an_instance_with_no_schedule_is_proven_so():
    # Jobs 2 and 3 each fit only just after job 1.
    setup = [[[0, 0, 9, 9], [0, 0, 0, 0], [0, 9, 0, 9], [0, 9, 9, 0]]]
    with pytest.raises(upmsp.NoScheduleError, match="no schedule exists"):
        upmsp.solve(upmsp.Instance([[1, 1, 1]], setup, window=[5], maintenance=[1]), "exact")


@pytest.mark.parametrize("jobs", [120, 300])
def test_an_instance_too_large_to_prove_comes_back_with_bounds(jobs):
    result = upmsp.solve(upmsp.generate(jobs, 10), "exact", time_limit=0.5, workers=1)
    assert (result.complete, result.stopped) == (False, "time limit")
    assert 0 < result.bounds.makespan < result.front[0].makespan
    assert result.bounds.tardiness < result.front[-1].tardiness


def test_the_memory_limit_stops_a_proof(monkeypatch):
    monkeypatch.setattr(Budget, "bytes_left", -1)
    result = upmsp.solve(upmsp.generate(20, 3), "exact", evaluations=1000, memory_limit=1)
    assert (result.complete, result.stopped) == (False, "memory limit")


def test_ctrl_c_during_a_proof_returns_the_front_so_far(monkeypatch):
    report = Budget.report

    def interrupted(self, stage, front):
        report(self, stage, front)
        if self.work:
            os.kill(os.getpid(), signal.SIGINT)

    monkeypatch.setattr(Budget, "report", interrupted)
    result = upmsp.solve(upmsp.generate(30, 2), "exact", evaluations=10_000)
    assert (result.complete, result.stopped) == (False, "interrupted")


@pytest.mark.parametrize("large", [0, 10**9], ids=["in a process", "in a thread"])
@pytest.mark.slow
def test_an_interrupted_highs_keeps_its_incumbent(monkeypatch, large):
    monkeypatch.setattr(highs.milp, "_LARGE", large)
    # A market-split problem is easy to find solutions of and very hard to finish.
    draw, model = random.Random(1), pyo.ConcreteModel()
    model.x, model.miss = pyo.Var(range(50), domain=pyo.Binary, initialize=0), pyo.Var(range(6), bounds=(0, None))
    model.split = pyo.ConstraintList()
    for miss in model.miss.values():
        model.split.add(sum(draw.randrange(100) * x for x in model.x.values()) + miss == 1200)
        miss.value = 1200
    model.missed = pyo.Objective(expr=sum(model.miss.values()))
    log = Log()
    threading.Timer(3 if large == 0 else 0.5, log.interrupt.set).start()
    solution = highs.solve(model, Budget(log=log), warm_start=True)
    assert solution.stopped == "interrupted"
    assert solution.bound < solution.objective == pytest.approx(pyo.value(model.missed))


def test_the_evaluation_limit_does_not_stop_the_proof():
    assert upmsp.solve(upmsp.generate(10, 2), "exact", evaluations=1).complete


@pytest.mark.parametrize("parameters", [{"model": "patern"}, {"model": ["pattern"]}, {"memory_limit": 0}])
def test_a_bad_parameter_is_refused(parameters):
    with pytest.raises(upmsp.InputError, match=next(iter(parameters))):
        upmsp.solve(upmsp.paper_example(), "exact", **parameters)


def test_sweep_gives_a_result_each_time():
    model = PatternModel(upmsp.paper_example())
    assert pairs(upmsp.sweep(model)) == pairs(upmsp.sweep(model, time_limit=600)) == [(114, 82), (118, 32)]


def test_auto_proves_past_twelve_jobs_where_that_is_cheap():
    assert upmsp.solve(upmsp.generate(16, 3)).complete


def test_auto_gives_a_proof_up_reproducibly_and_spends_the_rest_on_the_heuristic(monkeypatch):
    monkeypatch.setattr(auto, "_PROOF_WORK", 1e7)
    first, second = (upmsp.solve(upmsp.generate(14, 2), evaluations=500_000) for _ in range(2))
    assert (first.complete, first.stopped, first.evaluations) == (False, "evaluations", 500_000)
    assert (first.front, first.bounds) == (second.front, second.bounds)


def test_auto_never_gives_up_at_twelve_jobs(monkeypatch):
    monkeypatch.setattr(auto, "_PROOF_WORK", 0)
    assert upmsp.solve(upmsp.generate(12, 3)).complete
