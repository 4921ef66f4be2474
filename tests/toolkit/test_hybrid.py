"""`auto` past the reach of proofs: bounds that the checker confirms, a guided search, and the same answer each time."""

import threading

import numpy as np
import pytest

import upmsp
from support import odd_instance, pairs, plant_instance
from upmsp.heuristics.annealing.mending import mended
from upmsp.heuristics.annealing.planner import Recipe
from upmsp.heuristics.annealing.search import improve
from upmsp.hybrid.campaign import _HASTY, Campaign
from upmsp.instances.certificate import Certificate
from upmsp.instances.schedule import from_places
from upmsp.models.budget import Budget
from upmsp.models.certified import Floor, with_certificates
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.lanes import in_lanes
from upmsp.models.prices.agreement import agreements, random_temper
from upmsp.models.prices.ascent import Ascent
from upmsp.models.prices.graph import Network
from upmsp.models.prices.guide import guide_from
from upmsp.runtime.run import Run
from upmsp.solving import result_of
from upmsp.validation import check
from upmsp.validation.fronts import fronts_in_ticks

LARGE = upmsp.generate(70, 9)


@pytest.fixture(scope="module")
def solved():
    return upmsp.solve(LARGE, evaluations=30_000_000, workers=2)


def test_a_large_front_has_close_bounds_that_the_checker_confirms(solved):
    bounds = solved.bounds
    assert check(LARGE, solved) == []
    shortest, least_late = solved.front[0].makespan, solved.front[-1].tardiness
    assert 0.85 * shortest < bounds.certified.makespan <= bounds.makespan < shortest
    assert 0.6 * least_late < bounds.certified.tardiness <= bounds.tardiness < least_late
    assert bounds.certified.under_cap


def test_the_cores_do_not_sway_the_answer(solved):
    alone = upmsp.solve(LARGE, evaluations=30_000_000, workers=1)
    assert (alone.front, alone.bounds, alone.stopped) == (solved.front, solved.bounds, "evaluations")


@pytest.mark.parametrize("seed", range(24))
def test_without_a_proof_every_claim_still_holds(seed):
    instance = (plant_instance if seed % 3 else odd_instance)(seed, max_jobs=7, min_jobs=5)
    true, run = fronts_in_ticks(instance)[0], Run(evaluation_limit=2_000_000)
    campaign = Campaign(instance, run, 3000)
    campaign.begin()
    campaign.improve(0.9)
    outcome = campaign.outcome("evaluations")
    assert bool(outcome.schedules) == bool(true)
    if true:
        assert check(instance, result_of(instance, "auto", run, outcome, {})) == []
        assert outcome.proven <= set(true)
        assert not outcome.complete or [schedule.pair for schedule in outcome.schedules] == true
        for makespan, tardiness in true:
            assert outcome.bounds.makespan <= instance.time(makespan)
            assert outcome.bounds.tardiness_within(instance.time(makespan)) <= instance.lateness(tardiness)


def test_past_the_size_for_prices_there_are_still_certified_bounds():
    result = upmsp.solve(upmsp.generate(1030, 2), evaluations=1000)
    assert result.bounds.certified.makespan > result.instance.processing.min(axis=0).sum() / 2


def test_exact_does_not_start_from_nica(monkeypatch):
    monkeypatch.setattr("upmsp.nica.algorithm.search", None)
    assert pairs(upmsp.solve(upmsp.generate(14, 3), "exact"))


def test_mending_makes_schedules_of_a_draft_that_overruns():
    instance = upmsp.generate(12, 2)
    draft = [(job, 0, 0) for job in range(1, 13)]
    shortest = upmsp.solve(instance).front[0].makespan
    assert min(each.makespan for each in mended(instance, draft, shortest, 300_000, Run(), Recipe())) < 1.2 * shortest


def test_only_the_floors_that_say_something_keep_their_certificates():
    def floor(cap, tardiness):
        return Floor(cap, tardiness, Certificate(None if cap == IMPOSSIBLE else cap, 1, [tardiness % 100]))

    floors = [
        floor(9, IMPOSSIBLE),
        floor(IMPOSSIBLE, 5),
        floor(30, 4),
        floor(20, 8),
        floor(20, 7),
        floor(8, IMPOSSIBLE),
    ]
    bounds = with_certificates(upmsp.Bounds(12, 6), upmsp.Instance([[1]]), floors)
    assert (bounds.makespan, bounds.certified) == (12, upmsp.Bounds(10, 5, ((20, 8),)))
    assert [certificate.cap for certificate in bounds.certificates] == [9, 20, None]


def test_lanes_hand_in_by_turn_and_keep_what_was_found_before_a_limit():
    second_is_done = threading.Event()

    def first(budget):
        second_is_done.wait()
        yield "early"
        budget.check(11)
        yield "too late"

    def second(budget):
        budget.check(3)
        yield "second"
        second_is_done.set()

    budget = Budget(workers=2, work_limit=20)
    assert list(in_lanes([first, second], budget, "testing", 0.5)) == [["early"], ["second"]]
    assert budget.work == 14


AWKWARD = {
    "a job of no length beside long closing setups": upmsp.Instance(
        [[3, 3, 0]], [[[0, 0, 0, 0], [5, 0, 0, 0], [5, 0, 0, 0], [0, 0, 0, 0]]], [1, 1, 1], [7], [1]
    ),
    "no weights": upmsp.Instance([[2, 3, 4], [3, 2, 4]], due=[1, 1, 1], weight=[0, 0, 0]),
    "one dear job": upmsp.Instance([[20_000] + [1] * 9] * 2, due=[1] * 10, weight=[1000] + [1] * 9),
    "all alike": upmsp.Instance([[5] * 12] * 3, due=[5] * 12),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_the_windows_agree_only_on_schedules(name):
    instance, rng = AWKWARD[name], np.random.default_rng(1)
    cap = upmsp.solve(instance).front[-1].schedule.pair[0] + 9
    network = Network(instance.ticks, 1 + cap // 500)
    makespan, drafts = Ascent(network, cap, tardy=False), []
    for tardiness in (None, Ascent(network, cap, tardy=True)):
        guide = guide_from(makespan, tardiness, cap, Budget())
        drafts += agreements(instance, guide, cap, random_temper(rng), rng, Budget())
    assert {len(draft.places) for draft in drafts} == {instance.job_count}
    assert all(from_places(instance, draft.places).pair[0] <= draft.cap for draft in drafts if not draft.faults)


def test_a_limit_on_evaluations_ends_a_large_solve_that_has_time_to_spare():
    result = upmsp.solve(upmsp.generate(100, 20), time_limit=3600, evaluations=1000)
    assert (result.stopped, result.evaluations) == ("evaluations", 1000)


def test_haste_shortens_a_schedule_that_late_jobs_hold_long():
    instance = upmsp.generate(150, 10, max_setup=9)
    usual, hasty = (
        improve(instance, Run(evaluation_limit=12_000_000), recipe)[0].makespan for recipe in (Recipe(), _HASTY)
    )
    assert hasty < 0.97 * usual
