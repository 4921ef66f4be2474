"""A folder keeps its runs and its reference, and grows."""

import csv
import functools
import json
import shutil
from pathlib import Path

import filelock
import pytest

import upmsp

FIXTURES = Path(__file__).parents[1] / "fixtures"
A, B = upmsp.generate(4, 2), upmsp.generate(4, 2, seed=2)
SHIPPED = upmsp.generate(10, 2, max_setup=9)


def alone(instance, seed, wait=0):
    return [[[[]] * wait + [[job] for job in range(1, instance.job_count + 1)], []]]


def study(out, **settings):
    return upmsp.study(out=out, **{"instances": A, "algorithms": alone, "seeds": 1, "exact_up_to": 0} | settings)


def rows(done):
    return list(csv.DictReader((done.folder / "runs.csv").read_text("utf-8").splitlines()))


def fronts(done):
    return [(row["instance"], row["algorithm"], row["seed"], row["front"]) for row in rows(done)]


def test_only_what_is_new_is_run_wherever_it_is_listed(tmp_path, performed):
    study(tmp_path / "grown")
    larger = {"instances": [B, A], "algorithms": [{"algorithm": alone, "name": "late", "wait": 1}, alone], "seeds": 2}
    grown = study(tmp_path / "grown", **larger)
    assert len(performed) == 8
    assert fronts(grown) == fronts(study(tmp_path / "fresh", **larger))


def test_what_is_left_out_leaves_the_tables_but_not_the_folder(tmp_path, performed):
    study(tmp_path, instances=[A, B], seeds=2)
    assert [(row["instance"], row["seed"]) for row in rows(study(tmp_path, instances=B))] == [(B.name, "1")]
    assert len(rows(study(tmp_path, instances=[A, B], seeds=2))) == len(performed) == 4


def test_an_instance_listed_twice_has_runs_of_its_own(tmp_path, performed):
    study(tmp_path)
    study(tmp_path, instances=[A, A])
    assert len(list((tmp_path / "runs").iterdir())) == 2


def test_a_later_releases_fronts_do_not_change_a_stored_study(tmp_path, performed, monkeypatch):
    before = rows(study(tmp_path, instances=SHIPPED))
    monkeypatch.setattr("upmsp.experiments.folder.reference", lambda _: None)
    assert rows(study(tmp_path, instances=SHIPPED)) == before


def test_other_bound_values_never_reuse_runs(tmp_path, performed, caplog):
    first, second, again = (fronts(study(tmp_path, algorithms=functools.partial(alone, wait=n))) for n in (1, 500, 1))
    assert first == again != second
    assert len(performed) == 2
    assert caplog.text.count("runs afresh") == 1


@pytest.mark.parametrize(("stored_as", "runs"), [("function alone", 0), ("function partial", 3)])
def test_version_1_is_trusted_with_a_named_function_only(tmp_path, performed, stored_as, runs):
    manifest = shutil.copytree(FIXTURES / "study", tmp_path / "out") / "study.json"
    manifest.write_text(manifest.read_text().replace("function alone", stored_as))
    study(manifest.parent, algorithms=functools.partial(alone) if runs else alone, seeds=3)
    assert len(performed) == runs
    assert json.loads(manifest.read_text())["reference"] == "own"


def test_version_2_opens_with_its_own_numbers_and_its_copy_of_the_shipped_front(tmp_path, performed):
    out = shutil.copytree(FIXTURES / "study2", tmp_path / "out")
    done = study(out, instances=[upmsp.generate(20, 2), A], algorithms="nica", evaluations=200)
    assert performed == []
    assert [(row["reference"], row["ρ"]) for row in rows(done)] == [("best known", "1.0"), ("best found", "1.0")]


def test_a_folder_keeps_its_reference_until_another_is_asked_for(tmp_path, performed):
    def kind(**settings):
        return rows(study(tmp_path, instances=SHIPPED, exact_up_to=12, **settings))[0]["reference"]

    assert [kind(), kind(reference="paper"), kind(), kind(reference="known")] == [
        *("proven", "best found", "best found", "proven")
    ]
    assert len(performed) == 1


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"instances": B}, r"different study \(other instances\)"),
        ({"algorithms": {"algorithm": alone, "wait": 1}}, "'alone' is function alone with {} there"),
        ({"algorithms": {"algorithm": "nica", "name": "alone"}}, "other settings need another name"),
    ],
)
def test_a_different_study_is_refused_and_changes_nothing(tmp_path, settings, message):
    out = shutil.copytree(FIXTURES / "study", tmp_path / "out")
    with pytest.raises(upmsp.InputError, match=message):
        study(out, **settings)
    assert (out / "study.json").read_bytes() == (FIXTURES / "study" / "study.json").read_bytes()


@pytest.mark.parametrize(
    ("entries", "message"),
    [({"version": 3}, "newer"), ({"instances": [1]}, "list of objects"), ({"reference": "best"}, "must be one of")],
)
def test_a_newer_or_damaged_folder_is_refused(tmp_path, entries, message):
    stored = json.loads((FIXTURES / "study" / "study.json").read_text())
    (tmp_path / "study.json").write_text(json.dumps(stored | entries))
    with pytest.raises(upmsp.InputError, match=message):
        study(tmp_path)


def test_a_busy_folder_is_refused(tmp_path):
    with filelock.FileLock(tmp_path / ".lock"), pytest.raises(upmsp.InputError, match="another process"):
        study(tmp_path)
