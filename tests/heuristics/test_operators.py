import itertools

import numpy as np
import pytest
from twins import (
    decodable,
    greedy_ends,
    greedy_pair,
    is_valid,
    missed_by,
    pair_of,
    plants,
    random_strings,
    ranks_by_peeling,
    search_of,
    solution_of,
    strings_of,
    tardiness_of,
)

import upmsp
from upmsp.heuristics.construction import BY_COMPLETION, BY_TARDINESS, empty_partial, insert_best, populate
from upmsp.heuristics.crossover import cross, insert_segment
from upmsp.heuristics.moves import apply_neighbourhood, move_at, mutate
from upmsp.heuristics.rivals.mohs import improvise, keep_best
from upmsp.instances.ticks import fits_alone

pytestmark = pytest.mark.twin
INSTANCES = pytest.mark.parametrize("instance", decodable(26) + plants(12), ids=lambda instance: instance.name)


def test_heuristic_1_gives_the_papers_figures():
    instance, endings = upmsp.paper_example(), {}
    for seed in range(20):
        search = search_of(instance, seed)
        row, partial = solution_of(search, [3, 5, 1, 2, 6, 4], [1] * 6), empty_partial(search.work.shop)
        assert [insert_best(search.work, partial, row, position, BY_COMPLETION) for position in range(3)] == [
            31,
            49,
            39,
        ]
        after_the_tie = tuple(strings_of(row)[0])
        for position in range(3, 6):
            insert_best(search.work, partial, row, position, BY_COMPLETION)
        endings[after_the_tie] = strings_of(row)
    assert endings.keys() == {(1, 3, 5, 2, 6, 4), (3, 5, 1, 2, 6, 4)}
    assert endings[1, 3, 5, 2, 6, 4] == ([1, 6, 3, 2, 5, 4], [1, 2, 1, 2, 2, 1])
    assert greedy_pair(instance, *endings[1, 3, 5, 2, 6, 4]) == (114, 83)


MANY_WINDOWS = [
    upmsp.generate(24, 2, max_setup=setup, due_dates=due_dates)
    for setup in (9, 99)
    for due_dates in ("paper", "spread")
]


# The twin times no job that finds no window.
PLANTS = [plant for plant in plants(40) if "bans" not in plant.rules and fits_alone(plant.ticks)[:, 1:].all()]


@pytest.mark.parametrize("instance", decodable(26) + MANY_WINDOWS + PLANTS, ids=lambda instance: instance.name)
@pytest.mark.parametrize("kind", [BY_COMPLETION, BY_TARDINESS])
def test_each_insertion_is_the_best_of_all(instance, kind):
    search, ticks, machines = search_of(instance), instance.ticks, range(instance.machine_count)
    row, partial = solution_of(search, *random_strings(instance, 0)), empty_partial(search.work.shop)

    def sequences(placed):
        order, assigned = strings_of(row)
        return [[job for job in order[:placed] if assigned[job - 1] == machine + 1] for machine in machines]

    def index(machine, before, after):
        old, new = greedy_ends(ticks, machine, before), greedy_ends(ticks, machine, after)
        forfeit = 2**46 * (len(missed_by(ticks, new)) - len(missed_by(ticks, old)))
        if kind == BY_COMPLETION:
            return forfeit + max(new.values())
        return forfeit + tardiness_of(ticks, new) - tardiness_of(ticks, old)

    for position in range(instance.job_count):
        job, before = strings_of(row)[0][position], sequences(position)
        least = min(
            index(machine, jobs, [*jobs[:slot], job, *jobs[slot:]])
            for machine, jobs in enumerate(before)
            for slot in range(len(jobs) + 1)
            if search.work.allowed[job, machine]
        )
        assert insert_best(search.work, partial, row, position, kind) == least
        machine = strings_of(row)[1][job - 1] - 1
        assert index(machine, before[machine], sequences(position + 1)[machine]) == least


@INSTANCES
def test_a_population_is_valid_and_costs_one_evaluation_each(instance):
    search = search_of(instance)
    population = search.blank(7)
    assert populate(search, population, heuristics=True)
    search.goes_on(0)
    assert search.run.evaluations == 7
    for row in population:
        assert is_valid(instance, row)
        assert pair_of(row) == greedy_pair(instance, *strings_of(row))


@pytest.mark.parametrize(
    ("neighbourhood", "positions", "order", "machines"),
    [
        (0, (1, 5), [3, 4, 1, 2, 6, 5], [1, 1, 2, 1, 1, 2]),
        (1, (1, 5), [3, 4, 2, 1, 6, 5], [1, 1, 2, 1, 1, 2]),
        (2, (1, 4), [3, 6, 1, 2, 5, 4], [1, 1, 2, 1, 2, 1]),
        (3, (1, 4), [3, 1, 2, 6, 5, 4], [1, 1, 2, 1, 2, 2]),
        (3, (5, 0), [3, 4, 5, 1, 2, 6], [1, 1, 2, 2, 1, 2]),
    ],
)
def test_the_neighbourhoods_on_the_papers_strings(neighbourhood, positions, order, machines):
    row = solution_of(search_of(upmsp.paper_example()), [3, 5, 1, 2, 6, 4], [1, 1, 2, 1, 1, 2])
    move_at(row, neighbourhood, *positions)
    assert strings_of(row) == (order, machines)


@INSTANCES
def test_no_operator_leaves_a_job_where_it_does_not_fit(instance):
    search = search_of(instance)
    row, guide = (solution_of(search, *random_strings(instance, seed)) for seed in (1, 2))
    for neighbourhood in list(range(4)) * 10:
        before = strings_of(row)
        assert apply_neighbourhood(search.work, row, neighbourhood) == (strings_of(row) != before)
        assert is_valid(instance, row)
        mutate(search.work, row)
        assert is_valid(instance, row)
        cross(search.work, row.copy(), guide, row)
        assert is_valid(instance, row)


def test_segment_insertion_matches_its_twin():
    order, guide, child = [3, 5, 1, 2, 6, 4], [2, 4, 6, 1, 3, 5], np.zeros(6, np.int64)
    for first, stop in itertools.combinations(range(7), 2):
        segment = guide[first:stop]
        rest, position = [job for job in order if job not in segment], order.index(segment[0])
        insert_segment(np.array(order), np.array(segment), child, np.zeros(7, np.int64))
        assert child.tolist() == rest[:position] + segment + rest[position:]


def test_a_child_takes_about_half_its_machines_from_the_guide():
    search = search_of(upmsp.generate(400, 2))
    row, guide = (solution_of(search, range(1, 401), [machine] * 400) for machine in (1, 2))
    cross(search.work, row.copy(), guide, row)
    assert strings_of(row)[1].count(2) == pytest.approx(200, abs=35)


@INSTANCES
def test_a_memory_of_one_harmony_is_played_back_unless_jobs_are_random(instance):
    search, strings = search_of(instance), random_strings(instance, 3)
    memory, harmony = solution_of(search, *strings)[None], search.blank(1)[0]
    positions = np.tile([0, *np.argsort(strings[0])], (2, 1))
    improvise(search.work, memory, positions, harmony, 0.0)
    assert strings_of(harmony) == strings
    improvise(search.work, memory, positions, harmony, 0.5)
    assert is_valid(instance, harmony)


@pytest.mark.parametrize("seed", range(10))
def test_the_harmony_memory_keeps_the_best_ranks(seed):
    harmonies = np.random.default_rng(seed).integers(0, 9, (16, 2))
    rank = dict(zip(map(tuple, harmonies.tolist()), ranks := ranks_by_peeling(harmonies.tolist()), strict=True))
    keep_best(harmonies, np.tile(np.arange(16), (4, 1)), np.zeros(16))
    assert sorted(rank[tuple(row)] for row in harmonies[:8].tolist()) == sorted(ranks)[:8]
