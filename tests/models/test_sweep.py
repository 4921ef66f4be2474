"""The sweep: what it claims at any moment is true, and the cores do not change it."""

import pytest

import upmsp
from support import plant_instance
from upmsp.models import PatternModel, formulation
from upmsp.models.budget import Budget
from upmsp.models.epsilon import IMPOSSIBLE, Findings, next_caps, run_sweep, search_cap
from upmsp.models.pattern import list_search, tree
from upmsp.validation.fronts import fronts_in_ticks

EXAMPLE = upmsp.paper_example()
INSTANCES = [upmsp.generate(9, 2, max_setup=9, seed=3), *(plant_instance(seed, 7, 7) for seed in (2, 5, 11, 54))]


def least_tardiness(true, cap):
    return min((tardiness for makespan, tardiness in true if makespan <= cap), default=IMPOSSIBLE)


@pytest.mark.parametrize("labels", [1, 10**5], ids=["pricing", "lists"])
def test_no_floor_is_ever_above_the_truth(monkeypatch, labels):
    """Wherever a search is stopped, its claims are floors that it has raised by then."""
    monkeypatch.setattr(tree, "_LISTING_LABELS", labels)
    monkeypatch.setattr(list_search, "_COVER_WORK", 0)
    raise_floor, claims = Findings.raise_floor, set()
    monkeypatch.setattr(Findings, "raise_floor", lambda self, *claim: claims.add(claim) or raise_floor(self, *claim))
    for instance in INSTANCES:
        claims.clear()
        run_sweep(PatternModel(instance), Budget())
        true = fronts_in_ticks(instance)[0]
        assert [(cap, floor) for cap, floor in claims if floor > least_tardiness(true, cap)] == [], instance


@pytest.mark.parametrize("share", [0, 1 / 8])
def test_floors_on_the_way_from_a_poor_schedule_stay_under_the_best(monkeypatch, share):
    """Sixteen short jobs leave a gap of a few ticks, which takes several targets and some branching."""
    for setting in [(list_search, "_COVER_WORK", 0), (list_search, "_MOST_CUTS", 0), (tree, "_FEW_PER_JOB", 0)]:
        monkeypatch.setattr(*setting)
    monkeypatch.setattr(tree, "_FIRST_SHARE", share)
    for seed in (6, 14, 27):
        base = upmsp.generate(16, 2, max_setup=9, seed=seed)
        instance = upmsp.Instance(
            base.processing // 10 + 1, base.setup // 3, base.due // 30, base.window // 20 + 12, [2, 2]
        )
        findings, floors = Findings.of(instance, Budget()), []
        findings.add(upmsp.Schedule(instance, [[[job] for job in range(1, 17)], []]))
        findings.raise_floor = lambda _, floor, floors=floors: floors.append(floor)
        findings.floors = {IMPOSSIBLE: 1}
        PatternModel(instance).settle(findings.horizon, findings)
        assert max(floors) == findings.front[-1].pair[1]


def test_a_sweep_cut_short_anywhere_claims_only_what_is_true():
    partly_proven = 0
    for instance in INSTANCES:
        true, whole = fronts_in_ticks(instance)[0], Budget()
        run_sweep(PatternModel(instance), whole)
        for sixths in range(6):
            outcome = run_sweep(PatternModel(instance), Budget(work_limit=whole.work * sixths / 6))
            assert outcome.stopped == ("finished" if outcome.complete else "gave up")
            assert outcome.proven == set(true) if outcome.complete else outcome.proven <= set(true)
            for makespan, tardiness in true:
                assert outcome.bounds.makespan <= instance.time(makespan)
                assert outcome.bounds.tardiness_within(instance.time(makespan)) <= instance.lateness(tardiness)
            partly_proven += 0 < len(outcome.proven) < len(true)
    assert partly_proven


def test_the_cores_change_nothing_under_a_limit_of_work(monkeypatch):
    monkeypatch.setattr(formulation, "_WORK_OF_A_TURN", 1e6)
    instance = upmsp.generate(10, 3, seed=2)
    budgets = [Budget(workers=workers, work_limit=1e8) for workers in (1, 2, 8)]
    first, *others = (run_sweep(PatternModel(instance), budget) for budget in budgets)
    assert (first.stopped, bool(first.schedules)) == ("gave up", True)
    assert others == [first, first]
    assert len({budget.work for budget in budgets}) == 1


@pytest.mark.parametrize("limit", [{"work_limit": 3e9}, {"time_limit": 600}])
def test_both_ends_get_work_while_neither_is_settled(limit):
    caps = []

    class Endless(PatternModel):
        def steps(self, cap, findings):
            while True:
                caps.append(cap)
                findings.budget.check(1e8)
                if len(caps) > 20:
                    findings.budget.log.interrupt.set()
                yield

    front = run_sweep(PatternModel(EXAMPLE), Budget()).schedules
    assert not run_sweep(Endless(EXAMPLE), Budget(**limit), front).complete
    assert min(caps.count(113), caps.count(max(caps))) > 4
    assert max(caps) >= 118


def test_a_sweep_carries_on_from_findings_and_keeps_the_log_current():
    budget = Budget()
    findings = Findings.of(EXAMPLE, budget)
    assert search_cap(PatternModel(EXAMPLE), 113, findings, budget) is None
    assert budget.log.bounds[0] == findings.least_makespan == 114
    assert run_sweep(PatternModel(EXAMPLE), budget, findings=findings).proven == {(114, 82), (118, 32)}
    assert budget.log.bounds == (114, 32)
    again = Budget(work_limit=0)
    assert (run_sweep(PatternModel(EXAMPLE), again, findings=findings).complete, again.work) == (True, 0)


def test_a_point_is_proven_only_with_both_of_its_floors():
    findings = Findings(Budget(), list(run_sweep(PatternModel(EXAMPLE), Budget()).schedules), horizon=200)
    marks = []
    for cap, floor in [(200, 31), (200, 32), (117, 33), (117, 82), (112, IMPOSSIBLE), (113, IMPOSSIBLE)]:
        findings.raise_floor(cap, floor)
        outcome = findings.outcome(EXAMPLE, "time limit")
        marks.append((len(outcome.proven), outcome.complete, outcome.bounds.makespan))
    assert marks == [(0, False, 0), (0, False, 0), (1, False, 0), (1, False, 0), (1, False, 113), (2, True, 114)]


def test_a_spare_lane_probes_below_the_best_makespan():
    findings = Findings(Budget(), list(run_sweep(PatternModel(EXAMPLE), Budget()).schedules), {99: IMPOSSIBLE}, 200)
    assert next_caps(findings, []) == [200, 113, 117, 106]
    assert next_caps(findings, [200, 113, 103]) == [117]
