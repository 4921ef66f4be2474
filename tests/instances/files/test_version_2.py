import json
from datetime import datetime, time
from pathlib import Path

import pytest

import upmsp
from support import plant_instance
from upmsp import InputError, Instance
from upmsp.instances.calendar import Calendar, Shift

FIXTURES = Path(__file__).parents[2] / "fixtures"
EVERYTHING = Instance(
    [[3, 4.5], [None, 2]],
    [[[0, 1, 2], [1, 0, None], [2, 1, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]]],
    due=[-2, None],
    window=[20, None],
    maintenance=[2, None],
    release=[[0, 5], [1, 2]],
    weight=[0.25, None],
    deadline=[None, 90],
    downtime=[[[30, 31], [8, 9]], []],
    first_maintenance=[6, None],
    initial_setup=[None, [None, 4]],
    unit="hours",
    job_names=["Axle", "Bolt"],
    families=["steel", None],
    columns={"customer": ["Müller", None], "kilograms": [12, 0.5]},
    calendar=Calendar(datetime(2027, 1, 4, 6), "hours", (Shift((0, 1), time(6), time(14)),)),
)
BARE = {"format": "upmsp-instance", "processing": [[1]], "setup": [[[0, 0], [0, 0]]], "due": [0]}
BARE |= {"window": [None], "maintenance": [None]}


def read(folder, **keys):
    (folder / "x.json").write_text(json.dumps(BARE | keys))
    return upmsp.read(folder / "x.json")


@pytest.mark.parametrize("name", ["rules.json", "rules.npz"])
def test_a_round_trip_loses_nothing(tmp_path, name):
    for instance in [EVERYTHING, Instance([[1]], initial_setup=[[None]]), *map(plant_instance, range(30))]:
        upmsp.write(instance, tmp_path / name)
        assert upmsp.read(tmp_path / name) == instance


@pytest.mark.parametrize("name", ["rules.json", "rules.npz"])
def test_stored_files_still_open(name):
    assert upmsp.read(FIXTURES / name) == EVERYTHING
    assert EVERYTHING.fingerprint.startswith("c6cfb0b79d73ab48")


def test_rules_at_their_defaults_are_written_as_version_1(tmp_path):
    example = upmsp.paper_example()
    neutral = example.replace(
        release=[[0] * 6, None],
        weight=[1, None] * 3,
        deadline=[None] * 6,
        downtime=[[], [[0, 0]]],
        first_maintenance=[70, None],
        initial_setup=[example.setup[0, 0, 1:], None],
    )
    assert neutral.plain
    assert neutral.fingerprint.startswith("454e31449ed59b92")
    upmsp.write(neutral, tmp_path / "neutral.json")
    upmsp.write(example, tmp_path / "example.json")
    assert (tmp_path / "neutral.json").read_text() == (tmp_path / "example.json").read_text()
    assert json.loads((tmp_path / "neutral.json").read_text())["version"] == 1


def test_version_1_reads_as_it_did_and_says_what_it_leaves_out(tmp_path):
    instance = read(tmp_path, version=1, weight=[7], comment="mine")
    assert instance.plain
    assert instance.notes == ('The key "weight" is not used, as it needs "version": 2.',)
    with pytest.raises(InputError, match='a negative due date needs "version": 2'):
        read(tmp_path, version=1, due=[-1])


def test_version_2_passes_over_no_key_in_silence(tmp_path):
    assert read(tmp_path, version=2, priority=[7]).notes == ('The key "priority" is not used.',)
    with pytest.raises(InputError, match="did you mean 'weight'"):
        read(tmp_path, version=2, weights=[7])
