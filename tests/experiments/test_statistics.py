import itertools
import json
import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from upmsp.experiments.paper import L27
from upmsp.experiments.statistics import friedman, holm, main_effects, paired, superiority

PUBLISHED = json.loads((Path(__file__).parents[1] / "fixtures" / "published.json").read_text())


def gaining(gains):
    return paired(np.zeros(len(gains)), np.array(gains, float))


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


@pytest.mark.parametrize("seed", range(20))
def test_wilcoxons_p_is_the_share_of_all_signs_that_are_as_lopsided(seed):
    gains = np.random.default_rng(seed).integers(-2, 5, 9)
    ranks = stats.rankdata(abs(gains[gains != 0]))
    sums = np.array(list(itertools.product((-1, 1), repeat=len(ranks)))) @ ranks
    assert gaining(gains)[-2:] == (
        pytest.approx((abs(sums) >= abs(np.sign(gains[gains != 0]) @ ranks)).mean()),
        "exact",
    )


def test_wilcoxons_p_on_many_instances_is_the_normal_one():
    gains = np.random.default_rng(1).integers(-9, 11, 400)
    assert gaining(gains)[-2:] == (pytest.approx(stats.wilcoxon(gains).pvalue), "normal")


@pytest.mark.parametrize("gains", [[1], [0, 0, 0], [2, 2, 2], [0.3, 0.1 + 0.2, 0.3 + 1e-12]])
def test_no_variance_gives_no_t_test(gains):
    assert math.isnan(gaining(gains).t_test)


def test_equal_algorithms_are_not_ranked_apart():
    assert math.isnan(gaining([0, 0, 0]).wilcoxon)
    assert math.isnan(friedman(np.ones((4, 3)))[1])


def test_friedman_matches_a_case_worked_by_hand():
    ranks, p = friedman(np.array([[1.0, 5, 9], [2, 3, 4], [0, 7, 8], [1, 3, 2]]))
    assert ranks.tolist() == [1, 2.25, 2.75]
    assert p == pytest.approx(math.exp(-6.5 / 2))


def test_holm_steps_down_and_counts_tests_that_could_not_be_made():
    assert holm([0.04, 0.01, 0.03]) == pytest.approx([0.06, 0.03, 0.06])
    assert holm([math.nan, 0.01, 0.7]) == pytest.approx([math.nan, 0.03, 1], nan_ok=True)


def test_the_effect_size_is_the_share_of_pairs_won_with_ties_halved():
    assert superiority(np.array([1.0, 3]), np.array([2.0, 3, 4])) == pytest.approx(4.5 / 6)
