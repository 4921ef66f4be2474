"""Setups by family, bans, what a machine is set up for, and which way round a matrix is."""

import math

import pytest

import upmsp
from sheet_files import SETUPS, grid, said

JOBS = "job,family,Saw,Drill\nBolt,steel,4,5\nNut,steel,6,1\nPin,brass,3,2\n"
FAMILIES = "from,steel,brass,tin\nsteel,1,2,3\nbrass,4,0,5\ntin,6,7,0\n"
TURNED = "".join(",".join(str(cell or "") for cell in column) + "\n" for column in zip(*grid(SETUPS), strict=True))


def test_jobs_take_the_setups_of_their_families(plant):
    instance = plant(jobs=JOBS, setups=FAMILIES)
    assert instance.setup[0].tolist() == [[0, 0, 0, 0], [0, 0, 1, 2], [0, 1, 0, 2], [0, 4, 4, 0]]
    assert "maintenance that are not given are taken as 0" in said(instance)


def test_a_family_may_be_typed_in_any_case_and_the_columns_stand_in_any_order(plant):
    backwards = [row[::-1] for row in grid(FAMILIES)]
    instance = plant(jobs=JOBS.replace("Nut,steel", "Nut,STEEL"), setups=backwards, about="default setup,0")
    assert instance.fingerprint == plant(jobs=JOBS, setups=FAMILIES).fingerprint


def test_a_pair_of_jobs_goes_before_their_families_and_a_machine_before_all(plant):
    setups = "machine,from,to,setup\n,steel,brass,2\nSaw,steel,brass,3\n,Nut,Pin,9\n,brass,steel,x\n,Pin,Nut,1\n"
    instance = plant(jobs=JOBS, setups=setups)
    assert instance.setup[:, 1:3, 3].tolist() == [[3, 9], [2, 9]]
    assert instance.setup[0, 3, 1:3].tolist() == [math.inf, 1]


@pytest.mark.parametrize(("state", "row"), [("brass", [4, 4, 0]), ("Nut", [1, 0, 2]), ("tin", [6, 6, 7])])
def test_a_machine_starts_from_the_row_of_what_it_is_set_up_for(plant, state, row):
    instance = plant(jobs=JOBS, setups=FAMILIES, machines=f"machine,set up for\nSaw,{state}\nDrill,")
    assert (instance.initial_setup[0].tolist(), instance.initial_setup[1]) == (row, None)


def test_a_column_of_setups_among_the_jobs_holds_before_each(plant):
    instance = plant(jobs="job,setup,Saw,Drill\nBolt,2,4,5\nNut,3,6,1", setups=None)
    assert instance.setup[0].tolist() == [[0, 2, 3], [0, 0, 3], [0, 2, 0]]


@pytest.mark.parametrize(
    "setups",
    [
        *(
            f"{title}\n{TURNED.replace('from', '')}"
            for title in (
                "rows = to; columns = from",
                "Zeilen: nach / Spalten: von",
                "Time to change from column to row",
                "Columns are the previous job",
                ",From",
            )
        ),
        *(
            TURNED.replace("from", corner)
            for corner in ("to \\ from", "to ↓ from →", "next (rows) / previous (columns)")
        ),
        TURNED.replace("from", "") + "Read it from the column to the row",
        *(f"{title}\n{SETUPS}" for title in ("rows = from; columns = to", "Time to change from row to column", ",To")),
        SETUPS.replace("from", "von \\ nach"),
    ],
)
def test_a_matrix_is_read_the_way_round_that_it_says(plant, setups):
    assert plant(setups=setups) == plant()


@pytest.mark.parametrize("setups", ["rows = to\n" + TURNED, TURNED.replace("from", "to"), "Transposed\n" + TURNED])
def test_an_unclear_matrix_is_settled_by_its_corner(plant, setups):
    with pytest.raises(upmsp.InputError, match=r"`to \\ from` if they are the job after"):
        plant(setups=setups)
    assert plant(setups=setups.replace("from,", "to,").replace("to,", "to \\ from,")) == plant()


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"setups": FAMILIES.replace("1,2", "1,-")}, "write 0 if no setup is needed, or x"),
        ({"setups": FAMILIES.replace("1,2", "1,")}, r"no setup from 'Bolt' \(family 'steel'\)"),
        ({"machines": "machine,set up for\nSaw,gold\nDrill,"}, "'gold', which has no row"),
        ({"setups": FAMILIES + "steel,9,9,9"}, "given before"),
    ],
)
def test_a_fault_in_the_setups_is_named(plant, sheets, message):
    with pytest.raises(upmsp.InputError, match=message):
        plant(**{"jobs": JOBS, "setups": FAMILIES} | sheets)
