"""The same behaviour tests for every heuristic, and what nica-plus adds."""

import pytest
from twins import beats, decodable

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, KINDS, data, odd_instance, pairs, small_fronts
from upmsp.validation import check, oracle

ON_THE_DECODER = ["nica", "nica1", "nica2", "nica3", "momsa", "mohs", "nsga2"]
HEURISTICS = pytest.mark.parametrize("algorithm", [*ON_THE_DECODER, "nica-plus"])
MEDIUM = upmsp.generate(25, 3)


def layouts(result):
    return [point.schedule.machines for point in result.front]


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


@HEURISTICS
def test_the_largest_times_do_not_overflow(algorithm):
    most = 2_000_000_000
    instance = upmsp.Instance([[most] * 40], due=[0] * 40, window=[most], maintenance=[most])
    assert pairs(upmsp.solve(instance, algorithm, evaluations=2000)) == [(79 * most, 1600 * most)]


def test_the_ablations_differ_from_nica_and_from_each_other():
    results = [upmsp.solve(MEDIUM, name, evaluations=3000) for name in ("nica", "nica1", "nica2", "nica3")]
    assert len({str(layouts(result)) for result in results}) == 4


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


def test_twenty_seeds_of_nica_find_nine_tenths_of_what_its_decoder_can_express():
    found = total = 0
    for name, fronts in small_fronts().items():
        instance, missing = (
            upmsp.read(data("instances", "small", f"{name}.json")),
            set(map(tuple, fronts["greedy_decoder"])),
        )
        total, found = total + len(missing), found + len(missing)
        for seed in range(1, 21):
            if missing:
                missing -= set(pairs(upmsp.solve(instance, "nica", seed=seed)))
        found -= len(missing)
    assert found >= 0.9 * total


def test_nica_plus_reaches_what_the_decoder_cannot():
    assert pairs(upmsp.solve(CLOSING_EARLY_PAYS, "nica-plus"))[-1] == (21, 0)
    assert pairs(upmsp.solve(CLOSING_EARLY_PAYS, "nica"))[-1] == (24, 0)
    assert pairs(upmsp.solve(FITS_ONLY_BETWEEN, "nica-plus")) == [(9, 0)]


@pytest.mark.parametrize("seed", range(3 * len(KINDS)))
def test_nica_plus_finds_the_oracles_front_on_tiny_instances(seed):
    instance = odd_instance(seed)
    try:
        found = pairs(upmsp.solve(instance, "nica-plus"))
    except upmsp.NoScheduleError:
        found = []
    assert found == oracle(instance).true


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
