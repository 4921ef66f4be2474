"""Studies as users describe them: built in, in TOML, and with their own functions."""

import contextlib
import csv
import dataclasses
import functools
import json
import pickle
from pathlib import Path

import cloudpickle
import numpy as np
import pytest

import upmsp
from upmsp.cli import run
from upmsp.experiments.custom import from_file, from_settings
from upmsp.experiments.design import Entrant, Task
from upmsp.experiments.folder import claimed
from upmsp.experiments.own_function import run_function
from upmsp.experiments.worker import perform
from upmsp.runtime.counting import count_evaluations

EXAMPLE = upmsp.paper_example()
BEST = upmsp.Schedule(EXAMPLE, [[[3, 6]], [[1, 5, 2], [4]]])
GOOD = 'instances = "plant.json"\nalgorithms = ["nica"]\n'


@pytest.fixture
def toml(tmp_path):
    upmsp.write(upmsp.generate(4, 2), tmp_path / "plant.json")
    return tmp_path / "study.toml"


@pytest.mark.slow
def test_the_quick_paper_study_writes_every_output(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("upmsp.experiments.charts._MOST_PANELS", 1)
    assert run(["study", "paper", "--quick", "--out", str(tmp_path), "--workers", "1"]) == 0
    printed = capsys.readouterr()
    assert "nica beats mohs" in printed.out
    assert " left" in printed.err
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text("utf-8").splitlines()))
    assert len(rows) == 2 * (6 * 7 + 27)
    assert {row["reference"] for row in rows} == {"proven"}  # The larger four have shipped proofs.
    assert (tmp_path / "summary.html").read_text("utf-8").count("data:image/png") == 10
    assert [len(list(tmp_path.glob(pattern))) for pattern in ("*.png", "*.pdf", "*-convergence.*")] == [10, 10, 6]
    assert len(json.loads(next(tmp_path.glob("runs/instance6-algorithm1-*")).read_text())["history"]) > 1
    assert "reconstructions" in (tmp_path / "summary.html").read_text("utf-8")
    assert r"2 & 100000 & 100 & 0.1 & 0.4 & 0.1 \\" in (tmp_path / "tables.tex").read_text("utf-8")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("instances = [", "not valid TOML"),
        ('algorithms = ["nica"]', "needs instances"),
        (GOOD + "seed = 3", "did you mean 'seeds'"),
        (GOOD + "seeds = 0", "seeds must be"),
        (GOOD + 'evaluations = "many"', "evaluations must be"),
        (GOOD.replace("plant", "missing"), "cannot read .*missing.json"),
        (GOOD.replace('"nica"', '"nica", "nica"'), "two algorithms are called 'nica'"),
        (GOOD.replace('"nica"', '"nika"'), "did you mean 'nica'"),
        (GOOD.replace('"nica"', '{algorithm = "nica", populaton = 5}'), "did you mean 'population'"),
        (GOOD.replace('"nica"', '"mine.py:search"'), "cannot load mine.py"),
        (GOOD.replace('"nica"', '"json:lods"'), "did you mean 'loads'"),
        (GOOD.replace('"nica"', '"os.path:basename"'), r"cannot be called with \(instance, seed=…\)"),
        (GOOD + "exact_time_limit = 0", "exact_time_limit must be"),
        (GOOD + "timeout = 0", "timeout must be"),
        (GOOD + 'reference = "papers"', "did you mean 'paper'"),
    ],
)
def test_a_bad_study_is_refused_before_its_folder_is_made(toml, text, message):
    toml.write_text(text)
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.study(toml, out=toml.parent / "out")
    assert not (toml.parent / "out").exists()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_file_reads_alike_however_it_was_saved(toml, encoding):
    toml.write_text(GOOD + 'name = "étude"\n', encoding=encoding, newline="\r\n")
    assert from_file(toml).name == "étude"


def test_a_users_file_may_have_dataclasses_and_import_its_neighbours(toml, monkeypatch, no_charts):
    monkeypatch.syspath_prepend(toml.parent / "restores the path afterwards")
    (toml.parent / "neighbour_of_mine.py").write_text("LAYOUT = [[[1], [2]], [[3], [4]]]\n")
    (toml.parent / "mine.py").write_text(
        "from __future__ import annotations\nimport dataclasses, neighbour_of_mine\n"
        "@dataclasses.dataclass\nclass Plan:\n    machines: list\n"
        "def search(instance, seed):\n    return [Plan(neighbour_of_mine.LAYOUT)]\n"
    )
    toml.write_text(GOOD.replace('"nica"', '"mine.py:search"') + "seeds = 1\nexact_up_to = 0")
    assert upmsp.study(toml, out=toml.parent / "out", workers=1).failures == ()


def test_the_example_study_file_loads():
    design = from_file(Path(__file__).parents[2] / "examples" / "own_study.toml")
    assert [entrant.name for entrant in design.entrants] == ["nica", "nica, population 60", "random_search"]
    assert pickle.loads(cloudpickle.dumps(design.entrants[-1].algorithm))


def test_an_interrupted_run_is_not_stored_as_done():
    def interrupted(instance, *_, **__):
        return dataclasses.replace(upmsp.solve(instance, "nica", evaluations=10), stopped="interrupted")

    reply = perform(upmsp.paper_example(), cloudpickle.dumps((interrupted, Entrant("nica", "nica"))), 1)
    assert reply == ("", "interrupted")


def designed(**settings):
    return from_settings({"instances": EXAMPLE, "algorithms": "nica"} | settings, Path())


def reply_to(function):
    return perform(EXAMPLE, cloudpickle.dumps((None, Entrant("own", function))), 1)


def test_a_proof_has_a_time_limit_and_is_tried_again_only_with_a_longer_one(tmp_path):
    proof = Task(0, None, 1)
    assert designed().entrant(proof).options == {"time_limit": 60}
    stopped = upmsp.Result(EXAMPLE, (upmsp.Point(BEST),), "exact", stopped="time limit", parameters={"time_limit": 60})
    with claimed(tmp_path, designed()) as folder:
        stopped.save(folder.run_file(proof))
        assert folder.load(proof).complete is False
    with claimed(tmp_path, designed(exact_time_limit=61)) as folder:
        assert folder.load(proof) is None


@pytest.mark.parametrize(
    ("settings", "seconds"),
    [
        ({"algorithms": "nica", "time_limit": 10}, 80),
        ({"algorithms": "nica"}, np.inf),
        ({"time_limit": 10}, 25),
        ({}, 3600),
        ({"time_limit": 10, "timeout": 7}, 7),
    ],
)
def test_a_runs_timeout_follows_from_its_budget(settings, seconds):
    assert designed(**{"algorithms": lambda *_, **__: None} | settings).timeout_of(Task(0, 0, 1)) == seconds


def test_settings_may_come_from_numpy_and_a_budget_may_be_none():
    entry = {"algorithm": "nica", "population": np.int64(60), "evaluations": None}
    design = designed(algorithms=entry, seeds=np.arange(2), evaluations=9, time_limit=None)
    assert (design.seeds, design.entrants[0].options) == ([0, 1], {"population": 60})


def test_instances_of_one_name_get_labels_of_their_own():
    design = designed(instances=[EXAMPLE.replace(name=name) for name in "aba"])
    assert [design.label(k) for k in range(3)] == ["a (instance 1)", "b", "a (instance 3)"]


def test_a_partial_function_goes_by_its_own_name():
    def search(instance, seed, depth): ...

    assert designed(algorithms=functools.partial(search, depth=2)).entrants[0].name == "search"


def test_a_file_of_functions_that_starts_the_study_is_told_to_guard_it(toml):
    (toml.parent / "mine.py").write_text(f"import upmsp\nupmsp.study({str(toml)!r}, out='never')\n")
    toml.write_text(GOOD.replace('"nica"', '"mine.py:search"'))
    with pytest.raises(upmsp.InputError, match=r"starts a study when it is loaded.*line 2"):
        from_file(toml)


def changing_one_list(instance, seed):
    layout = [[[3, 6]], [[1, 5, 2], [4]]]
    yield layout
    layout[1].insert(0, [])
    yield layout


@pytest.mark.parametrize("function", [changing_one_list, lambda *_, seed: [upmsp.Point(BEST, proven=True)]])
def test_schedules_count_as_they_were_when_yielded_and_never_as_proven(function):
    (point,) = json.loads(reply_to(function).text)["front"]
    assert (point["makespan"], point["tardiness"], point["proven"]) == (114, 82, False)


def test_a_returned_result_keeps_its_count_of_evaluations():
    reply = reply_to(lambda instance, seed: upmsp.Result(instance, (upmsp.Point(BEST),), "own", evaluations=7))
    assert json.loads(reply.text)["evaluations"] == 7


def test_a_failure_is_one_line_that_names_the_place_in_the_users_code():
    def faulty(instance, seed):
        raise ValueError("first\nsecond")

    assert reply_to(faulty).error == f"ValueError: first second (line {faulty.__code__.co_firstlineno + 1}, in faulty)"


def test_a_functions_evaluations_and_its_progress_are_recorded():
    def search(instance, seed):
        count_evaluations(5)
        yield [[[3, 6]], [[], [1, 5, 2], [4]]]
        count_evaluations(2)
        yield BEST
        count_evaluations(1)

    stored = json.loads(reply_to(search).text)
    assert stored["evaluations"] == 8
    assert [(each["evaluations"], each["front"][0][0]) for each in stored["history"]] == [(5, 204), (7, 114)]


def test_a_plants_rules_hold_in_a_study(tmp_path, performed):
    plant = upmsp.Instance([[2, 3]], due=[0, 0], release=[4, 0], weight=[0.5, 2], deadline=[None, 5], name="plant")

    def ordered(instance, seed):
        return [[[[1, 2] if seed == 1 else [2, 1]]]]

    done = upmsp.study(out=tmp_path, instances=plant, algorithms=ordered, seeds=2, exact_up_to=0)
    late, timely = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8").splitlines())
    assert len(done.failures) == 1
    assert "deadline" in late["error"]
    assert timely["front"] == "[[6, 9]]"
    assert json.loads(next(tmp_path.glob("runs/*")).read_text())["history"][0]["front"] == [[6, 9]]


def test_our_own_checks_are_outside_a_functions_seconds(monkeypatch):
    now = [0.0]

    def slow_check(*_):
        now[0] += 100
        return BEST

    def search(instance, seed):
        now[0] += 2
        return BEST

    monkeypatch.setattr("upmsp.runtime.clock.solving_clock", lambda _: contextlib.nullcontext(lambda: now[0]))
    monkeypatch.setattr("upmsp.experiments.own_function._schedule", slow_check)
    assert run_function(search, Entrant("own", search), EXAMPLE, 1).seconds == 2


def test_a_named_algorithm_gets_the_runs_seed_and_options_and_one_core():
    def solve(instance, algorithm, **options):
        return upmsp.Result(instance, (upmsp.Point(BEST),), algorithm, parameters=options)

    reply = perform(EXAMPLE, cloudpickle.dumps((solve, Entrant("small", "nica", {"population": 9}))), 7)
    assert json.loads(reply.text)["parameters"] == {"seed": 7, "workers": 1, "population": 9}


@pytest.mark.parametrize(
    ("settings", "proofs"), [({"exact_up_to": 6}, 1), ({"exact_up_to": 5}, 0), ({"reference": "paper"}, 0)]
)
def test_a_proof_is_made_only_where_it_is_asked_for(settings, proofs):
    assert sum(task.entrant is None for task in designed(**settings).tasks()) == proofs
