"""The command line with streams that are closed, full or narrow."""

import os
import subprocess
import sys

import pytest

import upmsp
from plans import example

# A solver that reports progress, and needs no slow imports.
PROGRAM = """
import sys, upmsp, upmsp.cli.solve
def solve(instance, *_, **__):
    print("progress", file=sys.stderr, flush=True)
    return upmsp.read_result("saved.json", instance)
upmsp.solve, upmsp.cli.solve.load = solve, lambda *_: None
upmsp.cli.main()
"""


@pytest.fixture
def solve(tmp_path):
    result = example(name="Шестерня")
    upmsp.write(result.instance, tmp_path / "plant.json")
    result.save(tmp_path / "saved.json")

    def solved(**streams):
        command = [sys.executable, "-c", PROGRAM, "solve", "plant.json", "--out", "r.json", "--timetable", "t.csv"]
        done = subprocess.run(command, cwd=tmp_path, **streams)
        assert {"r.json", "t.csv"} <= set(os.listdir(tmp_path))
        return done

    return solved


def test_a_reader_that_has_left_costs_nothing(solve):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing) as pipe:
        assert solve(stdout=pipe, stderr=pipe).returncode == 0


@pytest.mark.skipif(os.name == "nt", reason="needs preexec_fn")
def test_streams_that_were_never_open_cost_nothing(solve):
    assert solve(preexec_fn=lambda: os.closerange(1, 3)).returncode == 0


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_results_lost_to_a_full_disk_are_an_error(solve):
    with open("/dev/full", "w") as full:
        done = solve(stdout=full, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr.splitlines()[-1]) == (2, b"error: [Errno 28] No space left on device")


def test_a_console_that_lacks_our_signs_gets_stand_ins(solve):
    done = solve(capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp437"})
    assert done.returncode == 0
    assert done.stdout.startswith(rb"\u0428\u0435")
    assert b"6 jobs x 2 machines" in done.stdout
