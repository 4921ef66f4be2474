"""Sums, remarks, backups and finished orders are left out, and real jobs never are."""

import random

import pytest

import upmsp
from sheet_files import JOBS, MACHINES, NAMES, SETUPS, grid, said

HEADER, BOLT, NUT, PIN, ROD = JOBS.splitlines(keepends=True)
DEFAULT = {"setups": None, "about": "default setup,1"}


@pytest.mark.parametrize(
    "jobs",
    [
        *(f"{JOBS}{name},,21.5,16" for name in ("Total", "SUMME:", "Итого", "合计", "Σ", "Kopā", "", "4 orders")),
        JOBS + "Total (h),77,21.5,16",
        JOBS + "Grand Total,32,21.5,16",
        JOBS + "Gesamtzeit,,22,16",
        JOBS + "Total,,25,19",
        JOBS + "Total,,21.5,",
        JOBS + "\nTotal,,21.5,16\nAverage,,5.375,5.333\nCapacity,,40,48",
        JOBS + "Average,,5.375,5.333",
        HEADER + "Total,,21.5,16\n" + BOLT + NUT + PIN + ROD,
        HEADER + BOLT + NUT + "Small Total,,10,5\n" + PIN + ROD + "Long Total,,11.5,11\nGrand Total,,21.5,16",
        HEADER + BOLT + NUT + "Small,,10,5\n" + PIN + ROD + "Long,,11.5,11",
        HEADER + BOLT + "Sous-total A,,4,5\n" + NUT + PIN + ROD + "Sous-total B,,17.5,11",
        HEADER + "Small\n" + BOLT + NUT + "Total Small,,10,5\nLong\n" + PIN + ROD + "Total Long,,11.5,11",
        [*grid(JOBS), ["Load so far", None, "=SUM(C2:C5)", "=SUBTOTAL(9,D$2:D$5)"]],
    ],
)
@pytest.mark.parametrize("setups", [{}, DEFAULT])
def test_sums_are_left_out(plant, jobs, setups):
    instance = plant(jobs=jobs, **setups)
    assert instance == plant(**setups)
    assert "left out as" in said(instance)


@pytest.mark.parametrize(
    "jobs",
    [
        JOBS + "Note: Nut only runs on the saw",
        JOBS + "* provisional",
        JOBS + "備考：鋸のみ",
        JOBS + "Note,Nut only runs on the saw",
        JOBS + "Stand vom letzten Montag",
        JOBS + "\nConfidential",
        JOBS + "\nPrinted on,2027-01-03",
        JOBS + "Checked by:,,Planning",
        JOBS + ",,see the other sheet",
        HEADER + BOLT + NUT + "--- second week ---\n" + PIN + ROD,
        HEADER + BOLT + NUT + HEADER + PIN + ROD,
    ],
)
def test_remarks_are_left_out(plant, jobs):
    instance = plant(jobs=jobs)
    assert instance == plant()
    assert "as a remark" in said(instance)


def test_other_sheets_may_have_sums_and_remarks_too(plant):
    setups = SETUPS.replace("Rod\n", "Rod,Total\n") + "Total,15.5,14,13,12.5\nMeasured last spring"
    assert plant(machines=MACHINES + "Total,88,12\n\nBoth are in hall B", setups=setups) == plant()


@pytest.mark.parametrize(
    "row",
    [
        "Total,25,2,3",
        "Total,,2,3",
        "Max,,7,1",
        "Total,25,21.5,16",
        "Total Care 500,,2,3",
        "Total Care,40,21.5,16",
        "Summer cap,,2,3",
        "Pallet,40,21.5,16",
        "PO-7,,21.5,16",
        "Kit,,14,9",
        "Note: rush,9,1,1",
        "\nSpare part for the old line,,1,1",
        "Washer,9,,",
        "\nWasher,9,,",
        "Washer",
    ],
)
def test_a_real_job_stays(plant, row):
    assert plant(jobs=JOBS + row, **DEFAULT).job_names == (*NAMES, row.strip().split(",")[0])


def test_small_numbers_that_add_up_by_chance_drop_no_job(plant):
    draw = random.Random(1)
    for _ in range(40):
        names = ["Axle", "Total Care", "Cog", "Sum Lid", "Hub", "Key"][: draw.randint(3, 6)]
        rows = "".join(f"{name},{draw.randint(1, 3)}\n" for name in names)
        assert plant(jobs="job,Saw\n" + rows, machines="machine\nSaw", setups=None).job_names == tuple(names)


def test_a_weak_sign_of_a_sum_gets_a_note_and_a_setting_keeps_every_row(plant):
    assert "'Kit' is read as a job" in said(plant(jobs=HEADER + BOLT + NUT + "Kit,,10,5\n" + PIN + ROD, **DEFAULT))
    assert plant(jobs=JOBS + "Total,,21.5,16", setups=None, about="job rows,as given").job_count == 5


@pytest.mark.parametrize(
    "title", ["setups old", "setups (2)", "Copy of setups", "setups_2026", "changeovers", "jobs old", "Rüstzeiten alt"]
)
def test_a_backup_is_left_out(plant, title):
    instance = plant(**{title: SETUPS.replace("2", "99")})
    assert instance == plant()
    assert f"{title!r} is not used" in said(instance)


@pytest.mark.parametrize("setups", [SETUPS, "from,to,setup\nBolt,Pin,3\nNut,Pin,6\nPin,Bolt,8\nBolt,Nut,2"])
def test_setups_of_finished_orders_are_left_out(plant, setups):
    instance = plant(jobs=HEADER + BOLT + PIN, setups=setups)
    assert instance.setup[0, 1:, 1:].tolist() == [[0, 3], [8, 0]]
    assert "no order today is 'Nut'" in said(instance)


def test_an_order_that_the_setups_omit_is_named(plant):
    assert "omit 'Cog'" in said(plant(jobs=JOBS + "Cog,9,2,2", about="default setup,1"))
    sheets = {"setups Saw": SETUPS, "setups Drill": "from,Bolt,Pin\nBolt,,1\nPin,1,", **DEFAULT}
    assert "omit 'Rod'," in said(plant(**sheets))


def test_a_slip_in_a_name_is_no_finished_order(plant):
    with pytest.raises(upmsp.InputError, match="did you mean 'Bolt'"):
        plant(setups=SETUPS.replace("Bolt", "Blot"), about="default setup,1")
