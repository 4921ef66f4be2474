"""The ordinary files of the outside data."""

import pytest

import upmsp
from support import data


@pytest.mark.parametrize(
    "name", ["backup-sheet.xlsx", "rows-are-to.xlsx", "sum-row.xlsx", "two-row-header.xlsx", "workbook-among-csv"]
)
def test_the_same_plant_is_read(name):
    assert upmsp.read(data("inputs", name)) == upmsp.read(data("inputs", "footnote.xlsx"))


@pytest.mark.parametrize(
    ("name", "jobs", "note"),
    [
        ("moulding.xlsx", 60, "'Changeovers' (by family"),
        ("footnote.xlsx", 4, "remark"),
        ("subtotals.xlsx", 4, "sums"),
        ("finished-order.xlsx", 3, "'Lid'"),
        ("order-not-in-matrix.xlsx", 5, "'Bin'"),
        ("quantity-by-rate.xlsx", 4, "rounded"),
        ("changeovers", 2, "'changeovers'"),
    ],
)
def test_what_was_assumed_is_said(name, jobs, note):
    instance = upmsp.read(data("inputs", name))
    assert instance.job_count == jobs
    assert note in " ".join(instance.notes)


def test_bans_overdue_orders_and_leading_zeros_are_read():
    banned, overdue, zeros = (
        upmsp.read(data("inputs", n)) for n in ("banned-changeover", "overdue.xlsx", "leading-zeros.xlsx")
    )
    assert (banned.rules, overdue.due[0], zeros.job_names[0], zeros.setup[0, 1, 2]) == (("bans",), -24, "00042", 2)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("date-without-start.xlsx", "`start`.*`unit`"),
        ("date-as-serial.xlsx", "look like dates"),
        ("duration-as-clock.xlsx", "`unit`"),
        ("minutes-in-corner.xlsx", "hours.*minutes"),
        ("minutes-in-title.xlsx", "hours.*minutes"),
        ("ship-date.xlsx", "`column due` = `Ship date`"),
        ("windows-1250", "Windows-1250"),
    ],
)
def test_what_is_unclear_is_asked(name, message):
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.read(data("inputs", name))
