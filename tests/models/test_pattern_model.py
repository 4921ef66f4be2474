"""PatternModel's files and its timing of a given schedule."""

import highspy
import pytest

import upmsp
from support import KINDS, odd_instance, plant_instance
from upmsp.models import PatternModel
from upmsp.models.budget import Budget
from upmsp.models.epsilon import run_sweep

EXAMPLE = upmsp.paper_example()


def least_value(path):
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(path))
    highs.run()
    return highs.getObjectiveValue()


@pytest.mark.parametrize("suffix", ["lp", "mps"])
@pytest.mark.parametrize(("cap", "tardiness"), [(None, 32), (117, 82)])
def test_a_written_model_has_the_least_tardiness_within_its_cap(tmp_path, suffix, cap, tardiness):
    PatternModel(EXAMPLE).write(tmp_path / f"model.{suffix}", max_makespan=cap)
    assert least_value(tmp_path / f"model.{suffix}") == pytest.approx(tardiness)


def test_an_unknown_kind_of_file_is_refused(tmp_path):
    with pytest.raises(upmsp.InputError, match=r"\.lp or \.mps"):
        PatternModel(EXAMPLE).write(tmp_path / "model.txt", max_makespan=120)


def test_a_cap_that_leaves_no_pattern_is_refused(tmp_path):
    with pytest.raises(upmsp.NoScheduleError, match="makespan"):
        PatternModel(EXAMPLE).write(tmp_path / "model.lp", max_makespan=0)


@pytest.mark.parametrize("seed", [seed for seed, kind in enumerate(KINDS) if kind != "tight windows"])
def test_the_fixed_model_gives_a_schedules_two_values(seed):
    instance = odd_instance(seed)
    for point in upmsp.solve(instance, "nica", evaluations=50).front:
        assert PatternModel(instance).evaluate(point) == (point.makespan, point.tardiness)


def test_the_fixed_model_keeps_an_empty_window():
    schedule = upmsp.Schedule(EXAMPLE, [[[], [1, 6, 3]], [[2, 5], [], [4]]])
    assert PatternModel(EXAMPLE).evaluate(schedule) == (schedule.makespan, schedule.tardiness)


def test_the_fixed_model_refuses_jobs_that_overrun_its_window():
    schedule = upmsp.Schedule(EXAMPLE, [[[1, 6, 3]], [[2, 5], [4]]])
    with pytest.raises(upmsp.NoScheduleError, match="does not allow"):
        PatternModel(EXAMPLE.replace(window=[50, 86])).evaluate(schedule)


@pytest.mark.parametrize("seed", range(14))
def test_a_plant_is_written_and_timed_by_all_its_rules(tmp_path, seed):
    model = PatternModel(plant_instance(seed, max_jobs=5))
    front = run_sweep(model, Budget()).schedules
    for schedule in front:
        assert model.evaluate(schedule) == (schedule.makespan, schedule.tardiness)
    if front:
        model.write(tmp_path / "model.lp")
        assert least_value(tmp_path / "model.lp") == pytest.approx(front[-1].tardiness)


def test_the_fixed_model_refuses_a_window_that_the_machine_does_not_have():
    schedule = upmsp.Schedule(EXAMPLE, [[[1, 6, 3]], [[2, 5], [4]]])
    with pytest.raises(upmsp.NoScheduleError, match="does not allow"):
        PatternModel(EXAMPLE.replace(window=None)).evaluate(schedule)
