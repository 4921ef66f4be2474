import random

import numpy as np
import pyomo.environ as pyo
import pytest

import upmsp
from support import KINDS, data, odd_instance, plant_instance, small_fronts
from upmsp.instances.schedule import nondominated
from upmsp.models import CompactModel, highs
from upmsp.models.budget import Budget
from upmsp.models.compact.chains import arcs_of, causes_of_tardiness, chains_of, overrun
from upmsp.models.compact.network import Network
from upmsp.models.compact.windows import held_windows
from upmsp.models.epsilon import run_sweep
from upmsp.validation import oracle

BILLION = 10**9


def swept(instance):
    outcome = run_sweep(CompactModel(instance), Budget())
    assert outcome.complete
    return [(schedule.makespan, schedule.tardiness) for schedule in outcome.schedules]


def random_schedules(instance, count):
    draw, schedules = random.Random(1), []
    for _ in range(50 * count):
        layout = [[[] for _ in windows] for windows in held_windows(instance, instance.job_count)]
        for job in draw.sample(range(1, instance.job_count + 1), instance.job_count):
            windows = draw.choice(layout)
            windows[min(draw.randrange(len(windows)), draw.randrange(len(windows)))].append(job)
        try:
            schedules.append(upmsp.Schedule(instance, layout))
        except upmsp.InputError:
            continue
    return schedules[:count]


def each_instance(odd, plants, max_jobs):
    instances = [odd_instance(seed, max_jobs) for seed in range(odd)]
    instances += [plant_instance(seed, max_jobs) for seed in range(plants)]
    return pytest.mark.parametrize("instance", instances, ids=lambda instance: instance.name)


@each_instance(len(KINDS), 12, max_jobs=4)
def test_fixed_to_a_schedule_the_model_has_its_times(instance):
    model = CompactModel(instance).model
    for schedule in random_schedules(instance, 2):
        for arc in model.arcs:
            model.arc[arc].fix(int(arc in arcs_of(schedule)))
        assert highs.solve(model, Budget()).objective == pytest.approx(schedule.tardiness)
        assert [pyo.value(end) for end in model.completion.values()] == pytest.approx(schedule.end.tolist())


@each_instance(len(KINDS), 30, max_jobs=6)
def test_elimination_keeps_every_schedule_within_the_cap_and_the_tardiness(instance):
    for schedule in random_schedules(instance, 10):
        network = Network(instance, [range(1, len(row) + 1) for row in schedule.machines], *schedule.pair, Budget())
        arcs = arcs_of(schedule)
        assert arcs <= network.slack.keys()
        assert not overrun(network, list(arcs))


def test_chains_are_read_out_of_arcs_in_any_order():
    schedule = upmsp.Schedule(upmsp.paper_example(), [[[1, 6, 3]], [[2, 5], [], [4]]])
    assert chains_of(sorted(arcs_of(schedule), reverse=True)) == {(1, 1): [1, 6, 3], (2, 1): [2, 5], (2, 3): [4]}


def test_the_cuts_name_only_the_arcs_that_are_to_blame():
    instance = upmsp.Instance([[2, 2, 2, 2]], due=[9, 3, 9, 9], window=[5], maintenance=[1])
    network = Network(instance, [[1, 2]], 99, 99, Budget())
    too_long = [(1, 1, 0, 1), (1, 1, 1, 2), (1, 1, 2, 3), (1, 1, 3, 4), (1, 1, 4, 0)]
    assert overrun(network, too_long) == too_long[:3]
    assert causes_of_tardiness(network, {(1, 1): [1, 2], (1, 2): [3]}) == too_long[:2]
    with_a_cycle = [(1, 1, 0, 1), (1, 1, 1, 2), (1, 1, 2, 0), (1, 2, 3, 4), (1, 2, 4, 3)]
    assert overrun(network, with_a_cycle) == with_a_cycle


def test_jobs_of_no_length_cannot_hide_in_a_cycle():
    setup = [[[0, 0, 9, 9], [0, 0, 9, 9], [0, 9, 0, 0], [0, 9, 0, 0]]]
    instance = upmsp.Instance([[1, 0, 0]], setup, due=[0, 0, 0])
    assert highs.solve(CompactModel(instance).model, Budget()).objective == pytest.approx(21)
    assert swept(instance) == oracle(instance).true


@pytest.mark.parametrize("spare", [0, -1])
def test_one_tick_in_a_billion_decides_a_fit(spare):
    instance = upmsp.Instance(
        [[BILLION // 3, BILLION // 3, BILLION // 3 + 1]], window=[BILLION + spare], maintenance=[7], due=[0, 0, 0]
    )
    assert swept(instance) == oracle(instance).true


@pytest.mark.parametrize("seed", range(4))
def test_schedules_a_few_ticks_apart_in_the_millions_are_told_apart(seed):
    plain, draw = odd_instance(seed * len(KINDS), max_jobs=4, min_jobs=4), np.random.default_rng(seed)
    keys = ("processing", "setup", "due", "window", "maintenance")
    times = {key: getattr(plain, key) // 3 * 10**7 for key in keys}
    instance = plain.replace(**{key: time + draw.integers(1, 4, time.shape) for key, time in times.items()})
    assert swept(instance) == oracle(instance).true


def test_a_maintenance_far_longer_than_the_windows():
    instance = odd_instance(1, max_jobs=4, min_jobs=4).replace(maintenance=[2 * BILLION])
    assert swept(instance) == oracle(instance).true


@pytest.mark.parametrize("window", [10, None])
def test_a_release_a_million_windows_away(window):
    instance = upmsp.Instance([[3, 4, 5]], None, [4, 5, 0], [window], [2], release=[0, 3, 12_000_007], weight=[1, 2, 1])
    assert swept(instance) == oracle(instance).true


def test_weights_a_million_times_apart():
    instance = odd_instance(0, max_jobs=3, min_jobs=3).replace(due=[0] * 3, weight=[1000, 0.001, 999.999])
    assert swept(instance) == oracle(instance).true


def test_a_ten_job_front_is_proven_whole():
    result = upmsp.solve(upmsp.read(data("instances", "small", "10x3_s99.json")), "exact", model="compact")
    assert result.complete
    assert result.objectives.tolist() == small_fronts()["10x3_s99"]["exact"]


def test_a_model_too_large_to_build_is_refused_in_one_line():
    with pytest.raises(upmsp.InputError, match="would take more than"):
        CompactModel(upmsp.generate(200, 10)).model  # noqa: B018


def test_a_sweep_without_room_returns_what_it_was_given():
    instance = upmsp.generate(60, 3)
    known = upmsp.solve(instance, "nica", evaluations=500)
    outcome = run_sweep(CompactModel(instance), Budget(memory_limit=50), [point.schedule for point in known.front])
    assert (outcome.stopped, outcome.complete) == ("memory limit", False)
    assert outcome.schedules == nondominated(point.schedule for point in known.front)
