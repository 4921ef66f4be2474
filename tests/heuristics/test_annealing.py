import itertools
import random

import networkx as nx
import numpy as np
import pytest
from twins import decodable, pareto

from support import CLOSING_EARLY_PAYS, odd_instance
from upmsp import Schedule
from upmsp.heuristics.annealing import moves
from upmsp.heuristics.annealing.candidates import PREDECESSORS, SUCCESSORS, candidates_of
from upmsp.heuristics.annealing.cooling import reprice
from upmsp.heuristics.annealing.planner import Planner, Recipe
from upmsp.heuristics.annealing.rows import front_of, row_of, schedule_of
from upmsp.heuristics.annealing.splitting import best_split, resplit
from upmsp.heuristics.randomness import new_rng
from upmsp.instances.ticks import CANNOT

pytestmark = pytest.mark.twin
INSTANCES = pytest.mark.parametrize("instance", [odd_instance(s, 9, 3) for s in range(26)], ids=lambda i: i.name)


def timed(ticks, machine, opens, jobs):
    """(last end, end of the closing setup, tardiness) of one window."""
    clock, last, tardiness = int(opens), 0, 0
    for job in jobs:
        clock += int(ticks.setup[machine, last, job]) + int(ticks.processing[machine, job])
        tardiness, last = tardiness + max(0, clock - int(ticks.due[job])), job
    return clock, clock + (int(ticks.setup[machine, last, 0]) if jobs else 0), tardiness


def shortest_path_tardiness(ticks, machine, sequence, cap):
    """Nodes are (windows used, jobs placed), and an edge fills one window or leaves it empty."""
    graph = nx.DiGraph()
    graph.add_nodes_from([(0, 0), "end"])
    for window in range(len(sequence)):
        opens = window * ticks.period[machine]
        graph.add_edge((window + 1, len(sequence)), "end", weight=0)
        for first, stop in itertools.combinations_with_replacement(range(len(sequence) + 1), 2):
            end, ready, tardiness = timed(ticks, machine, opens, sequence[first:stop])
            if end <= cap and ready <= opens + ticks.window[machine]:
                graph.add_edge((window, first), (window + 1, stop), weight=tardiness)
    return nx.shortest_path_length(graph, (0, 0), "end", "weight") if nx.has_path(graph, (0, 0), "end") else None


@INSTANCES
def test_splitting_matches_the_networkx_shortest_path(instance):
    ticks, draw = instance.ticks, random.Random(0)
    runnable = [job for job in range(1, instance.job_count + 1) if ticks.processing[0, job] < CANNOT]
    for stretch in (1, 2, 3, 100) if runnable else ():
        sequence = draw.sample(runnable, len(runnable))
        cap = stretch * timed(ticks, 0, 0, sequence)[0]
        split = best_split(ticks, 0, sequence, cap)
        windows = [timed(ticks, 0, b * ticks.period[0], jobs) for b, jobs in enumerate(split)]
        assert (sum(w[2] for w in windows) if split else None) == shortest_path_tardiness(ticks, 0, sequence, cap)
        assert sum(split, []) in ([], sequence)  # noqa: RUF017
        assert all(
            end <= cap and ready <= b * ticks.period[0] + ticks.window[0] for b, (end, ready, _) in enumerate(windows)
        )


def test_resplitting_closes_a_window_early_where_that_pays():
    assert resplit(Schedule(CLOSING_EARLY_PAYS, [[[1], [2], [3]]])).pair == (21, 0)


def warmed_chain(instance, moves=200):
    task = Planner(instance, [], 1, Recipe(), lambda: None).task(moves, explore=True)
    task.advance(0.0)
    reprice(task._chain)
    return task._chain


def rings(chain):
    found = []
    for window in chain.windows:
        found.append([])
        node = chain.nodes[chain.nodes[window.head].after]
        while node.job:
            found[-1].append(int(node.job))
            node = chain.nodes[node.after]
    return found


def cost_from_scratch(ticks, chain):
    prices, total = chain.prices[0], 0.0
    for window, jobs in zip(chain.windows, rings(chain), strict=True):
        end, ready, tardiness = timed(ticks, window.machine, window.opens, jobs)
        total += tardiness + prices.load * end + prices.overshoot * max(0, end - window.cap)
        total += prices.overrun * max(0, ready - window.closes)
    return total


@INSTANCES
def test_annealing_keeps_its_books_and_archives_only_true_schedules(instance):
    chain = warmed_chain(instance, 600)
    assert sorted(itertools.chain(*rings(chain))) == list(range(1, instance.job_count + 1))
    kept = chain.windows["cost"].sum() + chain.tally[0].tardiness
    assert kept == pytest.approx(cost_from_scratch(instance.ticks, chain), rel=1e-12)
    for row in chain.archive[: chain.tally[0].archived]:
        assert schedule_of(instance, row).pair == tuple(row[:2])


@INSTANCES
def test_a_moves_bound_never_exceeds_its_cost_and_is_exact_without_due_dates(instance, monkeypatch):
    """The bound is read off by bisecting for the least allowance at which the move gets past it."""
    chain, draw, attempt, tried = warmed_chain(instance), random.Random(1), moves.attempt, []
    monkeypatch.setattr(moves, "attempt", lambda _, *move: tried.append(move[:-1]))

    def passes(move, anchor, node, allowance):
        tried.clear()
        move(chain, anchor, node, allowance)
        return tuple(tried)

    checked = 0
    for _ in range(40):
        anchor, node = (
            chain.nodes[draw.randrange(1, chain.nodes.size)],
            chain.nodes[draw.randint(1, instance.job_count)],
        )
        if node.job in (anchor.job, anchor.after):
            continue
        across = moves.segments_between_windows if node.machine == anchor.machine else moves.between_windows
        move = moves.within_window if node.window == anchor.window else draw.choice([moves.between_windows, across])
        low, high = -1e13, 1e13
        if not passes(move, anchor, node, high):
            continue
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (low, middle) if passes(move, anchor, node, middle) else (middle, high)
        (chosen,) = passes(move, anchor, node, high)
        before, layout = cost_from_scratch(instance.ticks, chain), rings(chain)
        attempt(chain, *chosen, -np.inf)
        assert rings(chain) == layout
        attempt(chain, *chosen, np.inf)
        rise, slack = cost_from_scratch(instance.ticks, chain) - before, 1e-3 + 1e-12 * before
        assert high <= rise + slack
        assert high >= rise - slack or np.isfinite(instance.due).any()
        checked += 1
    assert checked


@INSTANCES
def test_candidates_are_the_cheapest_neighbours_and_every_runnable_job(instance):
    ticks, jobs = instance.ticks, range(1, instance.job_count + 1)
    candidates = candidates_of(ticks, new_rng(1), 1, lambda: None)
    for machine in range(instance.machine_count):
        excess = (ticks.processing[machine] - ticks.processing.min(axis=0)).astype(float)
        runnable = {job for job in jobs if ticks.processing[machine, job] < CANNOT}
        assert set(candidates.favourites[machine].tolist()) == runnable or not runnable
        for owner, (side, setup) in itertools.product(
            [0, *jobs], [(SUCCESSORS, ticks.setup[machine]), (PREDECESSORS, ticks.setup[machine].T)]
        ):
            listed = [setup[owner, job] + excess[job] for job in candidates.neighbours[machine, owner, side]]
            everyone = sorted(setup[owner, job] + excess[job] for job in jobs if job != owner)
            assert listed == pytest.approx(everyone[: len(listed)], rel=1e-12)


@pytest.mark.parametrize("instance", decodable(13), ids=lambda instance: instance.name)
def test_a_row_gives_its_schedule_back(instance):
    chain = warmed_chain(instance)
    schedule = schedule_of(instance, chain.archive[0])
    assert schedule_of(instance, row_of(schedule)) == schedule


def test_merged_archives_keep_just_the_front():
    rows = np.random.default_rng(3).integers(0, 12, (40, 2))
    assert [tuple(row) for row in front_of([rows[:25], rows[25:]]).tolist()] == pareto(rows.tolist())
