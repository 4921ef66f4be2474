import itertools
import random

import networkx as nx
import numpy as np
import pytest
from twins import decodable, missed_by, pareto, plants, tardiness_of, timed_window

from support import CLOSING_EARLY_PAYS, odd_instance
from upmsp import Instance, Schedule
from upmsp.heuristics.annealing import moves
from upmsp.heuristics.annealing.candidates import PREDECESSORS, SUCCESSORS, candidates_of
from upmsp.heuristics.annealing.cooling import reprice
from upmsp.heuristics.annealing.greedy import first_guess
from upmsp.heuristics.annealing.planner import Planner, Recipe
from upmsp.heuristics.annealing.rows import front_of, row_of, schedule_of
from upmsp.heuristics.annealing.slots import Slots
from upmsp.heuristics.annealing.splitting import best_split, resplit
from upmsp.heuristics.annealing.timely import draw_by_time, sort_by_end, try_trades
from upmsp.heuristics.randomness import new_rng
from upmsp.instances.ticks import CANNOT, NEVER, fits_alone
from upmsp.instances.windows import span
from upmsp.runtime.run import Run

pytestmark = pytest.mark.twin
ODD = [odd_instance(seed, 9, 3) for seed in range(13)]
INSTANCES = pytest.mark.parametrize("instance", ODD + plants(26), ids=lambda instance: instance.name)


def cost_in_window(ticks, machine, window, jobs, cap):
    """The jobs' tardiness, or None if they break a rule or the cap."""
    ends, ready, bans = timed_window(ticks, machine, window, jobs)
    too_late = jobs and (max(ends.values()) > cap or ready > span(ticks.windows, machine, window)[1])
    return None if bans or too_late or missed_by(ticks, ends) else tardiness_of(ticks, ends)


def shortest_path_tardiness(ticks, machine, sequence, windows, cap):
    """Nodes are (windows passed, jobs placed), and an edge fills one window or leaves it empty."""
    graph, ends = nx.DiGraph(), [(0, 0), (windows, len(sequence))]
    for window in range(windows):
        for first, stop in itertools.combinations_with_replacement(range(len(sequence) + 1), 2):
            if (cost := cost_in_window(ticks, machine, window, sequence[first:stop], cap)) is not None:
                graph.add_edge((window, first), (window + 1, stop), weight=cost)
    return nx.shortest_path_length(graph, *ends, "weight") if nx.has_path(graph, *ends) else None


@INSTANCES
def test_splitting_matches_the_networkx_shortest_path(instance):
    ticks, draw = instance.ticks, random.Random(0)
    runnable = [job for job in range(1, instance.job_count + 1) if ticks.processing[0, job] < CANNOT][:6]
    table = np.array([(b, *span(ticks.windows, 0, b)) for b in range(8) if span(ticks.windows, 0, b)[0] < NEVER])
    for stretch in (1, 2, 100) if runnable else ():
        sequence = draw.sample(runnable, len(runnable))
        cap = stretch * timed_window(ticks, 0, 0, sequence)[1]
        split = best_split(ticks, 0, np.array(sequence), table, cap)
        assert split == sorted(split)
        batches = {b: [job for job, own in zip(sequence, split, strict=True) if own == b] for b in split}
        found = sum(cost_in_window(ticks, 0, b, jobs, cap) for b, jobs in batches.items()) if split else None
        assert found == shortest_path_tardiness(ticks, 0, sequence, len(table), cap)


def test_resplitting_closes_a_window_early_where_that_pays():
    schedule = Schedule(CLOSING_EARLY_PAYS, [[[1], [2], [3]]])
    assert resplit(schedule, Slots(CLOSING_EARLY_PAYS.ticks, [row_of(schedule)])).pair == (21, 0)


@pytest.mark.parametrize("instance", decodable(26) + plants(40), ids=lambda instance: instance.name)
def test_the_first_guess_knows_its_objectives_or_that_it_breaks_a_rule(instance):
    guess = first_guess(instance.ticks)
    if guess.broken:
        assert {"deadline", "bans"} & {*instance.rules} or not fits_alone(instance.ticks).any(axis=0)[1:].all()
    else:
        assert schedule_of(instance, guess.row).pair == tuple(guess.row[:2])


def test_the_first_guess_puts_off_a_banned_job_but_not_an_urgent_one():
    setup = [[[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, None, 0, 0]]]
    instance = Instance([[2, 2, 2]], setup, due=[1, 2, 3], deadline=[None, None, 2])
    assert schedule_of(instance, first_guess(instance.ticks).row).machines == (((3, 2, 1),),)


def test_a_far_release_adds_few_windows():
    instance = Instance([[4] * 50] * 2, window=[100] * 2, maintenance=[0] * 2, release=[0] * 49 + [10**8])
    row = first_guess(instance.ticks).row
    slots = Slots(instance.ticks, [row])
    assert sorted({*slots.opens[slots.near(row, 1)]}) == [0, 100, 10**8 - 100, 10**8]


def warmed_chain(instance, moves=200):
    task = Planner(instance, [], first_guess(instance.ticks), Run(), Recipe()).task(moves, explore=True)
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
        ends, ready, bans = timed_window(ticks, window.machine, int(window.slot) // ticks.window.size, jobs)
        end, breach = max(ends.values(), default=window.opens), max(0, ready - window.closes)
        if chain.rules:
            breach += sum(missed_by(ticks, ends)) + bans * chain.nodes[1].ban
        cap = prices.cap if chain.rules and jobs else max(prices.cap, window.opens)
        total += tardiness_of(ticks, ends) + prices.load * end + prices.overshoot * max(0, end - cap)
        total += prices.breach * breach
    return total


@INSTANCES
def test_annealing_keeps_its_books_and_archives_only_true_schedules(instance):
    chain = warmed_chain(instance, 600)
    assert sorted(itertools.chain(*rings(chain))) == list(range(1, instance.job_count + 1))
    prices, windows, nodes = chain.prices[0], chain.windows, chain.nodes
    kept = windows["cost"].sum() + chain.tally[0].tardiness
    if chain.rules:
        kept += prices.breach * (nodes["banned"] + nodes["missed"]).sum()
        kept += prices.overshoot * (windows["cap"] - prices.cap) @ windows["used"]
    assert kept == pytest.approx(cost_from_scratch(instance.ticks, chain), rel=1e-12)
    assert chain.tally[0].broken == chain.windows["broken"].sum()
    for row in chain.archive[: chain.tally[0].archived]:
        assert schedule_of(instance, row).pair == tuple(row[:2])


class Allowance:
    """Turns down a number of bounds, then lets one pass and remembers it."""

    __array_ufunc__ = None

    def __init__(self, refusals):
        self.refusals = refusals

    def __ge__(self, bound):
        self.bound, self.refusals = bound, self.refusals - 1
        return self.refusals == -1

    def __lt__(self, bound):
        return not self >= bound


def bounds_and_costs(instance, monkeypatch, count):
    """Make random moves, and yield each one's bound with the true rise in cost."""
    chain, draw, attempt, tried = warmed_chain(instance), random.Random(1), moves.attempt, []
    monkeypatch.setattr(moves, "attempt", lambda _, *move: tried.append(move[:-1]))
    cost = cost_from_scratch(instance.ticks, chain)
    for _ in range(count):
        anchor = chain.nodes[draw.randrange(1, chain.nodes.size)]
        node = chain.nodes[draw.randint(1, instance.job_count)]
        if node.job in (anchor.job, anchor.after):
            continue
        across = moves.segments_between_windows if node.machine == anchor.machine else moves.between_windows
        move = moves.within_window if node.window == anchor.window else draw.choice([moves.between_windows, across])
        move(chain, anchor, node, allowance := Allowance(draw.choice([0, 0, 1, 1, 2])))
        if tried and (chosen := tried.pop()) and allowance.bound < NEVER / 1e6:
            layout = rings(chain)
            attempt(chain, *chosen, -np.inf)
            assert rings(chain) == layout
            attempt(chain, *chosen, exact := Allowance(0))
            before, cost = cost, cost_from_scratch(instance.ticks, chain)
            rounding = 1e-6 + 1e-12 * before
            assert exact.bound == pytest.approx(cost - before, abs=rounding)
            yield allowance.bound, cost - before, rounding


@INSTANCES
def test_a_moves_bound_never_exceeds_its_cost_and_is_exact_where_no_date_is_given(instance, monkeypatch):
    is_exact = np.isinf(instance.due).all() and not {"release", "deadline"} & {*instance.rules}
    made = list(bounds_and_costs(instance, monkeypatch, 30))
    assert made
    for bound, rise, rounding in made:
        assert (rise - rounding if is_exact else -np.inf) <= bound <= rise + rounding


@pytest.mark.parametrize(("due", "deadline", "least_exact"), [(None, None, 0.9), (0, None, 0.7), (None, 25, 0.4)])
def test_bounds_stay_valid_and_mostly_exact_in_long_windows_with_waits(due, deadline, least_exact, monkeypatch):
    rng = np.random.default_rng(1)
    release = rng.integers(0, 40, 10)
    due, deadline = (None if after is None else release + after for after in (due, deadline))
    times = rng.integers(1, 6, (2, 10)), rng.integers(0, 3, (2, 11, 11))
    instance = Instance(*times, due, release=release, deadline=deadline, weight=rng.integers(1, 5, 10))
    bound, rise, rounding = np.transpose(list(bounds_and_costs(instance, monkeypatch, 150)))
    assert (bound <= rise + rounding).all()
    assert np.mean(bound >= rise - rounding) >= least_exact


def test_until_a_schedule_is_feasible_a_round_starts_from_the_nearest_miss():
    instance = Instance([range(8, 0, -1)], deadline=[1] * 8)
    planner = Planner(instance, [], first_guess(instance.ticks), Run(), Recipe())
    tasks = [planner.task(moves, explore=True) for moves in (1, 2000, 1)]
    for task in tasks:
        task.advance(0.0)
    planner.absorb(tasks)
    breach, row = tasks[1].standing
    assert breach == (np.cumsum(9 - row[2:10]) - 1).sum()
    assert rings(planner.task(1, explore=True)._chain) == [row[2:10].tolist()]


def test_draws_by_time_pair_jobs_that_end_close_together():
    chain, by_end = warmed_chain(Instance([range(1, 61)], due=[0] * 60), 64), np.arange(1, 61, dtype=np.uint16)
    sort_by_end(chain.nodes, by_end)
    assert by_end.tolist() == rings(chain)[0]
    draw_by_time(chain, by_end, 0, 64)
    apart = np.diff(chain.nodes["position"][chain.picks[:, :2]].astype(int))
    assert -13 <= apart.min() < -2 < 2 < apart.max() <= 13


def test_trades_exchange_several_jobs_but_never_onto_a_machine_that_cannot_run_them():
    instance = Instance([[3] * 8, [3] * 7 + [None]], due=[0] * 8)
    chain, by_end, moved = warmed_chain(instance, 64), np.arange(1, 9, dtype=np.uint16), set()
    chain.prices["temperature"] = 1e30
    for _ in range(60):
        before = {*rings(chain)[0]}
        try_trades(chain, by_end, 2)
        moved.add(len(before ^ {*rings(chain)[0]}))
        assert 8 in rings(chain)[0]
    assert max(moved) > 2


@pytest.mark.parametrize("instance", ODD, ids=lambda instance: instance.name)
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
