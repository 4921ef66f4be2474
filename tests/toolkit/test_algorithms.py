"""The same behaviour tests for every heuristic, and what nica-plus adds."""

import numpy as np
import pytest
from twins import beats, decodable, plants

import upmsp
from support import (
    CLOSING_EARLY_PAYS,
    FITS_ONLY_BETWEEN,
    KINDS,
    data,
    odd_instance,
    pairs,
    plant_instance,
    small_fronts,
)
from upmsp.validation import check, oracle

ON_THE_DECODER = ["nica", "nica1", "nica2", "nica3", "momsa", "mohs", "nsga2"]
HEURISTICS = pytest.mark.parametrize("algorithm", [*ON_THE_DECODER, "nica-plus"])
MEDIUM = upmsp.generate(25, 3)


def layouts(result):
    return [point.schedule.machines for point in result.front]


def front_or_nothing(instance, algorithm, **options):
    try:
        return pairs(upmsp.solve(instance, algorithm, **options))
    except upmsp.NoScheduleError:
        return []


@HEURISTICS
def test_the_papers_example_is_solved_but_not_called_proven(algorithm):
    result = upmsp.solve(upmsp.paper_example(), algorithm, evaluations=20_000)
    assert pairs(result) == [(114, 82), (118, 32)]
    assert not result.complete
    assert not any(point.proven for point in result.front)


@HEURISTICS
@pytest.mark.parametrize("evaluations", [1, 7, 1234])
def test_the_budget_is_spent_exactly(algorithm, evaluations):
    result = upmsp.solve(MEDIUM, algorithm, evaluations=evaluations)
    assert (result.evaluations, result.stopped) == (evaluations, "evaluations")


@HEURISTICS
def test_a_seed_gives_one_result_on_any_number_of_cores(algorithm):
    first, again, other = (
        upmsp.solve(MEDIUM, algorithm, evaluations=3000, seed=seed, workers=workers)
        for seed, workers in [(5, 1), (5, 3), (6, 1)]
    )
    assert layouts(first) == layouts(again) != layouts(other)


@HEURISTICS
def test_even_the_shortest_time_limit_gives_a_schedule(algorithm):
    result = upmsp.solve(MEDIUM, algorithm, time_limit=1e-9)
    assert result.stopped == "time limit"
    assert not check(MEDIUM, result)


@HEURISTICS
def test_every_odd_kind_gives_checked_schedules(algorithm):
    for instance in decodable(2 * len(KINDS)):
        assert not check(instance, upmsp.solve(instance, algorithm, evaluations=400)), instance.name


def test_the_annealer_alone_has_a_schedule_at_once():
    for instance in (MEDIUM, upmsp.generate(60, 4, rules="all")):
        result = upmsp.solve(instance, "nica-plus", nica_start=False, time_limit=1e-9)
        assert (result.evaluations, check(instance, result)) == (0, [])


@pytest.mark.parametrize("algorithm", ["nica", "momsa", "mohs", "nsga2"])
def test_under_every_rule_the_decoders_front_is_found_on_tiny_plants(algorithm):
    for instance in plants(6 if algorithm == "nsga2" else 30, max_jobs=4):
        assert front_or_nothing(instance, algorithm, evaluations=1500) == oracle(instance).decoder, instance.name


@pytest.mark.parametrize("algorithm", ["nica1", "momsa", "mohs", "nsga2"])
def test_the_search_is_steered_to_the_one_order_that_meets_the_deadlines(algorithm):
    instance = upmsp.Instance([[1] * 10], deadline=range(1, 11))
    options = {"heuristic_start": False, "population": 20} if algorithm == "nsga2" else {}
    assert pairs(upmsp.solve(instance, algorithm, evaluations=2000 if options else 20_000, **options)) == [(10, 0)]


def test_the_annealer_finds_the_one_order_that_is_not_banned():
    order = [0, *np.random.default_rng(1).permutation(12) + 1]
    setup = np.full((1, 13, 13), np.inf)
    setup[0, order[:-1], order[1:]] = 1
    result = upmsp.solve(upmsp.Instance([[2] * 12], setup), "nica-plus", nica_start=False, evaluations=200_000)
    assert layouts(result) == [((tuple(order[1:]),),)]


@HEURISTICS
def test_a_far_release_and_ten_thousand_stops_are_passed_over(algorithm):
    stops = [[[4 * k + 3, 4 * k + 4] for k in range(10_000)]]
    instance = upmsp.Instance([[2, 5, 1]], None, [2, 0, None], [6], [2], release=[0, 0, 8 * 10**6], downtime=stops)
    assert pairs(upmsp.solve(instance, algorithm, evaluations=500)) == [(8 * 10**6 + 1, 40_005)]


@HEURISTICS
def test_the_largest_times_do_not_overflow(algorithm):
    most = 2_000_000_000
    instance = upmsp.Instance([[most] * 40], due=[0] * 40, window=[most], maintenance=[most])
    assert pairs(upmsp.solve(instance, algorithm, evaluations=2000)) == [(79 * most, 1600 * most)]


def test_the_ablations_differ_from_nica_and_from_each_other():
    results = [upmsp.solve(MEDIUM, name, evaluations=3000) for name in ("nica", "nica1", "nica2", "nica3")]
    assert len({str(layouts(result)) for result in results}) == 4


@pytest.mark.parametrize(
    "name",
    ["imperialist_share", "revolution_rate", "learning_rate", "colony_weight", "elite_share", "local_search_threshold"],
)
def test_each_of_nicas_parameters_reaches_the_search(name):
    low, high = (upmsp.solve(MEDIUM, "nica", evaluations=8000, **{name: value}) for value in (0.02, 0.5))
    assert layouts(low) != layouts(high)


def test_only_momsas_free_insertion_can_fill_an_idle_machine():
    one_job = upmsp.Instance([[9], [1]])

    def makespans(**options):
        return {
            pairs(upmsp.solve(one_job, "momsa", points=1, evaluations=99, seed=s, **options))[0][0] for s in range(9)
        }

    assert (makespans(), makespans(free_insertion=False)) == ({1}, {1, 9})


@pytest.mark.parametrize("population", [2, 3, 5])
def test_nica_runs_with_the_smallest_populations(population):
    assert upmsp.solve(MEDIUM, "nica", population=population, evaluations=500).evaluations == 500


@pytest.mark.parametrize("algorithm", ON_THE_DECODER)
def test_the_decoders_limit_is_explained(algorithm):
    with pytest.raises(upmsp.NoScheduleError, match=r"job 2 fits no window by itself.*nica-plus"):
        upmsp.solve(FITS_ONLY_BETWEEN, algorithm)


def test_a_run_of_nica_finds_about_half_of_what_its_decoder_can_express():
    """Over 60 seeds the share is 0.51 with a deviation of 0.05, so a mean of six is four standard errors above 0.42."""
    found = []
    for name, fronts in small_fronts().items():
        instance = upmsp.read(data("instances", "small", f"{name}.json"))
        for seed in range(101, 107):
            front = pairs(upmsp.solve(instance, "nica", seed=seed))
            found += [tuple(point) in front for point in fronts["greedy_decoder"]]
    assert np.mean(found) >= 0.42


def test_nica_plus_reaches_what_the_decoder_cannot():
    assert pairs(upmsp.solve(CLOSING_EARLY_PAYS, "nica-plus"))[-1] == (21, 0)
    assert pairs(upmsp.solve(CLOSING_EARLY_PAYS, "nica"))[-1] == (24, 0)
    assert pairs(upmsp.solve(FITS_ONLY_BETWEEN, "nica-plus")) == [(9, 0)]


@pytest.mark.parametrize(
    "instance", [*map(odd_instance, range(26)), *map(plant_instance, range(40))], ids=lambda i: i.name
)
def test_nica_plus_finds_the_oracles_front_on_tiny_instances(instance):
    assert front_or_nothing(instance, "nica-plus", nica_start=False) == oracle(instance).true


def test_nica_plus_searches_alike_in_minutes_and_in_seconds():
    times = ("processing", "setup", "due", "window", "maintenance")
    in_seconds = MEDIUM.replace(**{key: 60 * getattr(MEDIUM, key) for key in times})
    minutes, seconds = (upmsp.solve(instance, "nica-plus", evaluations=300_000) for instance in (MEDIUM, in_seconds))
    assert layouts(minutes) == layouts(seconds)


def test_nica_plus_never_loses_what_it_was_started_from():
    earlier = upmsp.solve(MEDIUM, "nica-plus", evaluations=500_000)
    later = upmsp.solve(MEDIUM, "nica-plus", evaluations=2000, seed=2, start=earlier)
    assert all(any(new == old or beats(new, old) for new in pairs(later)) for old in pairs(earlier))


def test_nica_plus_dominates_nica_at_fifty_jobs():
    instance = upmsp.generate(50, 10)
    best = pairs(upmsp.solve(instance, "nica-plus", evaluations=5_000_000))
    assert all(any(beats(new, old) for new in best) for old in pairs(upmsp.solve(instance, "nica")))
