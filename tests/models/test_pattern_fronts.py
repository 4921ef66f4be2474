"""The pattern model gives the oracle's front, whichever road the proof takes."""

import csv

import numpy as np
import pytest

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
from upmsp.models import PatternModel
from upmsp.models.budget import Budget
from upmsp.models.epsilon import run_sweep
from upmsp.models.pattern import list_search, pricing, slots, tree
from upmsp.validation.fronts import fronts_in_ticks

NO_COVER, NO_LISTS = (list_search, "_COVER_WORK", 0), (tree, "_LISTING_LABELS", 1)
ROADS = {
    "as shipped": [],
    "cuts and branching over the list": [NO_COVER],
    "branching with pricing": [NO_COVER, NO_LISTS],
    "repeats in the LP": [(pricing, "_LIGHT_WORK", 0), (pricing, "_NEIGHBOURS", 0), (pricing, "_CHOICE", 0)],
    "pricing cut short, in coarse time": [(pricing, "_MOST_WORK", 500), (slots, "BUCKETS", 8)],
}


@pytest.fixture(params=ROADS)
def road(request, monkeypatch):
    for setting in ROADS[request.param]:
        monkeypatch.setattr(*setting)
    return list(ROADS).index(request.param)


def swept(instance, known=()):
    outcome = run_sweep(PatternModel(instance), Budget(), known)
    assert outcome.complete
    return [schedule.pair for schedule in outcome.schedules]


def test_odd_instances_with_no_starting_schedule(road):
    for seed in range(len(KINDS) * road, len(KINDS) * (road + 1)):
        instance = odd_instance(seed)
        assert swept(instance) == fronts_in_ticks(instance)[0], instance


def test_plants_with_no_starting_schedule(road):
    for seed in range(14 * road, 14 * (road + 1)):
        instance = plant_instance(seed, max_jobs=7, min_jobs=4)
        assert swept(instance) == fronts_in_ticks(instance)[0], instance


def test_weighted_jobs_on_identical_machines(road):
    draw = np.random.default_rng(road)
    times, due, weight = (draw.integers(1, most, 9) for most in (20, 25, 9))
    instance = upmsp.Instance([times] * 3, due=due, weight=weight)
    assert swept(instance) == fronts_in_ticks(instance)[0]


def test_weights_that_take_the_tardiness_near_its_limit(road):
    base = upmsp.generate(4, 2, max_setup=9, seed=road)
    instance = upmsp.Instance(base.processing * 10**7 + 1, base.setup, base.due - 10**10, weight=[10**6, 7, 10**6, 0])
    assert swept(instance) == fronts_in_ticks(instance)[0]


def test_a_release_a_million_windows_away_and_ten_thousand_stops():
    stops = [[30 * k + 25, 30 * k + 30] for k in range(10_000)]
    times, release = [[9, 8, 7, 6], [7, 9, 9, 8]], [0, 30_000_000, 0, 150_003]
    instance = upmsp.Instance(times, None, [8] * 4, [25, None], [5, 0], release=release, downtime=[[], stops])
    assert swept(instance) == [(30_000_008, 30_000_000 + 150_001)]


def test_twelve_jobs_from_a_poor_start(road):
    instance = upmsp.generate(12, 2 + road % 2, max_setup=99, seed=40 + road)
    poor = upmsp.solve(instance, "nica", evaluations=200)
    assert swept(instance, [point.schedule for point in poor.front]) == fronts_in_ticks(instance)[0]


@pytest.mark.parametrize("seed", range(4))
def test_identical_machines(road, seed):
    base = upmsp.generate(7, 2, max_setup=9, due_dates="spread", seed=seed + 4 * road)
    copies = [0, 0, 0] if seed % 2 else [0, 1, 0]
    window = base.window[copies] if seed < 2 else None
    instance = upmsp.Instance(base.processing[copies], base.setup[copies], base.due // 2, window, [5] * 3)
    assert swept(instance) == fronts_in_ticks(instance)[0]


@pytest.mark.slow
def test_a_published_optimum_on_identical_machines_with_many_ties():
    result = upmsp.solve(upmsp.read(data("public", "tanaka", "25_05_04_04_002.dat")), "exact")
    assert (result.front[-1].tardiness, result.complete) == (306, True)


def test_jobs_far_shorter_than_the_window(road):
    base = upmsp.generate(7, 2, max_setup=9, seed=road)
    stretch = [1, 1, 1, 10**5, 10**5, 10**5, 10**5]
    instance = base.replace(processing=base.processing * stretch, due=base.due * stretch, window=base.window * 10**5)
    assert swept(instance) == fronts_in_ticks(instance)[0]


def test_times_at_the_limit_that_differ_by_single_ticks(road):
    base = upmsp.generate(6, 2, max_setup=9, seed=road)
    instance = base.replace(processing=base.processing % 3 + 6e8, due=base.due + 6e8, window=[2e9, 1.2e9 + 20])
    assert swept(instance) == fronts_in_ticks(instance)[0]


def test_sets_of_jobs_longer_than_a_word():
    """Ten plants that share nothing have the makespan of the slowest, and the sum of their tardiness."""
    plants = [upmsp.generate(7, 1, max_setup=9, seed=seed) for seed in range(10)]
    processing = [[None] * 70 for _ in plants]
    setup = [[[0] * 71 for _ in range(71)] for _ in plants]
    for i, plant in enumerate(plants):
        processing[i][7 * i : 7 * i + 7] = plant.processing[0]
        nodes = [0, *range(7 * i + 1, 7 * i + 8)]
        for j, previous in enumerate(nodes):
            for k, job in enumerate(nodes):
                setup[i][previous][job] = plant.setup[0, j, k]
    due, window, maintenance = (
        [x for p in plants for x in getattr(p, key)] for key in ("due", "window", "maintenance")
    )
    front = swept(upmsp.Instance(processing, setup, due, window, maintenance))
    parts = [fronts_in_ticks(plant)[0] for plant in plants]
    assert front[0][0] == max(part[0][0] for part in parts)
    assert front[-1][1] == sum(part[-1][1] for part in parts)


@pytest.mark.parametrize(
    ("instance", "front"),
    [
        (upmsp.paper_example(), [(114, 82), (118, 32)]),
        (CLOSING_EARLY_PAYS, [(19, 15), (21, 0)]),
        (FITS_ONLY_BETWEEN, [(9, 0)]),
    ],
)
def test_known_fronts(instance, front):
    result = upmsp.solve(instance, "exact")
    assert (pairs(result), result.complete) == (front, True)


def test_the_twelve_small_fronts():
    for name, fronts in small_fronts().items():
        result = upmsp.solve(upmsp.read(data("instances", "small", f"{name}.json")), "exact")
        assert (pairs(result), result.complete) == ([tuple(pair) for pair in fronts["exact"]], True), name


def test_the_published_optimal_makespans_of_vallada_and_ruiz():
    with data("public", "vallada", "makespans.csv").open() as table:
        rows = [row for row in csv.DictReader(table) if row["status"] == "optimal"]
    for row in rows:
        result = upmsp.solve(upmsp.read(data("public", "vallada", row["file"])), "exact")
        assert (pairs(result), result.complete) == ([(int(row["makespan"]), 0)], True), row["file"]


@pytest.mark.parametrize("seed", range(4))
def test_tight_packings_into_many_like_windows_match_the_oracle(road, seed):
    draw = np.random.default_rng([road, seed])
    machines = 1 + seed % 2
    instance = upmsp.Instance(
        [draw.integers(3, 9, 8)] * machines,
        [draw.integers(0, 2, (9, 9))] * machines,
        window=[14] * machines,
        maintenance=[2] * machines,
        deadline=[30, *[None] * 7] if seed > 1 else None,
    )
    assert swept(instance) == fronts_in_ticks(instance)[0]
