import numpy as np
import pytest
from twins import (
    INFEASIBLE,
    decodable,
    greedy_pair,
    pair_of,
    pareto,
    plants,
    random_strings,
    ranks_by_peeling,
    search_of,
    solution_of,
)

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN
from upmsp.heuristics.archive import pairs_of
from upmsp.heuristics.encoding import objectives
from upmsp.heuristics.randomness import below, bits, new_rng, shuffle_jobs
from upmsp.heuristics.ranking import RANK, rank_solutions
from upmsp.heuristics.workspace import ARCHIVED, evaluate

pytestmark = pytest.mark.twin


def test_the_papers_strings_decode_to_its_schedule():
    schedule = upmsp.decode(upmsp.paper_example(), [1, 6, 3, 2, 5, 4], [1, 2, 1, 2, 2, 1])
    assert schedule.machines == (((1, 6, 3),), ((2, 5), (4,)))
    assert (schedule.makespan, schedule.tardiness) == (114, 83)


def test_the_decoder_never_closes_a_window_early():
    assert upmsp.decode(CLOSING_EARLY_PAYS, [1, 2, 3], [1, 1, 1]).pair == (24, 0)


@pytest.mark.parametrize("instance", decodable(39), ids=lambda instance: instance.name)
def test_the_decoder_matches_its_twin(instance):
    for seed in range(5):
        strings = random_strings(instance, seed)
        assert (
            objectives(instance, *strings) == upmsp.decode(instance, *strings).pair == greedy_pair(instance, *strings)
        )


@pytest.mark.parametrize("instance", plants(60), ids=lambda instance: instance.name)
def test_the_decoder_matches_its_twin_under_every_rule(instance):
    search = search_of(instance)
    for seed in range(8):
        strings = random_strings(instance, seed)
        row, expected = solution_of(search, *strings), greedy_pair(instance, *strings)
        evaluate(search.work, row)
        assert pair_of(row) == expected
        if expected == INFEASIBLE:
            with pytest.raises(upmsp.InputError, match=r"job \d+ (misses its deadline|fits no window)"):
                upmsp.decode(instance, *strings)
        else:
            assert upmsp.decode(instance, *strings).pair == expected


def test_the_decoder_passes_over_short_windows_and_those_before_a_release():
    ends = np.cumsum([3, 5, 2, 4, 5, 9, 2, 7, 3]).tolist()
    instance = upmsp.Instance([[6, 7, 1]], release=[0, 0, 10**6], downtime=[[[end, end] for end in ends]])
    assert upmsp.decode(instance, [1, 2, 3], [1] * 3).window.tolist() == [6, 8, 10]


def test_a_lesser_breach_dominates_a_greater_and_any_feasible_solution_both():
    search = search_of(upmsp.Instance([[5, 5, 5]], deadline=[5, None, None]))
    rows = [solution_of(search, order, [1] * 3) for order in ([2, 3, 1], [1, 2, 3], [2, 1, 3])]
    for row in rows:
        evaluate(search.work, row)
    assert ranks_by_peeling([row[:2].tolist() for row in rows]) == [3, 1, 2]


@pytest.mark.parametrize(
    ("order", "machines", "message"),
    [
        ([1, 2, 3], [2] * 6, "order has 3 entries"),
        ([1, 1, 3, 4, 5, 6], [2] * 6, "leaves out job 2"),
        ([0, 1, 2, 3, 4, 5], [2] * 6, "from 1 to 6, not 0"),
        ([1, 2, 3, 4, 5, 6], [3] * 6, "from 1 to 2, not 3"),
        ([1, 2, 3, 4, 5, 6], [1] * 6, "machine 1 cannot run job 2"),
    ],
)
def test_bad_strings_never_reach_the_kernel(order, machines, message):
    with pytest.raises(upmsp.InputError, match=message):
        upmsp.decode(upmsp.paper_example(), order, machines)


def test_strings_that_overrun_a_window_are_refused():
    with pytest.raises(upmsp.InputError, match="run into its maintenance"):
        upmsp.decode(FITS_ONLY_BETWEEN, [1, 2, 3], [1, 1, 1])


@pytest.mark.parametrize("deadline", [None, [250] + [None] * 7])
def test_the_archive_holds_every_nondominated_feasible_solution_seen(deadline):
    instance = upmsp.generate(8, 2, seed=5).replace(deadline=deadline)
    search, seen = search_of(instance), []
    for seed in range(150):
        strings = random_strings(instance, seed)
        evaluate(search.work, solution_of(search, *strings))
        seen.append(greedy_pair(instance, *strings))
        assert sorted(pairs_of(search.work.archive[: search.work.counts[ARCHIVED]])) == pareto({*seen} - {INFEASIBLE})
    assert (INFEASIBLE in seen) == bool(deadline)


@pytest.mark.parametrize("seed", range(10))
def test_ranks_match_peeling_off_fronts(seed):
    points, ranking = np.random.default_rng(seed).integers(0, 8, (30, 2)), np.tile(np.arange(30), (3, 1))
    rank_solutions(points, ranking)
    assert ranking[RANK].tolist() == ranks_by_peeling(points.tolist())


def test_the_generator_is_multiply_with_carry():
    rng = new_rng(7)
    state = int(rng[0])
    for _ in range(100):
        carry, low = divmod(state, 2**32)
        assert bits(rng) == low ^ carry
        state = 4294883355 * low + carry


def test_draws_and_shuffles_are_uniform():
    rng, order, firsts = new_rng(1), np.zeros(4, np.int64), []
    for _ in range(4000):
        shuffle_jobs(rng, order)
        firsts.append(order[0] - 1)
    for draws in (firsts, [below(rng, 4) for _ in range(4000)]):
        assert np.bincount(draws) == pytest.approx([1000] * 4, abs=100)
