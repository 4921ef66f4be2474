import collections

import numpy as np
import pytest
from twins import beats, greedy_pair, is_valid, ranks_by_peeling, search_of, strings_of

import upmsp
from upmsp.heuristics.construction import populate
from upmsp.heuristics.randomness import new_rng
from upmsp.heuristics.workspace import EVALUATIONS_LEFT
from upmsp.nica.aggression import plunder
from upmsp.nica.assimilation import assimilate, choose_guide
from upmsp.nica.competition import compete, draw_winner, update_total_costs
from upmsp.nica.eda import uniform_model
from upmsp.nica.empires import annex, colony_shares, exchange, found_empires, update_costs
from upmsp.nica.revolution import is_good, revolt

pytestmark = pytest.mark.twin
INSTANCE = upmsp.generate(8, 3)


@pytest.fixture(params=range(3))
def start(request):
    search = search_of(INSTANCE, request.param)
    countries = search.blank(20)
    populate(search, countries, heuristics=False)
    search.goes_on(5000)
    return search.work, found_empires(countries, 4, search.work.rng), uniform_model(search.work.allowed)


def colonies_of(world):
    return np.flatnonzero(world.ruler != np.arange(world.ruler.size))


def assert_sound(world):
    imperialists = world.imperialists[: world.empires[0]]
    assert sorted(imperialists) == sorted(set(world.ruler))
    assert (world.ruler[imperialists] == imperialists).all()
    assert world.colonies.tolist() == np.bincount(world.ruler[colonies_of(world)], minlength=20).tolist()
    assert world.colonies[imperialists].min() >= 1
    for row in world.countries:
        assert is_valid(INSTANCE, row)
        assert tuple(row[:2]) == greedy_pair(INSTANCE, *strings_of(row))


def test_cost_is_equation_6(start):
    points = start[1].countries[:, :2]
    scaled = (points - points.min(axis=0)) / np.ptp(points, axis=0)
    assert start[1].cost == pytest.approx(2 * np.array(ranks_by_peeling(points.tolist())) + scaled.sum(axis=1))


def test_an_objective_with_no_spread_adds_nothing():
    world = found_empires(np.array([[5, 0], [7, 0], [9, 0]]), 1, new_rng(1))
    assert world.cost.tolist() == [2, 4.5, 7]


def test_the_cheapest_countries_rule(start):
    world = start[1]
    assert world.cost[world.imperialists].max() <= world.cost[colonies_of(world)].min()
    assert_sound(world)


@pytest.mark.parametrize(
    ("costs", "colonies", "shares"), [([2, 3, 5], 13, [7, 5, 1]), ([2, 2, 2], 7, [3, 2, 2]), ([2, 9], 2, [1, 1])]
)
def test_colonies_go_by_power_with_at_least_one_each(costs, colonies, shares):
    assert colony_shares(np.array(costs, float), colonies).tolist() == shares


def test_assimilation_tries_each_colony_once_and_never_makes_one_worse(start):
    work, world, _ = start
    before, left = world.countries.copy(), work.counts[EVALUATIONS_LEFT]
    assimilate(work, world, True)
    assert left - work.counts[EVALUATIONS_LEFT] == 16
    assert (world.countries != before).any()
    assert (world.countries[world.imperialists] == before[world.imperialists]).all()
    assert not any(map(beats, before, world.countries))


def test_half_the_guides_are_other_imperialists_and_cheaper_ones_win_tournaments(start):
    work, world, _ = start
    colony = colonies_of(world)[0]
    guides = collections.Counter(choose_guide(work.rng, world, colony, True) for _ in range(3000))
    assert guides.pop(world.ruler[colony]) == pytest.approx(1500, abs=120)
    assert (np.diff(world.cost[[guide for guide, _ in guides.most_common()]]) >= 0).all()
    assert {choose_guide(work.rng, world, colony, False) for _ in range(50)} == {world.ruler[colony]}


def test_the_best_fifth_of_the_colonies_are_good(start):
    world = start[1]
    colonies = sorted(colonies_of(world), key=lambda colony: world.cost[colony])
    assert [is_good(world, colony, 0.8) for colony in colonies] == [True] * 3 + [False] * 13


def test_colonies_of_equal_cost_still_have_a_best_fifth(start):
    world = start[1]
    world.cost[:] = 2.0
    assert sum(is_good(world, colony, 0.8) for colony in colonies_of(world)) == 3


@pytest.mark.parametrize(("eda", "evaluations"), [(True, 3 * 4 + 13), (False, 16 * 4)])
def test_revolution_takes_four_moves_or_one_sample(start, eda, evaluations):
    work, world, model = start
    left = work.counts[EVALUATIONS_LEFT]
    revolt(work, world, model, 1.0, 0.8, eda)
    assert left - work.counts[EVALUATIONS_LEFT] == evaluations


def test_aggression_changes_only_colonies_that_it_dominates(start):
    work, world, _ = start
    before = world.countries.copy()
    for _ in range(3):
        plunder(work, world)
    changed = (world.countries != before).any(axis=1)
    assert changed.any()
    assert all(map(beats, world.countries[changed], before[changed]))


def test_total_cost_is_equation_9_and_the_powerful_win_most(start):
    work, world, _ = start
    colonies = colonies_of(world)
    totals = {
        k: world.cost[k] + 0.1 * world.cost[colonies[world.ruler[colonies] == k]].mean() for k in world.imperialists
    }
    weakest = update_total_costs(world, 0.1)
    assert weakest == max(totals, key=totals.get)
    assert world.total_cost[list(totals)] == pytest.approx(list(totals.values()))
    power = totals[weakest] - np.array(list(totals.values()))
    twin = (power / power.sum() - np.random.default_rng(1).random((20000, 4))).argmax(axis=1)
    wins = collections.Counter(draw_winner(work.rng, world, weakest) for _ in range(2000))
    assert [wins[k] / 2000 for k in totals] == pytest.approx(np.bincount(twin, minlength=4) / 20000, abs=0.04)


def test_an_empire_without_colonies_falls_to_the_winner(start):
    world = start[1]
    winner, loser = world.imperialists[:2]
    for colony in colonies_of(world):
        if world.ruler[colony] == loser:
            annex(world, colony, winner)
    assert (world.empires[0], world.ruler[loser]) == (3, winner)
    assert_sound(world)


def test_the_world_stays_sound_through_the_generations(start):
    work, world, model = start
    for _ in range(12):
        assimilate(work, world, True)
        revolt(work, world, model, 0.4, 0.8, True)
        plunder(work, world)
        update_costs(world)
        exchange(world)
        assert not any(beats(world.countries[k], world.countries[world.ruler[k]]) for k in colonies_of(world))
        compete(work, world, model, 0.1, True)
        assert_sound(world)
