from pathlib import Path

import upmsp
from upmsp.instances.files.formats import read_quietly
from upmsp.instances.summary import what_was_read

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_what_is_missing_is_said_outright():
    assert what_was_read(upmsp.Instance([[1, 2]])) == [
        "Read 2 jobs on 1 machine, no unit given, no start date.",
        "No due dates, so no job is ever late.",
        "There are no setups.",
    ]


def test_setups_have_a_source_in_any_format():
    assert what_was_read(upmsp.paper_example())[2] == "Setups come from a matrix for each machine."


def test_a_plant_is_told_with_its_start_its_rules_and_its_notes():
    size, rules, setups, columns = what_was_read(upmsp.read(FIXTURES / "dated.xlsx"))
    assert size == "Read 8 jobs on 2 machines, times in hours, starting Thu 2027-01-07 06:00."
    assert rules.startswith("7 due dates. Also 1 release, 1 hard deadline, 2 lateness weights, 1 maintenance cycle")
    assert "the sheet 'setups' (by family" in setups
    assert "'customer', 'quantity'" in columns


def test_notes_are_kept_whether_or_not_they_are_logged(tmp_path, caplog):
    upmsp.write(upmsp.paper_example(), tmp_path)
    (tmp_path / "prices.csv").write_text("steel,3")
    assert read_quietly(tmp_path).notes[-1] == "The sheet 'prices' is not used."
    assert not caplog.text
    assert upmsp.read(tmp_path).notes == read_quietly(tmp_path).notes
    assert "'prices' is not used" in caplog.text
