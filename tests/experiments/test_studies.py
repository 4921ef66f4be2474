"""Studies as users describe them: built in, in TOML, and with their own functions."""

import csv
import dataclasses
import pickle
from pathlib import Path

import cloudpickle
import pytest

import upmsp
from upmsp.cli import run
from upmsp.experiments.custom import from_file
from upmsp.experiments.design import Entrant
from upmsp.experiments.worker import perform

GOOD = 'instances = "plant.json"\nalgorithms = ["nica"]\n'


@pytest.fixture
def toml(tmp_path):
    upmsp.write(upmsp.generate(4, 2), tmp_path / "plant.json")
    return tmp_path / "study.toml"


def test_the_quick_paper_study_writes_every_output(tmp_path, capsys):
    assert run(["study", "paper", "--quick", "--out", str(tmp_path), "--workers", "1"]) == 0
    printed = capsys.readouterr()
    assert "nica beats mohs" in printed.out
    assert " left" in printed.err
    rows = list(csv.DictReader((tmp_path / "runs.csv").read_text("utf-8").splitlines()))
    assert len(rows) == 2 * (6 * 6 + 27)
    assert {row["reference"] for row in rows} == {"proven", "best found"}
    assert (
        (tmp_path / "summary.html").read_text("utf-8").count("data:image/png") == len(list(tmp_path.glob("*.png"))) == 5
    )
    assert r"\begin{longtable}" in (tmp_path / "tables.tex").read_text("utf-8")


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


def test_a_users_file_may_have_dataclasses_and_import_its_neighbours(toml, monkeypatch):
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
