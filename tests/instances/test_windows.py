import itertools
import random

import numpy as np
import pytest

from support import plant_instance
from upmsp import InputError, Instance, Schedule
from upmsp.instances.schedule import from_places
from upmsp.instances.ticks import NEVER
from upmsp.instances.timing import window_slots
from upmsp.instances.windows import needed_windows, span, spans, window_at, windows_at
from upmsp.validation.uptime import uptimes


def tick_by_tick(window, maintenance, first, downtime, until):
    """The windows that close by `until`, from a look at every tick."""
    starts = range(window if first is None else first, until + 1, window + maintenance) if window else ()
    stops = [*downtime, *([start, start + maintenance] for start in starts)]
    found = []
    for tick in range(until + 1):
        if any(start <= tick < end for start, end in stops):
            continue
        if found and found[-1][1] == tick and [tick, tick] not in stops:
            found[-1][1] += 1
        else:
            found.append([tick, tick + 1])
    return [(opens, closes) for opens, closes in found if closes <= until]


def test_the_table_agrees_with_a_look_at_every_tick():
    draw = random.Random(1)
    for _ in range(400):
        window, maintenance = draw.choice([None, 1, 3, 7]), draw.randint(0, 4)
        first = draw.choice([None, draw.randint(0, 15)]) if window else None
        stops = [[start, start + draw.choice([0, 1, 5, 14])] for start in draw.choices(range(30), k=draw.randint(0, 4))]
        instance = Instance(
            [[1], [1]], None, None, [5, window], [1, maintenance], first_maintenance=[2, first], downtime=[[], stops]
        )
        windows, expected = instance.ticks.windows, tick_by_tick(window, maintenance, first, stops, 70)
        assert [span(windows, 1, b) for b in range(len(expected))] == expected
        assert list(zip(*spans(windows, 1, np.arange(len(expected))), strict=True)) == expected
        assert (span(windows, 1, len(expected))[1] == NEVER) == (window is None)
        numbers = [sum(closes < time for _, closes in expected) for time in range(70)]
        assert [window_at(windows, 1, time) for time in range(70)] == numbers
        assert list(map(uptimes(instance)[1].window, range(len(expected)))) == expected
        assert list(map(uptimes(instance)[1].reaching, range(70))) == numbers
        assert windows_at(windows, 1, np.arange(70)).tolist() == numbers


def least_ends(instance, numbers):
    """For each set of jobs on machine 0, the vectors of ends within these windows that no other beats."""
    jobs = range(1, instance.job_count + 1)
    orders = [order for size in jobs for order in itertools.permutations(jobs, size)]
    reached = {frozenset(): {(0,) * len(jobs)}}
    for b in numbers:
        before = {done: set(vectors) for done, vectors in reached.items()}
        for order in orders:
            try:
                ends = {slot.job: slot.end for slot in window_slots(instance, 0, b, order)}
            except InputError:
                continue
            for done in (done for done in before if done.isdisjoint(order)):
                known = reached.setdefault(done.union(order), set())
                for vector in before[done]:
                    new = tuple(ends.get(job, vector[job - 1]) for job in jobs)
                    if not any(all(map(int.__le__, old, new)) for old in known):
                        known -= {old for old in known if all(map(int.__le__, new, old))}
                        known.add(new)
    return reached


def choppy_instance(seed):
    """One machine with many windows of all lengths."""
    draw, instance = random.Random(seed), plant_instance(seed, 3, 2)
    jobs, cuts = instance.job_count, itertools.accumulate(draw.choices(range(2, 26), k=draw.choice([0, 6, 14])))
    return Instance(
        [[draw.randint(3, 12) for _ in range(jobs)]],
        np.ceil(instance.setup[:1]),
        window=[draw.choice([None, 14, 20])],
        maintenance=[draw.randint(0, 2)],
        release=[draw.choice([0, draw.randint(0, 40), draw.randint(0, 150)]) for _ in range(jobs)],
        downtime=[[[cut, cut + draw.randint(0, 1)] for cut in cuts]],
        first_maintenance=[draw.choice([None, 5, 90])],
        initial_setup=[draw.choice([None, [draw.choice([0, 30, None]) for _ in range(jobs)]])],
    )


def test_the_needed_windows_lose_no_vector_of_ends():
    for seed in range(150):
        instance = choppy_instance(seed)
        needed = needed_windows(instance.ticks, 0).tolist()
        assert needed == sorted(set(needed))
        assert least_ends(instance, needed) == least_ends(instance, range(40)), seed


@pytest.mark.parametrize("rule", [{"initial_setup": [[5]]}, {"release": [7]}])
def test_a_first_window_that_may_not_take_a_job_stands_in_for_no_other(rule):
    assert needed_windows(Instance([[5]], window=[9], maintenance=[1], **rule).ticks, 0).tolist() == [0, 1]


def test_few_windows_are_needed_however_far_the_releases_or_many_the_stops():
    plain = Instance([[5] * 4], window=[9], maintenance=[1])
    assert needed_windows(plain.ticks, 0).tolist() == [0, 1, 2, 3]
    assert needed_windows(plain.ticks, 0, until=20).tolist() == [0, 1, 2]
    far = plain.replace(release=[0, 0, 5_000_003, 10_000_000])
    assert needed_windows(far.ticks, 0).tolist() == [0, 1, 500_000, 500_001, 1_000_000]
    cuts = itertools.accumulate(random.Random(1).choices(range(1, 20), k=10_000))
    choppy = Instance([[5] * 4], downtime=[[[cut, cut] for cut in cuts]])
    assert len(needed_windows(choppy.ticks, 0)) < 30


def test_a_million_empty_windows_are_not_stored_or_printed():
    instance = Instance([[5, 5]], window=[9], maintenance=[1], release=[0, 10_000_002])
    schedule = from_places(instance, [(1, 0, 0), (2, 0, 1_000_000)])
    assert schedule.end.tolist() == [5, 10_000_007]
    assert str(schedule) == "machine 1: 1 | 999,999 empty windows | 2"
    assert Schedule(instance, schedule.machines) == schedule


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        ({"release": [10**12]}, "job 1 is released 100,000,000,000 windows ahead on machine 1; the limit is 5,000,000"),
        ({"downtime": [[[10**12, 10**12 + 1]]]}, "more than 5,000,000 windows"),
        ({"downtime": [[[1, 2]] * 1_000_001]}, "1,000,001 stops in downtime are past the limit"),
        ({"due": [-(10**12)], "weight": [10**7]}, "weighted tardiness could reach 1.0e.19"),
    ],
)
def test_a_plant_past_the_limits_is_refused(rule, message):
    with pytest.raises(InputError, match=message):
        Instance([[5]], window=[9], maintenance=[1], **rule)


def test_a_long_stop_costs_nothing_for_the_maintenances_that_it_covers():
    instance = Instance([[5]], window=[9], maintenance=[1], downtime=[[[0, 10**12]]])
    assert Schedule(instance, [[[1]]]).makespan == 10**12 + 5
    assert uptimes(instance)[0].window(0) == (10**12, 10**12 + 9)
