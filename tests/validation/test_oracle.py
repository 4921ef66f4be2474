import functools
import itertools
import subprocess
import sys

import numpy as np
import pytest

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, KINDS, data, odd_instance, plant_instance, small_fronts
from upmsp.instances.timing import window_slots
from upmsp.instances.windows import window_at
from upmsp.validation import fronts, oracle


def best(pairs):
    return [p for p in sorted(set(pairs)) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in pairs)]


def joined(left, right):
    """{set of jobs: pairs} for every way to put a set of `left` beside a set of `right`."""
    both = {}
    for (one, ones), (other, others) in itertools.product(left.items(), right.items()):
        if one.isdisjoint(other):
            both.setdefault(one | other, []).extend((max(c, d), t + u) for c, t in ones for d, u in others)
    return {jobs: best(pairs) for jobs, pairs in both.items()}


def brute_force(instance):
    """Both fronts, from every order of every set of jobs in every window."""
    ticks, jobs, relaxed = instance.ticks, range(1, instance.job_count + 1), instance.replace(deadline=None)
    orders = [order for size in jobs for order in itertools.permutations(jobs, size)]
    unit = instance.scale // relaxed.scale

    @functools.cache
    def ends(i, b, order):
        try:
            return [(slot.job, slot.end * unit) for slot in window_slots(relaxed, i, b, order)]
        except upmsp.InputError:
            return None

    def greedy_ends(i, order, windows):
        b, current, done = 0, (), []
        for job in order:
            while not ends(i, b, (*current, job)):
                b, current = b + 1, ()
                if b == windows:
                    return None
            current = (*current, job)
            done.append(ends(i, b, current)[-1])
        return done

    def options(timed):
        found = {frozenset(): [(0, 0)]}
        for run in timed:
            if run and all(end <= ticks.deadline[job] for job, end in run):
                late = sum(ticks.weight.item(job) * max(0, end - ticks.due.item(job)) for job, end in run)
                found.setdefault(frozenset(dict(run)), []).append((run[-1][1], late))
        return found

    true = decoder = options([])
    for i in range(instance.machine_count):
        latest = max(ticks.release[i].max(), ticks.windows.opens[ticks.windows.first[i + 1] - 1])
        windows = window_at(ticks.windows, i, latest) + len(jobs) + 2
        for b in range(windows):
            true = joined(true, options(ends(i, b, order) for order in orders))
        decoder = joined(decoder, options(greedy_ends(i, order, windows) for order in orders))
    return tuple(
        [(instance.time(makespan), instance.lateness(late)) for makespan, late in found.get(frozenset(jobs), [])]
        for found in (true, decoder)
    )


@pytest.mark.twin
@pytest.mark.parametrize("seed", range(3 * len(KINDS)))
def test_the_oracle_matches_brute_force(seed):
    instance = odd_instance(seed, max_jobs=4)
    assert oracle(instance) == brute_force(instance)


@pytest.mark.parametrize("seed", range(1, 30 * len(KINDS), len(KINDS)))
def test_the_oracle_matches_brute_force_on_one_machine_where_the_decoder_loses_most(seed):
    instance = odd_instance(seed, min_jobs=5, max_jobs=5)
    assert oracle(instance) == brute_force(instance)


@pytest.mark.parametrize("first", range(0, 120, 30))
def test_the_oracle_matches_brute_force_on_plants(first):
    for seed in range(first, first + 30):
        instance = plant_instance(seed, max_jobs=4, min_jobs=3)
        assert oracle(instance) == brute_force(instance), seed


def test_leaving_a_window_empty_pays():
    instance = upmsp.Instance([[2]], window=[10], maintenance=[1], first_maintenance=[20], initial_setup=[[None]])
    assert oracle(instance) == ([(23, 0)], [(23, 0)])


def test_the_end_of_a_window_is_not_the_start_of_the_next_at_the_same_time():
    setup = [[[0, 0, 0], [0, 0, 9], [0, 0, 0]]]
    assert oracle(upmsp.Instance([[0, 1]], setup, release=[5, 5], deadline=[5, None], downtime=[[[5, 5]]])).true == [
        (6, 0)
    ]


def test_to_the_decoder_equal_room_in_irregular_windows_is_not_alike():
    setup = np.zeros((1, 6, 6))
    setup[0, [0, 0, 0, 1, 2, 3], [1, 2, 3, 5, 0, 1]] = 1, 2, 1, 2, 5, 4
    instance = upmsp.Instance([[1] * 5], setup, [0] * 5, [8], [1], downtime=[[[6, 13]]])
    assert oracle(instance) == brute_force(instance)
    assert len(oracle(instance).decoder) == 2


def test_a_far_release_and_many_stops_cost_the_oracle_little():
    far = upmsp.Instance([[5, 5]], window=[9], maintenance=[1], release=[0, 10_000_005])
    assert oracle(far).true == [(10_000_015, 0)]
    stops = [[5 * k, 5 * k + 1] for k in range(10_000)]
    assert oracle(upmsp.Instance([[5, 4, 3]], release=[0, 0, 30_000], downtime=[stops])).true == [(50_001, 0)]


def test_closing_a_window_early_pays():
    assert oracle(CLOSING_EARLY_PAYS) == ([(19, 15), (21, 0)], [(19, 15), (24, 0)])


def test_a_job_may_fit_only_between_others():
    assert oracle(FITS_ONLY_BETWEEN) == ([(9, 0)], [])


def test_the_front_of_the_papers_example():
    assert oracle(upmsp.paper_example()).true == [(114, 82), (118, 32)]


def test_both_fronts_of_the_twelve_small_instances():
    for name, known in small_fronts().items():
        found = oracle(upmsp.read(data("instances", "small", f"{name}.json")))
        assert found == tuple([tuple(pair) for pair in known[key]] for key in ("exact", "greedy_decoder")), name


def test_thirteen_jobs_are_refused():
    with pytest.raises(upmsp.InputError, match="up to 12 jobs, not 13"):
        oracle(upmsp.generate(13, 2))


def test_a_full_pool_never_gives_a_wrong_front(monkeypatch):
    instance = odd_instance(14, min_jobs=5, max_jobs=5)
    expected, outcomes = oracle(instance), set()
    for labels in range(20, 800, 10):
        monkeypatch.setattr(fronts, "MAX_LABELS", labels)
        try:
            found = oracle(instance)
        except upmsp.InputError:
            outcomes.add("refused")
            continue
        assert found in (expected, (expected.true, None))
        outcomes.add("whole" if found == expected else "true front only")
    assert outcomes >= {"refused", "whole"}


def test_importing_the_package_loads_no_solver():
    code = "import sys, upmsp.validation; sys.exit(bool({'numba', 'pyomo'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
