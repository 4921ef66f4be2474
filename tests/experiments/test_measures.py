import numpy as np
import pytest

from upmsp.experiments import latex
from upmsp.experiments.markup import Table
from upmsp.validation.indicators import measure, union


def test_indicators_match_a_case_worked_by_hand():
    reference = np.array([[10.0, 40], [20, 0]])
    (values,) = measure([reference[:1]], reference)
    assert values == pytest.approx({"DI_R": 5 * 2**0.5, "ρ": 0.5, "hypervolume": 11 / 21, "IGD+": 0.5, "epsilon": 1})


def test_a_single_shared_point_scores_perfectly():
    point = np.array([[5.0, 0]])
    assert measure([point], point) == [{"DI_R": 0, "ρ": 1, "hypervolume": 1, "IGD+": 0, "epsilon": 0}]


def test_a_union_drops_repeated_and_dominated_points():
    assert union([np.array([[1, 5], [3, 2]]), np.array([[1, 5], [2, 5], [3, 1]])]).tolist() == [[1, 5], [3, 1]]


def test_names_stay_text():
    table = Table("title", ["a|<b>_"], [])
    assert r"a\|\<b\>\_" in table.markdown()
    assert r"a\textbar{}\textless{}b\textgreater{}\_" in latex.document([table])


def test_latex_spells_greek_letters_and_keeps_dashes_apart():
    assert r"($\mu$+$\lambda$)-{}-é \\" in latex.document([Table("title", ["name"], [["(μ+λ)--e\u0301"]])])


def test_a_wide_latex_table_comes_in_parts_that_each_repeat_the_names_and_the_header():
    names = [f"nica{k}" for k in range(12)]
    table = Table("DI_R", ["instance", "reference", *names], [["plant", "proven", *["0.1234"] * 12]], name_columns=2)
    text = latex.document([table])
    assert r"\caption{DI\_R, part 2 of 2}" in text
    assert (text.count("plant & proven & "), text.count("0.1234"), text.count(r"\endhead")) == (2, 12, 2)


def test_long_text_in_latex_wraps_within_the_line():
    text = latex.document([Table("title", ["claim", "error"], [["word " * 40, "x" * 200]], name_columns=2)])
    assert text.count(r"p{0.476\linewidth}") == 2
    assert r"xxxx\allowbreak{}xxxx" in text
