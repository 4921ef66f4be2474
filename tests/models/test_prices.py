"""The bounds from prices on jobs, and the search that they guide."""

import contextlib
import itertools
import math
import random

import numpy as np
import pytest

import upmsp
from support import odd_instance, plant_instance
from upmsp.instances.errors import InputError
from upmsp.instances.schedule import from_places
from upmsp.instances.ticks import NEVER
from upmsp.instances.timing import window_slots
from upmsp.models.budget import Budget
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.prices.agreement import agreements, random_temper
from upmsp.models.prices.ascent import Ascent
from upmsp.models.prices.beliefs import Beliefs, Mood, sweep
from upmsp.models.prices.detours import cheapest_arcs, detours_of
from upmsp.models.prices.floors import makespan_floors, network_for, tardiness_floors
from upmsp.models.prices.graph import Network
from upmsp.models.prices.guide import guide_from
from upmsp.models.prices.walks import Walks, cheapest_walks
from upmsp.validation.certificates.claims import Floors
from upmsp.validation.fronts import fronts_in_ticks


def small(seed):
    return (plant_instance if seed % 2 else odd_instance)(seed // 2, max_jobs=5, min_jobs=3)


def whole_graph(instance, cap=60):
    network = Network(instance.ticks, 1)
    return network, network.whole(cap)


def walks_of(graph, k):
    """Every walk of a slot that can close it, as its (node, end) pairs."""
    slot = graph.slots[k]
    nodes = graph.nodes[slot["first"] : slot["first"] + slot["count"]].tolist()

    def onward(walk):
        _, first, count, _, _, latest_last, _, _ = nodes[walk[-1][0]]
        if len(walk) == 1 or walk[-1][1] <= latest_last:
            yield walk[1:]
        for head, step, _ in graph.arcs[first : first + count].tolist():
            end = max(walk[-1][1] + step, nodes[head][3])
            if end <= nodes[head][4] and head not in [node for node, _ in walk[-2:]]:
                yield from onward([*walk, (head, end)])

    return list(onward([(0, 0)]))


def cost_of(graph, k, walk, prices, weight):
    nodes = [(graph.nodes[graph.slots[k]["first"] + node], end) for node, end in walk]
    return sum(weight * node["weight"] * max(0, end - node["due"]) - prices[node["job"]] for node, end in nodes)


def timed_plant(seed):
    """A plant in which every job takes some time, so that walks are few."""
    instance = upmsp.generate(5, 2, max_setup=9, seed=seed, rules=["release", "weight", "deadline", "downtime"])
    return instance.replace(processing=np.maximum(instance.processing // 3, 12), release=instance.release // 4)


@pytest.mark.twin
@pytest.mark.parametrize("seed", range(6))
def test_the_cheapest_walks_are_the_cheapest_of_all(seed):
    (_, graph), draw = whole_graph(timed_plant(seed), 90), random.Random(seed)
    prices = np.array([0] + [draw.randint(-20, 200) for _ in range(5)])
    walks, used = Walks.within(graph), np.zeros((graph.slots.size, 6, 6), np.bool_)
    cheapest_walks(graph, 0, graph.slots.size, prices, 3, walks, used)
    expected = [min(cost_of(graph, k, walk, prices, 3) for walk in walks_of(graph, k)) for k in range(graph.slots.size)]
    assert walks.least.tolist() == expected
    assert min(expected) < 0
    assert ((walks.visits > 0) == used.any(axis=(0, 1))).all()


@pytest.mark.twin
@pytest.mark.parametrize("seed", range(4))
def test_no_detour_is_more_than_that_of_the_best_walk_by_its_arc(seed):
    (_, graph), draw = whole_graph(timed_plant(seed), 90), random.Random(seed)
    prices = np.array([0] + [draw.randint(0, 200) for _ in range(5)])
    detours = detours_of(graph, prices, 3, 10**6, Budget())
    for k in range(graph.slots.size):
        costs = [(cost_of(graph, k, walk, prices, 3), [0] + [node for node, _ in walk]) for walk in walks_of(graph, k)]
        firsts = {}
        for cost, jobs in sorted(costs):
            assert all(detours[k][arc] <= cost - min(costs)[0] for arc in itertools.pairwise(jobs))
            firsts.setdefault(tuple(jobs[:2]), cost - min(costs)[0])
        assert all(detours[k][arc] == detour for arc, detour in firsts.items() if len(arc) == 2)


def test_the_cheapest_arcs_serve_every_job_on_both_sides():
    costs = np.random.default_rng(1).random((3, 9, 9), np.float32)
    costs[:, :, 4] += 10
    costs[:, 5] = np.inf
    kept = cheapest_arcs(costs, 2)
    assert kept[:, :, 4].sum() == 2
    assert not kept[:, 5].any()
    assert kept.sum() <= 2 * (9 + 9 + 3)


@pytest.mark.twin
@pytest.mark.parametrize("seed", range(4))
def test_a_windows_shares_are_those_of_all_its_sequences(seed):
    # With arcs only from lower jobs to higher ones, no sequence is lost for meeting a job of a heavier one.
    network, whole = whole_graph(timed_plant(seed), 150)
    graph = network.thinned(whole, np.triu(np.ones((whole.slots.size, 6, 6), np.bool_), 1), true_steps=True)
    prices = np.random.default_rng(seed).uniform(0, 3, 6)
    beliefs = Beliefs.of(graph, prices[graph.nodes["job"]], np.ones(6), 0)
    sweep(graph, beliefs, np.arange(graph.slots.size), Mood(150, 0.01, 0.0, 0.0, 1e-6, 0.0, 0))
    for k, (first, count) in enumerate(graph.slots[["first", "count"]].tolist()):
        weighed = [(math.exp(-cost_of(graph, k, walk, prices, 0.01)), dict(walk)) for walk in walks_of(graph, k)]
        total, own = sum(weight for weight, _ in weighed), beliefs.nodes[first : first + count]
        shares = [sum(weight for weight, walk in weighed if node in walk) / total for node in range(1, count)]
        assert own["share"][1:] == pytest.approx(shares)
        assert np.flatnonzero(own["position"]).tolist() == list(max(weighed, key=lambda entry: entry[0])[1])


@pytest.mark.twin
def test_sequences_that_meet_in_one_state_add_up():
    # Any set of these jobs fits, and sets of one size end together. So each job is taken or left on its own.
    network, whole = whole_graph(upmsp.Instance([[1] * 5]), 5)
    graph = network.thinned(whole, np.triu(np.ones((1, 6, 6), np.bool_), 1), true_steps=True)
    values = np.linspace(-1, 1, 6)
    beliefs = Beliefs.of(graph, values, np.ones(6), 0)
    sweep(graph, beliefs, np.arange(1), Mood(5, 0.0, 0.0, 0.0, 1e-6, 0.0, 0))
    assert beliefs.nodes["share"][1:] == pytest.approx(1 / (1 + np.exp(-values[1:])))


@pytest.mark.parametrize("seed", range(0, 24, 3))
def test_the_graph_has_every_sequence_that_fits_a_window(seed):
    instance = timed_plant(seed)
    _, graph = whole_graph(instance, 120)
    for k, (machine, window) in enumerate(graph.slots[["machine", "window"]].tolist()):
        fitting = set()
        for jobs in itertools.chain.from_iterable(itertools.permutations(range(1, 6), size) for size in (1, 2, 3)):
            with contextlib.suppress(InputError):
                if list(window_slots(instance, machine, window, jobs))[-1].end <= 120:
                    fitting.add(jobs)
        assert {tuple(node for node, _ in walk) for walk in walks_of(graph, k) if 0 < len(walk) < 4} == fitting


@pytest.mark.parametrize("seed", range(52))
def test_any_prices_give_a_floor_that_the_checker_confirms_and_the_oracle_keeps(seed):
    instance, rng = small(seed), np.random.default_rng(seed)
    true = fronts_in_ticks(instance)[0]
    if not true or true[-1][0] > 10**9:
        return
    grain = int(true[-1][0] // rng.integers(10, 200) + 1)
    for cap, kind in itertools.product((true[0][0], true[-1][0] + 5), ("makespan", "capped", "open")):
        ascent = Ascent(Network(instance.ticks, grain), cap, tardy=kind != "makespan", open_ended=kind == "open")
        ascent.climb(0.3, 0.05, Budget())
        floor = ascent.floor(Budget())
        assert floor.tardiness <= min(tardiness for makespan, tardiness in true if makespan <= floor.cap)
        assert floor.tardiness <= Floors(instance).shown(floor.certificate, [min(floor.cap, NEVER)])[0]


def test_the_floors_come_close_to_a_proven_front():
    instance = upmsp.generate(20, 3)
    front = [point.schedule.pair for point in upmsp.solve(instance, "exact").front]
    (shortest, _), (longest, least) = front[0], front[-1]
    network = network_for(instance.ticks, 2 * longest)
    refuted = list(makespan_floors(Ascent(network, shortest // 2, tardy=False), 1, shortest + 20, Budget()))[-1]
    assert refuted.tardiness == IMPOSSIBLE
    assert 0.88 * shortest < refuted.cap < shortest
    floor = list(tardiness_floors(Ascent(network, 2 * longest, tardy=True, open_ended=True), Budget()))[-1]
    assert 0.88 * least < floor.tardiness <= least


def test_the_windows_agree_on_a_schedule_near_the_shortest():
    instance, rng = upmsp.generate(24, 5), np.random.default_rng(1)
    best = upmsp.solve(instance, "exact").front[0].schedule.pair[0]
    ascent = Ascent(network_for(instance.ticks, best + 10), best, tardy=False)
    list(makespan_floors(ascent, 1, best, Budget()))
    guide = guide_from(ascent, None, best + 10, Budget())
    searches = (agreements(instance, guide, best + 10, random_temper(rng), rng, Budget()) for _ in range(5))
    drafts = list(itertools.chain.from_iterable(searches))
    assert all(sorted(job for job, _, _ in draft.places) == list(range(1, 25)) for draft in drafts)
    agreed = [(from_places(instance, draft.places).pair[0], draft.cap) for draft in drafts if not draft.faults]
    assert all(makespan <= cap for makespan, cap in agreed)
    assert min(agreed)[0] <= 1.03 * best


def test_there_are_no_prices_where_the_graphs_would_be_too_large():
    assert network_for(upmsp.Instance([[1] * 200], window=[2], maintenance=[1]).ticks, 10**6) is None
