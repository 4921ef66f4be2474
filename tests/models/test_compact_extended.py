import itertools

import highspy
import pyomo.environ as pyo
import pytest

import upmsp
from support import KINDS, odd_instance, pairs
from upmsp import sweep
from upmsp.instances.schedule import nondominated
from upmsp.models import CompactModel
from upmsp.validation import oracle

EXAMPLE = upmsp.paper_example()


def without(instance, machine, job):
    processing = instance.processing.copy()
    processing[machine - 1, job - 1] = float("inf")
    return instance.replace(processing=processing)


@pytest.mark.parametrize("seed", [seed for seed in range(len(KINDS)) if KINDS[seed] != "tight windows"])
def test_with_nothing_added_the_front_is_the_oracles(seed):
    instance = odd_instance(seed, max_jobs=5)
    assert pairs(sweep(CompactModel(instance, windows=5))) == oracle(instance).true


def test_a_constraint_gives_the_front_of_the_constrained_problem():
    compact = CompactModel(EXAMPLE)
    compact.model.elsewhere = pyo.Constraint(expr=compact.model.assigned[1, 3] == 0)
    result = sweep(compact)
    assert result.complete
    assert pairs(result) == oracle(without(EXAMPLE, 1, 3)).true != oracle(EXAMPLE).true


def test_variables_that_the_user_fixed_stay_fixed():
    compact = CompactModel(EXAMPLE, windows=3)
    compact.model.arc[2, 3, 0, 4].fix(1)
    assert {point.schedule.machines[1][2][0] for point in sweep(compact).front} == {4}
    assert compact.model.arc[2, 3, 0, 4].fixed


def test_a_release_date_may_leave_a_window_empty():
    instance = upmsp.Instance([[3, 4]], due=[3, 4], window=[5], maintenance=[1])
    compact = CompactModel(instance, windows=4)
    compact.model.released = pyo.Constraint(expr=compact.model.completion[1] >= 16)
    layouts = (
        [[[job for job in (1, 2) if at[job - 1] == b] for b in range(4)]] for at in itertools.permutations(range(4), 2)
    )
    allowed = [
        schedule for schedule in (upmsp.Schedule(instance, layout) for layout in layouts) if schedule.end[0] >= 16
    ]
    assert [point.schedule for point in sweep(compact).front] == nondominated(allowed)


def test_a_sweep_leaves_the_model_as_it_was(tmp_path):
    compact = CompactModel(EXAMPLE, windows=2)
    compact.write(tmp_path / "before.lp")
    first = sweep(compact)
    compact.write(tmp_path / "after.lp")
    assert (tmp_path / "before.lp").read_text() == (tmp_path / "after.lp").read_text()
    assert pairs(sweep(compact)) == pairs(first)


def test_constraints_that_no_schedule_meets_are_reported():
    compact = CompactModel(EXAMPLE, windows=2)
    compact.model.makespan.setub(113)
    with pytest.raises(upmsp.NoScheduleError, match="no schedule exists"):
        sweep(compact)


def test_another_objective_is_refused_rather_than_ignored():
    compact = CompactModel(EXAMPLE, windows=2)
    compact.model.total_tardiness.deactivate()
    compact.model.mine = pyo.Objective(expr=compact.model.makespan)
    with pytest.raises(upmsp.InputError, match="objective"):
        sweep(compact)


@pytest.mark.parametrize("name", ["model.lp", "model.mps"])
@pytest.mark.parametrize("unit", [1, 0.125, 1001])
def test_a_written_model_solves_to_the_least_tardiness_under_its_cap(tmp_path, name, unit):
    keys = ("processing", "setup", "due", "window", "maintenance")
    compact = CompactModel(EXAMPLE.replace(**{key: getattr(EXAMPLE, key) * unit for key in keys}), windows=2)
    compact.model.makespan.setub(117 * unit)
    compact.write(tmp_path / name)
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.readModel(str(tmp_path / name))
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(82 * unit)


@pytest.mark.parametrize(("arguments", "options"), [(["plant.json"], {}), ([EXAMPLE], {"windows": 0})])
def test_bad_arguments_are_refused(arguments, options):
    with pytest.raises(upmsp.InputError):
        CompactModel(*arguments, **options)
