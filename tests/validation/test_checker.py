import json
import random

import numpy as np
import pytest

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, KINDS, odd_instance, outside_pair, plant_instance
from upmsp.cli import run
from upmsp.validation import check
from upmsp.validation.checker import retime

EXAMPLE = upmsp.paper_example()
GOOD = {"makespan": 114, "tardiness": 83, "machines": [[[1, 6, 3]], [[2, 5], [4]]]}


def document(*points, **keys):
    return {"format": "upmsp-result", "version": 1, "front": list(points)} | keys


def rules(instance, machines, makespan=0, tardiness=0):
    point = {"makespan": makespan, "tardiness": tardiness, "machines": machines}
    return [violation.rule for violation in check(instance, document(point))]


def test_the_papers_schedule_is_confirmed():
    assert check(EXAMPLE, document(GOOD)) == []


def test_a_result_object_is_checked_too():
    point = upmsp.Point(upmsp.Schedule(EXAMPLE, GOOD["machines"]))
    assert [violation.rule for violation in check(EXAMPLE, upmsp.Result(EXAMPLE, (point, point), "any"))] == [
        "non-dominance"
    ]


@pytest.mark.parametrize(
    ("instance", "machines", "rule"),
    [
        (EXAMPLE, [[[1, 6, 3, 2, 5, 4]]], "known machines"),
        (EXAMPLE, [[[1, 6, 3], [0]], [[2, 5], [4]]], "known jobs"),
        (EXAMPLE, [[[1, 6, 3], [7]], [[2, 5], [4]]], "known jobs"),
        (EXAMPLE, [[[1, 6, 3]], [[2, 5]]], "each job once"),
        (EXAMPLE, [[[1, 6, 3], [4]], [[2, 5], [4]]], "each job once"),
        (EXAMPLE, [[[1, 6, 3]], [[2, 5, 4]]], "window length"),
        (FITS_ONLY_BETWEEN, [[[1, 2], [3]]], "closing setup"),
        (upmsp.Instance([[1, None], [1, 1]]), [[[1, 2]], []], "eligibility"),
        (upmsp.Instance([[1, 1]]), [[[1], [2]]], "no maintenance"),
        (upmsp.Instance([[1, 1]], downtime=[[[4, 5]]]), [[[1], [], [2]]], "known windows"),
        (upmsp.Instance([[1, 1]], downtime=[[[4, 5]]], release=[0, 4]), [[[1, 2]]], "window length"),
        (upmsp.Instance([[1, 1]], deadline=[1, 1]), [[[1, 2]]], "deadline"),
        (upmsp.Instance([[1]], initial_setup=[[None]]), [[[1]]], "banned changeover"),
        (upmsp.Instance([[1]], [[[0, 0], [None, 0]]], downtime=[[[10**12, 10**12]]]), [[[1]]], "banned changeover"),
    ],
)
def test_the_broken_rule_is_named(instance, machines, rule):
    assert rules(instance, machines) == [rule]


def test_wrong_objectives_are_named():
    assert rules(EXAMPLE, GOOD["machines"], 113, 83) == ["stated makespan"]
    assert rules(EXAMPLE, GOOD["machines"], 114, 83.001) == ["stated tardiness"]


def test_a_dominated_point_is_named_wherever_it_stands():
    worse = {"makespan": 36, "tardiness": 0, "machines": [[[1], [], [2, 3]]]}
    better = {"makespan": 21, "tardiness": 0, "machines": [[[1], [2, 3]]]}
    assert check(CLOSING_EARLY_PAYS, document(worse, better)) == [(1, "non-dominance", "point 2 dominates it")]


def test_decimals_fit_exactly_and_rounding_in_a_stated_value_is_forgiven():
    instance = upmsp.Instance([[0.1, 0.2]], window=[0.3], maintenance=[1])
    assert rules(instance, [[[1, 2]]], 0.1 + 0.2) == []
    assert rules(instance.replace(window=[0.299]), [[[1, 2]]], 0.3) == ["window length"]


def random_layouts():
    """Instances, layouts, and Schedule's pair or None."""
    draw = random.Random(1)
    for instance in [*map(odd_instance, range(2 * len(KINDS))), *(plant_instance(seed, 4) for seed in range(120))]:
        for _ in range(20):
            layout = [[[] for _ in range(draw.choice([1, 4, 9]))] for _ in range(instance.machine_count)]
            for job in draw.sample(range(1, instance.job_count + 1), instance.job_count):
                draw.choice(draw.choice(layout)).append(job)
            try:
                schedule = upmsp.Schedule(instance, layout)
                yield instance, schedule.machines, schedule.pair
            except upmsp.InputError:
                yield instance, layout, None


@pytest.mark.parametrize("judge", [lambda *both: retime(*both)[0], outside_pair], ids=["checker", "outside"])
def test_schedule_agrees_with_others_on_random_layouts(judge):
    valid = 0
    for instance, layout, pair in random_layouts():
        assert judge(instance, layout) == pair, (instance.name, layout)
        valid += pair is not None
    assert valid > 400


def test_a_weighted_tardiness_is_held_to_its_millionths():
    instance = upmsp.Instance([[0.001]], due=[0], weight=[0.002])
    assert rules(instance, [[[1]]], 0.001, 0.000002) == []
    assert rules(instance, [[[1]]], 0.001, 0.000001) == ["stated tardiness"]


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (json.dumps(document(GOOD)), 0, "Confirmed"),
        (json.dumps(document(GOOD | {"makespan": 10**400})), 1, 'point 1 breaks the rule "stated makespan"'),
        (json.dumps(document(GOOD | {"makespan": float("nan")})), 2, "NaN is not valid JSON"),
        (json.dumps(document(GOOD | {"makespan": "114"})), 2, '"makespan" must be a number'),
        (json.dumps(document(GOOD | {"machines": [[1, 6, 3], []]})), 2, "machines[0][0] must be a list of jobs"),
        (json.dumps(document(GOOD | {"machines": [[[True]], []]})), 2, "must be a job number"),
        (json.dumps(document({"makespan": 1})), 2, 'point 1 has no "tardiness"'),
        (json.dumps(document(3)), 2, "point 1 must be an object"),
        (json.dumps(document()), 2, "at least one point"),
        (json.dumps(document(GOOD, instance_hash="00")), 2, "another instance"),
        ("{", 2, "not valid JSON"),
    ],
)
def test_the_command_tells_a_broken_rule_from_a_bad_file(tmp_path, capsys, text, code, message):
    upmsp.write(EXAMPLE, tmp_path / "instance.json")
    (tmp_path / "result.json").write_text(text)
    assert run(["check", str(tmp_path / "instance.json"), str(tmp_path / "result.json")]) == code
    printed = capsys.readouterr()
    assert message in (printed.err if code == 2 else printed.out)


def test_a_document_may_hold_numpys_numbers():
    point = {
        "makespan": np.int64(114),
        "tardiness": np.float32(82),
        "machines": [np.array([[1.0, 6, 3]]), [[2, 5], [4]]],
    }
    (violation,) = check(upmsp.paper_example(), {"format": "upmsp-result", "version": 1, "front": [point]})
    assert violation.detail == "it is given as 82.0, but the schedule's is 83"
