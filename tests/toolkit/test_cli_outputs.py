import dataclasses
import shutil
import sys
from pathlib import Path

import pytest

import upmsp
from plans import awkward, bounded, dated, staircase
from upmsp.cli import run

RESULT = staircase([(100, 90), (110, 40), (300, 10)])
SOLVE = "solve plant.json --algorithm nica --quiet"
REPORT = "report plant.json saved.json"


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    upmsp.write(RESULT.instance, "plant.json")
    RESULT.save("saved.json")


@pytest.fixture
def solver(monkeypatch):
    """Replaces the solver by a function of no arguments."""
    return lambda answer: monkeypatch.setattr(upmsp, "solve", lambda *_, **__: answer())


def files():
    return {path.name for path in Path().iterdir()} - {"plant.json", "saved.json"}


def test_solve_writes_every_output(capsys):
    outputs = "--out r.json --report r.html --timetable t.xlsx --gantt g.pdf --front f.svg --convergence c.png"
    assert run(f"{SOLVE} --evaluations 2000 {outputs}".split()) == 0
    assert files() == set(outputs.split()[1::2])
    assert "Chosen: point 1, makespan 100, total tardiness 10" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "makespan"),
    [("", 110), ("--pick makespan", 100), ("--pick tardiness", 300), ("--pick 3", 300), ("--max-makespan 299", 110)],
)
def test_both_commands_export_the_picked_point(solver, options, makespan):
    solver(lambda: RESULT)
    assert run(f"{SOLVE} --timetable a.csv {options}".split()) == run(f"{REPORT} --out b.csv {options}".split()) == 0
    assert Path("a.csv").read_bytes() == Path("b.csv").read_bytes()
    assert f"job,2,0,{makespan},".encode() in Path("a.csv").read_bytes()


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"{SOLVE} --report r.pdf", "must end in .html or .htm"),
        (f"{SOLVE} --gantt g.jpg", "must end in .png, .svg or .pdf"),
        (f"{SOLVE} --out plan.xlsx", "use --timetable"),
        (f"{SOLVE} --timetable nowhere/t.csv", "does not exist"),
        (f"{SOLVE} --out ./plant.json", "would overwrite the input"),
        (f"{SOLVE} --gantt a.png --front a.png", "would overwrite the file of --gantt"),
        (f"{SOLVE} --pick tardyness", "did you mean 'tardiness'"),
        (f"{SOLVE} --pick 0", "--pick must be"),
        (f"{SOLVE} --pick 1 --max-makespan 5", "does not go with"),
        (f"{SOLVE} --max-makespan nan", "--max-makespan must be"),
        ("solve . --algorithm nica --timetable jobs.csv", "among the CSV files"),
        (f"{REPORT} --out plan.doc", "must end in"),
        (f"{REPORT} --out plan.csv --chart front", "must end in .png"),
        (f"{REPORT} --out plan.png --chart pie", "unknown chart"),
        (f"{REPORT} --out plan.csv --pick 4", "from 1 to 3"),
    ],
)
def test_wrong_options_are_refused_before_the_work(solver, capsys, command, words):
    solver(lambda: pytest.fail("the solver ran"))
    assert run(command.split()) == 2
    assert words in capsys.readouterr().err
    assert not files()


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
def test_an_input_is_not_overwritten_through_a_link(capsys, link):
    link(Path("link.html"), "saved.json")
    assert run(f"{REPORT} --out link.html".split()) == 2
    assert "would overwrite the input saved.json" in capsys.readouterr().err


def test_a_timetable_replaces_an_older_one_but_not_a_plant(capsys):
    assert run(["template", "typed.xlsx"]) == 0
    assert [run(f"{REPORT} --out {name}.xlsx".split()) for name in ("times", "times", "typed")] == [0, 0, 2]
    assert "would overwrite an instance" in capsys.readouterr().err


def test_an_interrupted_run_is_saved_printed_and_exported(solver, capsys):
    solver(lambda: dataclasses.replace(RESULT, stopped="interrupted"))
    assert run(f"{SOLVE} --out r.json --timetable t.csv".split()) == 130
    assert files() == {"r.json", "t.csv"}
    assert "stopped: interrupted" in capsys.readouterr().out


def test_an_interrupted_export_leaves_the_result(solver, monkeypatch, capsys):
    def interrupt(*_):
        raise KeyboardInterrupt

    solver(lambda: RESULT)
    monkeypatch.setattr(upmsp, "write_timetable", interrupt)
    assert run(f"{SOLVE} --out r.json --timetable t.csv".split()) == 130
    assert files() == {"r.json"}
    assert "Chosen: point 2" in capsys.readouterr().out


def test_an_unmet_cap_keeps_the_result_and_exports_no_schedule(solver, capsys):
    solver(lambda: RESULT)
    assert run(f"{SOLVE} --out r.json --report r.html --timetable t.csv --max-makespan 99".split()) == 1
    assert files() == {"r.json", "r.html"}
    assert "the least found is 100" in capsys.readouterr().err


def test_outputs_that_fail_do_not_cost_the_others_and_are_all_named(solver, capsys):
    Path("gone").mkdir()
    solver(lambda: shutil.rmtree("gone") or RESULT)
    assert run(f"{SOLVE} --out gone/r.json --report gone/r.html --timetable t.csv".split()) == 2
    assert files() == {"t.csv"}
    out, err = capsys.readouterr()
    assert "Chosen" in out
    assert "cannot write gone/r.json" in err
    assert "cannot write gone/r.html" in err


def test_the_terminal_lists_a_small_schedule_with_names_as_text(solver, capsys):
    solver(awkward)
    assert run(SOLVE.split()) == 0
    out = capsys.readouterr().out
    assert ["@press", "[red]", "2", "97", "114", "35", "79"] in [line.split() for line in out.splitlines()]
    assert "\x1b" not in out
    assert max(map(len, out.splitlines())) < 120


@pytest.mark.parametrize(
    ("options", "mark"),
    [
        ("--out r.html", b"<!doctype html>"),
        ("--out r.xlsx", b"xl/workbook.xml"),
        ("--out r.svg", b"Makespan 110, total tardiness 40"),
        ("--out r.svg --chart front", b"Not proven"),
        ("--out r.svg --chart convergence", b"Hypervolume"),
    ],
)
def test_report_writes_what_the_name_and_chart_ask_for(options, mark):
    assert run(f"{REPORT} {options}".split()) == 0
    assert mark in Path(options.split()[1]).read_bytes()


def test_a_solve_says_what_it_read_and_gives_dates_and_gaps(solver, capsys):
    solver(dated)
    assert run(SOLVE.split()) == 0
    out, err = capsys.readouterr()
    assert err.startswith("Read 2 jobs on 6 machines")
    assert "Fri 2027-01-08 09:00  Mon 2027-01-11 10:30  Fri 2027-01-08 16:00" in out
    assert "No schedule ends before 12; this one ends at 14" in out


def test_the_chosen_point_gets_its_own_gap(solver, capsys):
    solver(bounded)
    assert run(SOLVE.split()) == 0
    assert "No schedule that ends by 110 has a tardiness under 30; this one has 40" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("terminal", "option", "points", "columns"),
    [(False, "", 50, 4), (True, "", 8, 6), (True, "--all", 50, 6), (False, "--brief", 8, 6)],
)
def test_a_terminal_gets_a_screenful_and_a_script_every_point(
    solver, capsys, monkeypatch, terminal, option, points, columns
):
    solver(lambda: staircase([(100 + k, 90 - k) for k in range(50)]))
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    assert run(f"{SOLVE} {option}".split()) == 0
    out = capsys.readouterr().out
    rows = [line.split() for line in out.splitlines() if {"yes", "no"} & set(line.split())]
    assert (len(rows), len(rows[0]), rows[-1][0], "--all" in out) == (points, columns, "50", points < 50)
