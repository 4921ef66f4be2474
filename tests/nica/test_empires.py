import collections
import copy

import numpy as np
import pytest
from twins import beats, greedy_pair, is_valid, ranks_by_peeling, search_of, strings_of

import upmsp
from upmsp.heuristics.construction import populate
from upmsp.heuristics.randomness import bits, new_rng
from upmsp.heuristics.workspace import EVALUATIONS_LEFT
from upmsp.nica.aggression import plunder
from upmsp.nica.algorithm import Settings, evolve
from upmsp.nica.assimilation import assimilate, choose_guide
from upmsp.nica.competition import compete, draw_winner, update_total_costs
from upmsp.nica.eda import able_to_learn, learn, uniform_model
from upmsp.nica.empires import annex, colony_shares, exchange, found_empires, update_costs
from upmsp.nica.revolution import is_good, revolt

pytestmark = pytest.mark.twin
INSTANCE = upmsp.generate(8, 3)
HOPELESS = 10**6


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


@pytest.mark.parametrize(("objectives", "replaced"), [((HOPELESS, HOPELESS), 16), ((0, HOPELESS), 3), ((0, 0), 0)])
def test_in_revolution_a_move_need_be_no_worse_but_a_sample_must_dominate(start, objectives, replaced):
    work, world, model = start
    world.countries[:, :2] = objectives
    revolt(work, world, model, 1.0, 0.8, True)
    assert (world.countries[:, :2] != objectives).any(axis=1).sum() == replaced


@pytest.mark.parametrize(("objectives", "replaced"), [((0, HOPELESS), 16), ((0, 0), 0)])
def test_in_assimilation_a_child_need_be_no_worse(start, objectives, replaced):
    work, world, _ = start
    world.countries[:, :2] = objectives
    assimilate(work, world, True)
    assert (world.countries[:, :2] != objectives).any(axis=1).sum() == replaced


def test_colonies_revolt_at_the_given_rate(start):
    work, world, model = start
    left = work.counts[EVALUATIONS_LEFT]
    for _ in range(20):
        revolt(work, world, model, 0.25, 1.0, True)
    assert left - work.counts[EVALUATIONS_LEFT] == pytest.approx(80, abs=32)


def test_a_child_takes_after_its_guide(start):
    work, world, _ = start
    world.countries[colonies_of(world), :2] = HOPELESS

    def likeness():
        return (world.countries[:, -8:] == world.countries[world.ruler, -8:]).sum()

    before = likeness()
    assimilate(work, world, False)
    assert likeness() > before + 15


def test_aggression_changes_only_colonies_that_it_dominates(start):
    work, world, _ = start
    before = world.countries.copy()
    for _ in range(3):
        plunder(work, world)
    changed = (world.countries != before).any(axis=1)
    assert changed.any()
    assert all(map(beats, world.countries[changed], before[changed]))


def test_a_plundered_colony_joins_the_empire_whose_neighbour_replaced_it(start):
    work, world, _ = start
    annexed = 0
    for _ in range(6):
        world.countries[colonies_of(world), :2] = HOPELESS
        rulers, left, empires = world.ruler.copy(), work.counts[EVALUATIONS_LEFT], world.empires[0]
        plunder(work, world)
        assert world.empires[0] <= left - work.counts[EVALUATIONS_LEFT] <= empires
        for colony in np.flatnonzero((world.ruler != rulers) & (rulers != np.arange(20))):
            # No move changes the machines of more than two jobs.
            machines = [strings_of(world.countries[k])[1] for k in (colony, world.ruler[colony])]
            assert np.not_equal(*machines).sum() <= 2
            annexed += 1
    assert annexed


@pytest.mark.parametrize(
    ("eda", "objective", "replaced"), [(True, HOPELESS, True), (True, 0, False), (False, HOPELESS, False)]
)
def test_the_weakest_empires_dearest_colony_goes_to_the_winner(start, eda, objective, replaced):
    work, world, model = start
    weakest = update_total_costs(world, 0.1)
    for colony in np.sort(world.by_cost[-3:]):
        annex(world, colony, weakest)
    assert update_total_costs(world, 0.1) == weakest
    colony = max((k for k in colonies_of(world) if world.ruler[k] == weakest), key=lambda k: world.cost[k])
    world.countries[colony, :2] = objective
    while draw_winner(work.rng.copy(), world, weakest) == weakest:
        bits(work.rng)
    winner, before, left = draw_winner(work.rng.copy(), world, weakest), world.countries.copy(), work.counts[0]
    compete(work, world, model, 0.1, eda)
    assert (world.ruler[colony], left - work.counts[EVALUATIONS_LEFT]) == (winner, eda)
    assert np.flatnonzero((world.countries != before).any(axis=1)).tolist() == [colony] * replaced


def test_a_colony_that_dominates_its_imperialist_swaps_with_it(start):
    world = start[1]
    colony = colonies_of(world)[0]
    world.countries[colony, :2] = 0
    update_costs(world)
    pair = [colony, world.ruler[colony]]
    rows, costs = world.countries[pair], world.cost[pair]
    exchange(world)
    assert (world.countries[pair] == rows[::-1]).all()
    assert (world.cost[pair] == costs[::-1]).all()
    assert (np.diff(world.cost[world.by_cost]) >= 0).all()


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


def test_a_generation_is_algorithm_4_and_keeps_the_world_sound(start):
    work, world, model = start
    model = able_to_learn(model, 12 * 2 * 8)
    _, evolved, taught = arguments = copy.deepcopy((work._replace(shop=None), world, model))
    evolve(arguments[0]._replace(shop=work.shop), evolved, taught, Settings(0.4, 0.8, 0.1, 0.05, 2, True, True), 12)
    for _ in range(12):
        assimilate(work, world, True)
        revolt(work, world, model, 0.4, 0.8, True)
        plunder(work, world)
        update_costs(world)
        exchange(world)
        assert not any(beats(world.countries[k], world.countries[world.ruler[k]]) for k in colonies_of(world))
        compete(work, world, model, 0.1, True)
        learn(work, model, world.countries, world.by_cost[:2], 0.05)
        assert_sound(world)
    assert (evolved.countries == world.countries).all()
    assert (evolved.ruler == world.ruler).all()
    assert taught.row_weight == pytest.approx(model.row_weight)
    assert taught.row_weight.any()
