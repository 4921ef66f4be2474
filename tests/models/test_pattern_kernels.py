"""The pattern model's kernels against trying every sequence."""

import contextlib
import itertools

import numpy as np
import pytest

from support import KINDS, odd_instance, plant_instance
from upmsp import InputError, Instance
from upmsp.instances.ticks import NEVER
from upmsp.instances.timing import window_slots
from upmsp.instances.windows import span
from upmsp.models.budget import Budget
from upmsp.models.horizon import horizon
from upmsp.models.pattern.cover import Cover
from upmsp.models.pattern.cuts import pattern_costs, violated_cuts
from upmsp.models.pattern.labeller import Labeller
from upmsp.models.pattern.labelling import Request
from upmsp.models.pattern.labels import EXHAUSTIVE
from upmsp.models.pattern.listing import every_pattern
from upmsp.models.pattern.node import Bound, Prices
from upmsp.models.pattern.patterns import Patterns, timed
from upmsp.models.pattern.pricing import Pricer
from upmsp.models.pattern.slots import Slots

pytestmark = pytest.mark.twin
WEIGHT = 4


def every_sequence(slots, k):
    """jobs: (end, cost), for all that fit slot k."""
    instance, i, b = slots.instance, slots.machine.item(k), slots.window.item(k)
    ticks, jobs, found = instance.ticks, range(1, instance.job_count + 1), {}
    closes = span(ticks.windows, i, b)[1]
    for order in itertools.chain.from_iterable(itertools.permutations(jobs, size) for size in jobs):
        with contextlib.suppress(InputError):
            ends = [slot.end for slot in window_slots(instance, i, b, order)]
            tardiness = sum(
                ticks.weight[job] * max(0, end - ticks.due[job]) for job, end in zip(order, ends, strict=True)
            )
            spare = min(slots.cap, closes - (closes < NEVER) * ticks.setup.item(i, order[-1], 0)) - ends[-1]
            if spare >= 0:
                found[order] = ends[-1], slots.room.item(k) - spare if slots.by_load else tardiness
    return found


@pytest.fixture(params=range(3 * len(KINDS)))
def case(request, monkeypatch):
    """Slots, one of them, all its sequences, prices, and each sequence's priced cost. Every other has coarse time."""
    seed = request.param
    instance = (odd_instance if seed < len(KINDS) else plant_instance)(seed, max_jobs=5, min_jobs=4)
    if seed % 2:
        monkeypatch.setattr("upmsp.models.pattern.slots.BUCKETS", 8)
    slots = Slots(instance, horizon(instance), by_load=seed % 3 == 0)
    k, sequences = max(((k, every_sequence(slots, k)) for k in range(len(slots))[:2]), key=lambda entry: len(entry[1]))
    scale = WEIGHT * (5 + max([cost for _, cost in sequences.values()], default=0) // 4)
    jobs = np.random.default_rng(seed).integers(-scale, 4 * scale, instance.job_count + 1)
    jobs[0] = 0
    priced = {order: WEIGHT * cost - jobs[list(order)].sum() for order, (_, cost) in sequences.items()}
    return slots, k, sequences, Prices(WEIGHT, jobs, np.zeros(len(slots), np.int64), np.zeros(0, np.int64), 0), priced


def test_given_sequences_are_timed_and_those_that_break_a_rule_left_out(case):
    slots, k, sequences, _, _ = case
    orders = [order for size in (1, 2, 3) for order in itertools.permutations(range(1, 5), size)]
    found = timed(slots, [(slots.machine.item(k), slots.window.item(k), order) for order in orders])
    expected = {order: sequences[order] for order in orders if order in sequences}
    assert dict(zip(found.sequences(), zip(found.end, found.cost, strict=True), strict=True)) == expected


def test_pricing_finds_the_cheapest_pattern(case):
    slots, k, _, prices, priced = case
    found, least = Pricer(slots, Budget()).cheapest({k: slots[k]}, prices)
    assert least[k] <= min([0, *priced.values()])
    assert bool(found) == (min(priced.values(), default=0) < 0)


@pytest.mark.parametrize("crowded", [False, True])
def test_quick_pricing_gives_real_patterns_of_negative_cost(case, crowded):
    slots, k, sequences, prices, priced = case
    pricer = Pricer(slots, Budget())
    pricer._crowded = {k} if crowded else set()
    found = pricer.promising({k: slots[k]}, prices)
    assert [sequences[order] for order in found.sequences()] == list(zip(found.end, found.cost, strict=True))
    assert all(priced[order] <= 0 for order in found.sequences())


def test_a_crowded_slot_is_priced_about_as_well_in_a_fraction_of_the_work():
    draw = np.random.default_rng(3)
    times = draw.integers(1, 20, 24)
    slots = Slots(Instance([times] * 2, due=draw.integers(60, 140, 24)), 140)
    jobs = np.append(0, WEIGHT * (3 * times + draw.integers(0, 5, 24)))
    prices, pricer = Prices(WEIGHT, jobs, np.zeros(2, np.int64), np.zeros(0, np.int64), 0), Pricer(slots, Budget())
    costs, work = [], []
    for _ in range(2):
        costs.append(pattern_costs(pricer.promising({0: slots[0]}, prices), prices, np.zeros((0, 3), np.int64)).min())
        work.append(pricer._labeller.work)
    assert costs[1] < 0.95 * costs[0] < 0
    assert work[1] < work[0] / 3


def test_listing_gives_the_cheapest_order_of_each_set_within_the_limit(case):
    slots, k, _, prices, priced = case
    labeller, limit = Labeller(slots, Budget(), 1000), int(np.median([0, *priced.values()]))
    least = labeller.look_ahead(slots[k], prices.jobs, WEIGHT)
    assert all(cost >= least for cost in priced.values())
    assert labeller.run(slots[k], Request(EXHAUSTIVE, WEIGHT, limit, prices.jobs, slots[k].jobs, labeller.total_recall))
    found = labeller.patterns(k, slots[k], labeller.cheapest_of_each_set(np.arange(labeller.costs.size)))
    dearest_first = sorted(priced.items(), key=lambda entry: -entry[1])
    expected = {frozenset(order): cost for order, cost in dearest_first if cost <= limit}
    assert {frozenset(order): priced[order] for order in found.sequences()} == expected


def test_the_whole_list_has_the_undominated_pairs_of_each_set(case):
    slots, k, sequences, _, _ = case
    found = every_pattern(Labeller(slots, Budget(), 1000), k, slots[k])
    triples = {(frozenset(order), *pair) for order, pair in sequences.items()}
    expected = {
        a for a in triples if not any(b != a and b[0] == a[0] and b[1] <= a[1] and b[2] <= a[2] for b in triples)
    }
    assert set(zip(map(frozenset, found.sequences()), found.end, found.cost, strict=True)) == expected


def test_a_pattern_pays_for_each_cut_of_which_it_holds_two_jobs():
    draw = np.random.default_rng(1)
    jobs = np.array(
        [np.pad(1 + draw.permutation(8)[:size], (0, 6 - size)) for size in [1, 2, 3, 4, 5, 6] * 3], np.uint8
    )
    patterns = Patterns(np.zeros(18, np.int64), jobs, np.zeros(18, np.int64), draw.integers(0, 50, 18))
    cuts = np.array([1 + draw.permutation(8)[:3] for _ in range(20)])
    prices = Prices(WEIGHT, draw.integers(-9, 99, 9), np.zeros(1, np.int64), draw.integers(-5, 1, 20), 0)
    expected = [
        WEIGHT * cost - prices.jobs[list(order)].sum() - prices.cuts[np.isin(cuts, order).sum(axis=1) >= 2].sum()
        for order, cost in zip(patterns.sequences(), patterns.cost, strict=True)
    ]
    assert pattern_costs(patterns, prices, cuts).tolist() == expected


def test_the_first_cut_is_the_most_violated_triple():
    draw = np.random.default_rng(2)
    members, shares = draw.random((12, 9)) < 0.4, draw.uniform(0.1, 0.4, 12)
    loads = {
        three: shares[members[:, three].sum(axis=1) >= 2].sum() for three in itertools.combinations(range(1, 9), 3)
    }
    cuts = [tuple(cut) for cut in violated_cuts(members, shares, Budget())]
    assert loads[cuts[0]] == pytest.approx(max(loads.values()))
    assert all(loads[cut] > 1 for cut in cuts)


@pytest.mark.parametrize("seed", range(30))
def test_covering_finds_the_cheapest_choice_of_patterns(seed):
    draw, copies = np.random.default_rng(seed), np.array([1, 2, 1])
    jobs = np.array([np.pad(1 + draw.permutation(6)[:size], (0, 3 - size)) for size in [1, 2, 3] * 6], np.uint8)
    listed = Patterns(draw.integers(0, 3, 18), jobs, np.zeros(18, np.int64), draw.integers(0, 20, 18))
    weight = 1 << 20 * (seed % 2)
    prices = Prices(weight, np.append(0, draw.integers(0, 9 * weight, 6)), 0 * copies, np.zeros(0, np.int64), 0)
    priced, least = pattern_costs(listed, prices, np.zeros((0, 3), np.int64)), 0 * copies
    np.minimum.at(least, listed.slot, priced)
    bound, excess = Bound.of(prices, least, copies), priced - least[listed.slot]
    choices = (list(choice) for size in (2, 3, 4) for choice in itertools.combinations(range(18), size))
    costs = {
        listed.cost[choice].sum()
        for choice in choices
        if sum(k % 3 + 1 for k in choice) == 6 == len(set(jobs[choice].flat) - {0})
        and (np.bincount(listed.slot[choice], minlength=3) <= copies).all()
    }
    for ceiling in (int(min(costs, default=0)) + 1, 100):
        within, best = excess <= bound.gap(ceiling), None
        cover = Cover(listed[within], excess[within], bound, copies, ceiling, 10**6)
        while found := cover.cheaper_than(ceiling):
            best = ceiling = int(found.cost.sum())
        assert (best, cover.finished) == (min(costs, default=None), True)


def test_the_completion_bound_sees_a_short_cut_through_a_job_of_no_length():
    setup = [[[0, 0, 9, 9], [0, 0, 0, 9], [0, 9, 0, 0], [0, 9, 9, 0]]]
    slots = Slots(Instance([[2, 0, 2]], setup), cap=4)
    assert Labeller(slots, Budget(), 100).look_ahead(slots[0], np.array([0, 5, 0, 5]), 1) == -10
