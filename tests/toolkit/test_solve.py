"""What `solve` and the command line do with bad requests, faults and Ctrl-C."""

import json
import os
import signal
import subprocess
import sys

import pytest

import upmsp
from support import data, pairs
from upmsp.cli import run
from upmsp.runtime.run import Log, Run

EXAMPLE = upmsp.paper_example()


@pytest.fixture
def example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    upmsp.write(EXAMPLE, "example.json")
    return "example.json"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"algorithm": "nika"}, "did you mean 'nica'"),
        ({"algorithm": "nica", "populaton": 5}, "did you mean 'population'"),
        ({"algorithm": "nica", "population": 1}, "population must be"),
        ({"algorithm": "nica", "eda": "no"}, "true or false"),
        ({"algorithm": "nica", "model": "compact"}, "unknown nica parameter 'model'"),
        ({"algorithm": "nica", "start": []}, "takes no starting schedules"),
        ({"model": "compakt"}, "did you mean 'compact'"),
        ({"time_limit": 0}, "time_limit must be"),
        ({"time_limit": float("nan")}, "time_limit must be"),
        ({"evaluations": 2.5}, "evaluations must be"),
        ({"seed": -1}, "seed must be"),
        ({"workers": 0}, "workers must be"),
        ({"start": "old.json"}, "start must be"),
        ({"start": upmsp.Schedule(upmsp.Instance([[1]]), [[[1]]])}, "another instance"),
    ],
)
def test_a_bad_request_is_refused(arguments, message):
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.solve(EXAMPLE, **arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        ["solve", "missing.json"],
        ["solve", "example.json", "--speed"],
        ["solve", "example.json", "--seed", "x"],
        ["solve", "example.json", "--algorithm", "best"],
        ["solve", "example.json", "--set", "population"],
        ["solve", "example.json", "--set", "seed=3"],
        ["solve", "example.json", "--out", "nowhere/result.json"],
        ["generate", "--jobs", "5"],
        ["generate", "--jobs", "1000000000", "--machines", "2"],
        ["generate", "--suite", "small"],
        ["schedule"],
    ],
    ids=" ".join,
)
def test_bad_usage_gets_one_line_and_exit_2(example, arguments, capsys):
    assert run(arguments) == 2
    printed = capsys.readouterr()
    assert (printed.out, printed.err.count("\n")) == ("", 1)
    assert printed.err.startswith("error: ")


def test_no_schedule_is_exit_1(example, capsys):
    upmsp.write(EXAMPLE.replace(window=[70, 25]), example)
    assert run(["solve", example]) == 1
    assert "job 2 fits nowhere" in capsys.readouterr().err


def test_the_default_proves_the_papers_example_and_says_so(example, capsys):
    assert run(["solve", example, "--out", "result.json"]) == 0
    assert "Proven: this is the whole Pareto front." in capsys.readouterr().out
    result = upmsp.read_result("result.json", EXAMPLE)
    assert (pairs(result), result.complete) == ([(114, 82), (118, 32)], True)


def test_a_results_file_holds_what_reproduces_it(tmp_path):
    instance = upmsp.generate(20, 3)
    upmsp.solve(instance, "nica", seed=4, evaluations=900, population=30).save(tmp_path / "result.json")
    stored = upmsp.read_result(tmp_path / "result.json", instance)
    assert upmsp.solve(instance, stored.algorithm, seed=stored.seed, **stored.parameters).front == stored.front


def test_nica_on_an_extended_vallada_file_passes_the_checker(example):
    source = data("public", "vallada", "I_200_20_S_1-99_1.txt")
    assert run(["generate", "--from", str(source), "--out", "large.npz"]) == 0
    assert run(["solve", "large.npz", "--algorithm", "nica", "--out", "result.json"]) == 0
    assert run(["check", "large.npz", "result.json"]) == 0


def test_a_stage_gets_no_more_time_than_is_left():
    now = [0.0]
    whole = Run(time_limit=10, log=Log(lambda: now[0]))
    now[0] = 8.0
    stage = whole.stage(seconds=5, evaluations=3)
    stage.count(3)
    assert (stage.seconds_left, stage.stop_reason(), whole.evaluations, whole.stop_reason()) == (
        2,
        "evaluations",
        3,
        None,
    )
    now[0] = 10.0
    assert whole.stop_reason() == "time limit"


def test_help_imports_no_heavy_library():
    program = "import sys, upmsp.cli; upmsp.cli.run(['--help']); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "numba", "pyomo", "matplotlib", "scipy", "openpyxl", "networkx", "jinja2"} & set(loaded)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize(
    ("options", "stage"),
    [
        (["--algorithm", "nica", "--evaluations", "1000000000000"], "front of"),
        (["--algorithm", "nica-plus", "--time-limit", "1000"], "nica-plus"),
        (["--algorithm", "exact", "--evaluations", "2000"], "proving"),
    ],
    ids=["nica", "nica-plus", "exact"],
)
def test_ctrl_c_prints_and_saves_the_front_so_far(example, options, stage):
    instance = upmsp.generate(50, 3)
    upmsp.write(instance, example)
    upmsp.solve(EXAMPLE)  # An interrupted compilation would have no front to save.
    with subprocess.Popen(
        [sys.executable, "-m", "upmsp", "solve", example, "--out", "result.json", *options],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    ) as process:
        try:
            assert any(stage in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            printed, _ = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 130
    assert "stopped: interrupted" in printed
    assert upmsp.read_result("result.json", instance).stopped == "interrupted"


def test_generate_writes_json_to_standard_output(capsys):
    assert run(["generate", "--jobs", "2", "--machines", "1"]) == 0
    assert json.loads(capsys.readouterr().out)["processing"] == [[11, 55]]
