import pytest

import upmsp
from plans import AWKWARD_NAMES, awkward, example, staircase
from upmsp.instances.display import Listing

PAIRS = [(100, 90), (110, 40), (150, 30), (300, 10)]


@pytest.mark.parametrize(
    ("rule", "cap", "expected"),
    [
        ("makespan", None, (100, 90)),
        ("tardiness", None, (300, 10)),
        ("knee", None, (110, 40)),
        (None, None, (110, 40)),
        (None, 150, (150, 30)),
        (None, 149.5, (110, 40)),
        ("makespan", 150, (100, 90)),
        ("knee", 110, (100, 90)),
    ],
)
def test_each_rule_picks_its_point(rule, cap, expected):
    point = staircase(PAIRS).pick(rule, max_makespan=cap)
    assert (point.makespan, point.tardiness) == expected


def test_the_knee_does_not_depend_on_the_scale_of_an_objective():
    assert staircase([(1000 * makespan, tardiness) for makespan, tardiness in PAIRS]).pick().tardiness == 40


@pytest.mark.parametrize("rule", ["knee", "makespan", "tardiness"])
def test_a_front_of_one_point_gives_that_point(rule):
    assert example().pick(rule).makespan == 114


def test_a_cap_admits_a_decimal_makespan_equal_to_it():
    assert staircase([(0.3, 0.2), (0.7, 0.1)]).pick(max_makespan=0.7).makespan == 0.7


@pytest.mark.parametrize(
    ("fields", "words"),
    [({}, "was found"), ({"complete": True}, "exists"), ({"bounds": upmsp.Bounds(100, 0)}, "exists")],
)
def test_an_unmet_cap_is_called_impossible_only_if_proven(fields, words):
    with pytest.raises(upmsp.NoScheduleError, match=f"no schedule {words} .* at most 99; the least found is 100"):
        staircase(PAIRS, **fields).pick(max_makespan=99)


@pytest.mark.parametrize("arguments", [{"rule": "best"}, {"max_makespan": float("nan")}, {"max_makespan": "9"}])
def test_a_wrong_rule_or_cap_is_refused(arguments):
    with pytest.raises(upmsp.InputError):
        example().pick(**arguments)


def test_a_notebook_shows_names_as_text():
    result = awkward()
    pages = [shown._repr_html_() for shown in (result, result.front[0], result.front[0].schedule)]
    assert all("114" in page and not any(tag in page for tag in ("<script", "<b>", "<i>")) for page in pages)
    assert all("&lt;script&gt;" in page and AWKWARD_NAMES[4] in page for page in pages[1:])
    assert "whole Pareto front" in pages[0]


def test_a_notebook_says_when_it_leaves_rows_out():
    page = Listing(["job"], [[str(k)] for k in range(200)]).html("Jobs")
    assert page.count("<td") == 60
    assert "The first 60 of 200 rows" in page


def test_columns_line_up_with_wide_letters():
    assert Listing(["job", "end"], [["歯車", "7"]], name_columns=1).text() == "job   end\n歯車    7"
