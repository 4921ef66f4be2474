"""Sheets lose nothing of a plant, share what they can, and overwrite nothing of the user's."""

import random
import shutil
from datetime import datetime, time
from pathlib import Path

import numpy as np
import openpyxl
import pytest

import upmsp
from sheet_files import JOBS, grid
from support import plant_instance
from upmsp.cli import run
from upmsp.instances.calendar import Calendar
from upmsp.instances.files.sheets.writing import instance_to_sheets

FIXTURES = Path(__file__).parents[3] / "fixtures"
NAMES = ["Total", "Note: x", "family", "release", "due", "Order", "Line", "x", "007", "7", "a, b", "(start)", "Saw (h)"]
NAMES += [
    "Saw",
    "maintenance",
    "setup",
    "2027-01-05",
    "all",
    "relase",
    "Ship date",
    "weight",
    "release Saw",
    "days",
    "=",
]
VALUES = [None, 1, 2.5, 0.1 + 0.2, "12", "007", " a ", "=1", "2027-01-05", "1e5", "nan", 10**20, "_x0041_", "'", "4:00"]


def dressed(seed):
    """A plant with families that explain most of its setups, awkward names, own columns and a calendar."""
    draw, instance = random.Random(seed), plant_instance(seed)
    jobs, machines = instance.job_count, instance.machine_count
    kinds = [0, *(draw.randint(1, 3) for _ in range(jobs))]
    setup = np.array(instance.setup, float)
    if seed % 2 and jobs > 2:
        setup = setup[[draw.choice([0, k]) for k in range(machines)]][:, kinds][:, :, kinds]
        setup[:, range(jobs + 1), range(jobs + 1)] = 0
        setup[0, draw.randint(0, jobs), draw.randint(0, jobs)] = 11
    labels = [None, *draw.sample(["red", "blue", "tin", *NAMES[: seed % 9]], 2), draw.choice([None, "gold"])]
    shifts = [((0, 1, 2, 6), time(22), time(6, 30)), ((4,), time(0), time(0))][: seed % 3]
    closed = [(datetime(2027, 1, 6), datetime(2027, 1, 7, draw.choice([0, 9])))][: seed % 2]
    return instance.replace(
        setup=setup,
        job_names=draw.choice([None, draw.sample(NAMES, jobs)]),
        machine_names=draw.choice([None, draw.sample(NAMES[:-3], machines)]),
        families=[labels[kind] for kind in kinds[1:]],
        columns={title: draw.choices(VALUES, k=jobs) for title in draw.sample(NAMES, seed % 4)},
        unit="h",
        calendar=Calendar(datetime(2027, 1, 4, draw.choice([0, 6])), "h", shifts, closed) if seed % 5 else None,
    )


@pytest.mark.parametrize(("name", "seeds"), [("plant", range(60)), ("plant.xlsx", range(60, 72))])
def test_a_round_trip_loses_nothing(tmp_path, name, seeds):
    for seed in seeds:
        upmsp.write(instance := dressed(seed), tmp_path / name)
        assert upmsp.read(tmp_path / name) == instance, seed


def test_what_reading_would_doubt_is_written_as_given(tmp_path):
    instance = upmsp.Instance(
        [[1, 2, 3, None]], due=[46392, 46393, None, None], weight=[2] * 4, job_names=["a", "b", "Total", "Note: x"]
    )
    upmsp.write(instance, tmp_path)
    assert upmsp.read(tmp_path) == instance


@pytest.mark.parametrize("name", ["dated.xlsx", "dated"])
def test_stored_version_2_sheets_still_open(name):
    instance = upmsp.read(FIXTURES / name)
    assert instance.rules == ("release", "weight", "deadline", "downtime", "first_maintenance", "initial_setup", "bans")
    assert (instance.due[3], instance.release[4], instance.setup[1, 3, 1]) == (48, 16, 2.5)
    assert (instance.families[0], instance.columns["quantity"][0]) == ("Cap", 12_000)


def test_only_a_plant_is_written_as_version_2():
    assert ["version", 1] in instance_to_sheets(upmsp.paper_example())["about"]
    assert ["version", 2] in instance_to_sheets(upmsp.paper_example().replace(weight=[2] * 6))["about"]


def test_shared_setups_are_written_once():
    matrix = np.random.default_rng(1).integers(1, 99, (41, 41))
    setup = np.tile(matrix, (9, 1, 1))
    setup[3, 5, 7] += 1
    assert len(instance_to_sheets(upmsp.Instance(np.ones((9, 40)), setup))["setups"]) == 1 + 41 + 1
    kinds = [0, *np.arange(40) % 3 + 1]
    setup = np.tile(matrix[kinds][:, kinds] * (1 - np.eye(41, dtype=int)), (9, 1, 1))
    rows = instance_to_sheets(upmsp.Instance(np.ones((9, 40)), setup, families=[f"F{k}" for k in kinds[1:]]))["setups"]
    assert np.shape(rows) == (5, 6)


def test_other_files_in_a_folder_stay_and_change_nothing(tmp_path):
    (tmp_path / "holidays.csv").write_text("mine")
    upmsp.write(instance := plant_instance(1), tmp_path)
    assert (upmsp.read(tmp_path), (tmp_path / "holidays.csv").read_text()) == (instance, "mine")


@pytest.mark.parametrize("command", [["convert", str(FIXTURES / "plant.json")], ["generate", "--example", "--out"]])
@pytest.mark.parametrize("kind", ["column", "sheet", "folder", "no instance"])
def test_a_target_that_holds_more_is_copied_first(plant, capsys, command, kind):
    with_column = JOBS.replace("Drill", "Drill,Customer").replace("4,5", "4,5,Dairy")
    target = plant.save(jobs=with_column if kind == "folder" else grid(with_column))
    if kind in ("sheet", "no instance"):
        upmsp.write(upmsp.paper_example(), target)
        book = openpyxl.load_workbook(target) if kind == "sheet" else openpyxl.Workbook()
        book.create_sheet("mine")["A1"] = "keep this"
        book.save(target)
    before = (target / "jobs.csv" if target.is_dir() else target).read_bytes()
    assert [run([*command, str(target)]), run([*command, str(target)])] == [0, 0]
    (copy,) = set(target.parent.iterdir()) - {target}
    assert (copy / "jobs.csv" if copy.is_dir() else copy).read_bytes() == before
    assert capsys.readouterr().err.count(copy.name) == 1
    assert upmsp.read(target).job_count == 6


@pytest.mark.parametrize("name", ["a.json", "a.npz", "a.xlsx", "a"])
def test_a_script_may_overwrite_its_own_output_with_no_copy(tmp_path, name):
    for seed in "12":
        assert run(["generate", "--jobs", "4", "--machines", "2", "--seed", seed, "--out", str(tmp_path / name)]) == 0
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_second_copy_keeps_the_first(tmp_path):
    for _ in range(2):
        shutil.copy(FIXTURES / "dated.xlsx", tmp_path / "a.xlsx")
        run(["generate", "--example", "--out", str(tmp_path / "a.xlsx")])
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a-backup-2.xlsx", "a-backup.xlsx", "a.xlsx"]
