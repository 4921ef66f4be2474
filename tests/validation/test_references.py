import dataclasses
import runpy
from pathlib import Path

import pytest

import upmsp
from upmsp import Bounds, Point, Result
from upmsp.instances.certificate import Certificate
from upmsp.validation import check, oracle
from upmsp.validation.references import FOLDER

ROOT = Path(__file__).parents[2]
MERGING = runpy.run_path(ROOT / "benchmarks" / "merging.py")
# Every order of these two jobs, with or without an idle window, is one of the points below.
TWO_JOBS = upmsp.Instance([[2, 2]], [[[0, 0, 0], [0, 0, 0], [0, 1, 0]]], [9, 2], [10], [0])
SHORT, PUNCTUAL, POOR = (upmsp.Schedule(TWO_JOBS, [each]) for each in ([[1, 2]], [[2, 1]], [[1], [2]]))


def test_each_of_the_papers_instances_has_a_front_that_holds_above_its_bounds():
    for instance in upmsp.suite():
        result = upmsp.reference(instance)
        # Certificates take too long here. benchmarks/references.py checks them before it stores them.
        assert check(instance, dataclasses.replace(result, bounds=None)) == []
        assert result.bounds.makespan <= result.front[0].makespan
        assert all(result.bounds.tardiness_within(point.makespan) <= point.tardiness for point in result.front)
        assert bool(result.bounds.certified) == bool(result.bounds.certificates)
        assert result.complete or instance.job_count > 50


def test_the_fronts_take_under_two_megabytes():
    sizes = [path.stat().st_size for path in FOLDER.glob("*.gz")]
    assert len(sizes) == 66
    assert sum(sizes) < 2_000_000


def test_an_instance_is_found_by_its_times_alone():
    instance = upmsp.generate(10, 2).replace(name="mine", job_names=list("abcdefghij"))
    result = upmsp.reference(instance)
    assert result.instance is instance
    assert list(map(tuple, result.objectives)) == oracle(instance).true
    assert upmsp.reference(upmsp.generate(10, 2, seed=2)) is None
    assert upmsp.reference(instance.replace(weight=[2] * 10)) is None
    with pytest.raises(upmsp.InputError, match="needs an Instance"):
        upmsp.reference("10x2.json")


def test_no_solver_reads_them():
    solvers = [ROOT / "toolkit" / "solving.py", *(ROOT / "toolkit" / "algorithms").glob("*.py")]
    assert [path.name for path in solvers if "references" in path.read_text("utf-8")] == []


def found(*schedules, proven=False, **more):
    return Result(TWO_JOBS, tuple(Point(each, proven) for each in schedules), "one", **more)


@pytest.mark.parametrize(
    ("bounds", "proven", "complete"),
    [
        (None, [False, False], False),
        (Bounds(4, 0, ((4, 1),)), [False, True], False),
        (Bounds(4, 0, ((4, 2),)), [True, True], True),
    ],
)
def test_one_results_bounds_prove_anothers_schedules(bounds, proven, complete):
    best = MERGING["merged"]([found(POOR, bounds=bounds), found(SHORT), found(PUNCTUAL)])
    assert best.objectives.tolist() == [[4, 2], [5, 0]]
    assert ([point.proven for point in best.front], best.complete) == (proven, complete)


@pytest.mark.parametrize(
    "wrong",
    [
        found(POOR, proven=True),
        found(SHORT, complete=True),
        found(POOR, bounds=Bounds(5, 0)),
        found(POOR, bounds=Bounds(4, 0, ((5, 1),))),
    ],
)
def test_a_proof_that_a_schedule_beats_is_not_merged(wrong):
    with pytest.raises(MERGING["ContradictionError"]):
        MERGING["merged"]([wrong, found(SHORT, PUNCTUAL)])


def test_the_highest_certified_bound_whose_prices_fit_is_kept(monkeypatch):
    def certified(makespan, prices):
        certificates = (Certificate(makespan - 1, 0, prices),) if prices else ()
        return found(SHORT, bounds=Bounds(4, 0, (), Bounds(makespan, 0), certificates))

    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    keep = runpy.run_path(ROOT / "benchmarks" / "references.py")["with_certificates"]
    low, fitting, bulky, bare = certified(1, [1]), certified(2, [2]), certified(3, list(range(999))), certified(4, [])
    assert keep(found(SHORT, bounds=Bounds(4, 0)), [low, fitting, bulky, bare]).bounds == fitting.bounds
    assert keep(found(SHORT, bounds=Bounds(4, 0)), [bulky]).bounds.certified is None
