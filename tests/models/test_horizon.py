"""The limits on time and on windows lose no Pareto point, and the quick bounds are true."""

import pytest

import upmsp
from support import odd_instance, plant_instance
from upmsp.models.bounds import quick_bounds
from upmsp.models.horizon import can_close_up, horizon, useful_windows
from upmsp.models.symmetry import identical_machines
from upmsp.validation.fronts import fronts_in_ticks


@pytest.mark.parametrize("draw", [odd_instance, plant_instance])
def test_the_horizon_and_the_quick_bounds_enclose_the_front(draw):
    for seed in range(100):
        instance = draw(seed, max_jobs=5)
        least_makespan, least_tardiness = quick_bounds(instance)
        for makespan, tardiness in fronts_in_ticks(instance)[0]:
            assert least_makespan <= makespan <= horizon(instance), instance
            assert least_tardiness <= tardiness, instance


def test_quick_bounds_count_releases_weights_and_queues():
    assert quick_bounds(upmsp.Instance([[4, 4, 4]], due=[0] * 3, weight=[1, 3, 3])) == (12, 3 * 4 + 3 * 8 + 12)
    assert quick_bounds(upmsp.Instance([[4, 4]], due=[9, -1], release=[20, 0], weight=[2, 1])) == (24, 2 * 15 + 5)


@pytest.mark.parametrize(("weight", "latest"), [(1, 59), (10, 14), (0, 100)])
def test_a_known_schedule_shortens_the_horizon_unless_lateness_is_free(weight, latest):
    instance = upmsp.Instance([[6, 4], [96, 4]], due=[10, 0], weight=[weight, 5])
    assert horizon(instance, [upmsp.Schedule(instance, [[[1, 2]], []])]) == latest


def test_identical_machines_share_the_work_unless_a_changeover_is_banned():
    times = [[5, 5, 5]] * 2
    apart = [[[0, 0, 0, 0], [0, 0, 0, None], [0, None, 0, 0], [0, 0, 0, 0]]] * 2
    assert (horizon(upmsp.Instance(times)), horizon(upmsp.Instance(times, apart))) == (10, 15)


@pytest.mark.parametrize("weight", [1, 2])
def test_windows_that_would_cost_too_much_tardiness_are_left_out(weight):
    instance = upmsp.Instance([[1] * 5], due=[1] * 5, window=[9], maintenance=[1], weight=[weight] * 4 + [9])
    counts = [useful_windows(instance, 1000, most and most * weight)[0].size for most in (9, 10, 29, 30, None)]
    assert counts == [1, 2, 2, 3, 5]


@pytest.mark.parametrize(
    "rule",
    [
        {"release": [[0, 0], [0, 1]]},
        {"downtime": [[], [[3, 4]]]},
        {"first_maintenance": [9, 5]},
        {"initial_setup": [None, [0, 1]]},
    ],
)
def test_each_rule_tells_machines_apart_and_lets_a_gap_pay(rule):
    plain = upmsp.Instance([[2, 3]] * 2, window=[9, 9], maintenance=[1, 1])
    plant = plain.replace(**rule)
    assert (identical_machines(plain), identical_machines(plant)) == ([(0, 1)], [(0,), (1,)])
    assert (can_close_up(plant.ticks, 0), can_close_up(plant.ticks, 1)) == (True, False)
