import dataclasses
import json

import numpy as np
import pytest

import upmsp
from plans import example, staircase
from upmsp.instances.certificate import Certificate, RateCertificate
from upmsp.instances.gaps import front_gaps, point_gaps

PAIRS = [(147, 50), (160, 45)]
BOUNDS = upmsp.Bounds(141, 25, ((147, 50), (150, 30)))


def with_certificates():
    rates = RateCertificate(None, 3, 16, (0, 9, 20), ((2, 1), (4, 0)), ((0,) * 8, (1,) * 8))
    certificates = (
        rates,
        Certificate(100, 0, np.arange(-2, 4), 2),
        dataclasses.replace(rates, cap=90),
        dataclasses.replace(rates, offsets=((5,) * 8,) * 2),
    )
    bounds = upmsp.Bounds(101, 7, ((110, 9),), upmsp.Bounds(91, 5, ((110, 8),)), certificates)
    return dataclasses.replace(example(), bounds=bounds)


def test_certificates_come_back_from_a_file_that_holds_shared_offsets_once(tmp_path):
    result, path = with_certificates(), tmp_path / "result.json"
    result.save(path)
    assert upmsp.read_result(path, result.instance).bounds == result.bounds
    stored = json.loads(path.read_text())
    assert stored["bounds"]["certified"] == {"makespan": 91, "tardiness": 5, "under_cap": [[110, 8]]}
    assert ["offsets" in entry for entry in stored["certificates"]] == [True, False, False, True]


@pytest.mark.parametrize(
    ("number", "change", "words"),
    [
        (2, {"prices": [1.5]}, 'an entry of "prices" must be a whole number'),
        (2, {"prices": [2**41]}, 'an entry of "prices" must be a whole number'),
        (2, {"prices": None}, '"prices" needs a list'),
        (2, {"grain": 0}, '"grain" must be'),
        (2, {"weight": -1}, '"weight" must be'),
        (2, {"kind": "guess"}, ".*kind"),
        (1, {"rates": [[2, -1], [4, 0]]}, 'an entry of "rates"'),
        (1, {"rates": [[2], [4]]}, 'each row of "rates"'),
        (1, {"times": [0, 9, 9]}, '"times" must'),
    ],
)
def test_a_malformed_certificate_is_named(tmp_path, number, change, words):
    result, path = with_certificates(), tmp_path / "result.json"
    result.save(path)
    stored = json.loads(path.read_text())
    stored["certificates"][number - 1] |= change
    path.write_text(json.dumps(stored))
    with pytest.raises(upmsp.InputError, match=f"certificate {number}: {words}"):
        upmsp.read_result(path, result.instance)


def test_a_result_tells_the_gap_at_both_ends():
    assert str(staircase(PAIRS, bounds=BOUNDS)).endswith(
        "No schedule ends before 141; point 1 ends at 147 (gap 4.1%). "
        "No schedule has a tardiness under 25; point 2 has 45 (gap 44.4%)."
    )


def test_a_point_is_set_against_the_bound_under_its_own_makespan():
    first, last = (point_gaps(BOUNDS, point.schedule) for point in staircase(PAIRS).front)
    assert first == [
        "No schedule ends before 141; this one ends at 147 (gap 4.1%).",
        "No schedule that ends by 147 has less tardiness than this one, at 50.",
    ]
    assert last[1] == "No schedule that ends by 160 has a tardiness under 25; this one has 45 (gap 44.4%)."


def test_no_gap_is_told_without_bounds_or_of_a_tardiness_of_zero():
    (point,) = staircase([(147, 0)]).front
    assert point_gaps(None, point.schedule) == front_gaps(None, [point.schedule]) == []
    assert front_gaps(upmsp.Bounds(147, 0), [point.schedule]) == ["No schedule ends before 147, when this one does."]


def test_a_weighted_tardiness_is_called_so():
    schedule = upmsp.Schedule(upmsp.Instance([[5]], due=[1], weight=[2]), [[[1]]])
    assert "a weighted tardiness under 6; this one has 8" in front_gaps(upmsp.Bounds(5, 6), [schedule])[1]
