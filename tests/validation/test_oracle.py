import itertools
import subprocess
import sys

import pytest

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, KINDS, data, odd_instance, small_fronts
from upmsp.validation import fronts, oracle
from upmsp.validation.checker import retime


def every_layout(jobs, machines):
    """Each order of the jobs, with a window break or any number of machine breaks at each gap."""
    for order in itertools.permutations(range(1, jobs + 1)):
        for owners in itertools.combinations_with_replacement(range(machines), jobs):
            gaps = [k for k in range(1, jobs) if owners[k] == owners[k - 1]]
            for breaks in itertools.chain(*(itertools.combinations(gaps, size) for size in range(len(gaps) + 1))):
                layout = [[] for _ in range(machines)]
                for k, (job, machine) in enumerate(zip(order, owners, strict=True)):
                    if k in breaks or not layout[machine]:
                        layout[machine].append([])
                    layout[machine][-1].append(job)
                yield layout


def is_greedy(instance, layout):
    ticks = instance.ticks
    for processing, setup, length, windows in zip(ticks.processing, ticks.setup, ticks.window, layout, strict=True):
        used = last = 0
        for b, jobs in enumerate(windows):
            if b and used + setup[last, jobs[0]] + processing[jobs[0]] + setup[jobs[0], 0] <= length:
                return False
            used = last = 0
            for job in jobs:
                used, last = used + setup[last, job] + processing[job], job
                if used + setup[job, 0] > length:
                    return False
    return True


def brute_force(instance):
    true, decoder = set(), set()
    for layout in every_layout(instance.job_count, instance.machine_count):
        if pair := retime(instance, layout)[0]:
            true.add(pair)
            if pair not in decoder and is_greedy(instance, layout):
                decoder.add(pair)

    def front(pairs):
        best = [p for p in sorted(pairs) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in pairs)]
        return [(instance.time(makespan), instance.time(tardiness)) for makespan, tardiness in best]

    return front(true), front(decoder)


@pytest.mark.twin
@pytest.mark.parametrize("seed", range(3 * len(KINDS)))
def test_the_oracle_matches_brute_force(seed):
    instance = odd_instance(seed, max_jobs=4)
    assert oracle(instance) == brute_force(instance)


@pytest.mark.parametrize("seed", range(1, 30 * len(KINDS), len(KINDS)))
def test_the_oracle_matches_brute_force_on_one_machine_where_the_decoder_loses_most(seed):
    instance = odd_instance(seed, min_jobs=5, max_jobs=5)
    assert oracle(instance) == brute_force(instance)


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
