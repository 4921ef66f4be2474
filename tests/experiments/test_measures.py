import json
from pathlib import Path

import numpy as np
import pytest

from upmsp.experiments import latex
from upmsp.experiments.charts import median_attainment
from upmsp.experiments.claims import claims_table
from upmsp.experiments.design import Part
from upmsp.experiments.markup import Table
from upmsp.experiments.paper import L27, built_in
from upmsp.experiments.scores import InstanceScores, Scores
from upmsp.experiments.statistics import friedman, holm, main_effects, paired
from upmsp.validation.indicators import measure, union

PUBLISHED = json.loads((Path(__file__).parents[1] / "fixtures" / "published.json").read_text())


def test_table_3_follows_from_table_2():
    table3 = [
        [5.605, 5.249, 4.526, 3.896, 3.666],
        [3.568, 2.992, 3.521, 3.631, 3.876],
        [3.449, 4.381, 4.575, 5.095, 5.08],
    ]
    assert main_effects(L27, PUBLISHED["table2"]) == pytest.approx(np.array(table3), abs=1e-3)


def test_the_published_counts_and_p_value_follow_from_table_4():
    nica, nica1, nica2, _ = np.array(PUBLISHED["table4"]).T
    assert paired(nica, nica1)[:3] == (49, 11, 6)
    assert paired(nica, nica2).t_test == pytest.approx(0.0075, abs=1e-4)


def test_the_published_count_follows_from_table_6():
    nica, _, mohs = np.array(PUBLISHED["table6"]).T
    assert paired(nica, mohs).better == 51


def published_scores(part, names, rows):
    merged = [[{"DI_R": value, "ρ": float(value == 0)} for value in row] for row in rows]
    return Scores(part, names, [InstanceScores("", None, False, [], each, {}, [1.0] * len(names)) for each in merged])


@pytest.mark.parametrize(("order", "verdict"), [(1, "holds"), (-1, "does not hold")])
def test_the_papers_claims_hold_on_its_own_figures_and_fail_on_their_reverse(order, verdict):
    tuning = [[order * value for value in PUBLISHED["table2"]]]
    comparison = [row[::order] for row in PUBLISHED["table6"]]
    table = claims_table(
        [
            published_scores(Part("tuning", [], [], factorial=True), ["test"] * 27, tuning),
            published_scores(Part("comparison", [], []), ["nica", "momsa", "mohs"], comparison),
        ]
    )
    judged = [row[-1] for row in table.rows if row[0].startswith(("The best", "The second", "nica beats mohs"))]
    assert judged == [verdict] * 7


def test_indicators_match_a_case_worked_by_hand():
    reference = np.array([[10.0, 40], [20, 0]])
    (values,) = measure([reference[:1]], reference)
    assert values == pytest.approx({"DI_R": 5 * 2**0.5, "ρ": 0.5, "hypervolume": 11 / 21, "IGD+": 0.5, "epsilon": 1})


def test_a_single_shared_point_scores_perfectly():
    point = np.array([[5.0, 0]])
    assert measure([point], point) == [{"DI_R": 0, "ρ": 1, "hypervolume": 1, "IGD+": 0, "epsilon": 0}]


def test_a_union_drops_repeated_and_dominated_points():
    assert union([np.array([[1, 5], [3, 2]]), np.array([[1, 5], [2, 5], [3, 1]])]).tolist() == [[1, 5], [3, 1]]


def test_equal_algorithms_do_not_differ_and_one_instance_tests_nothing():
    assert paired(np.ones(4), np.ones(4))[-2:] == (1, 1)
    assert friedman(np.ones((4, 3)))[1] == 1
    assert np.isnan(paired(np.ones(1), np.zeros(1)).t_test)


def test_holm_steps_down():
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])


def test_the_median_attainment_is_what_two_of_three_runs_reach():
    fronts = [np.array([point], float) for point in ([1, 9], [2, 5], [3, 1])]
    assert median_attainment(fronts).tolist() == [[2, 9], [3, 5]]


def test_the_whole_study_runs_nica_once():
    assert sum(task.entrant is not None for task in built_in("paper", quick=False).tasks()) == (66 * 6 + 27) * 20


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
