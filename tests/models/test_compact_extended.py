import itertools

import highspy
import pyomo.environ as pyo
import pytest
from pyomo.gdp import Disjunction

import upmsp
from support import KINDS, odd_instance, pairs, plant_instance
from upmsp import sweep
from upmsp.instances.schedule import nondominated
from upmsp.models import CompactModel, highs
from upmsp.models.budget import Budget
from upmsp.models.epsilon import run_sweep
from upmsp.validation import oracle

EXAMPLE = upmsp.paper_example()
PAIR = upmsp.Instance([[3, 4]], due=[3, 4], window=[9], maintenance=[1])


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
    assert (result.complete, result.parameters["extended"], result.parameters["windows"]) == (True, True, 6)
    assert str(result).endswith("with any constraints added to it.")
    assert pairs(result) == oracle(without(EXAMPLE, 1, 3)).true != oracle(EXAMPLE).true


def test_variables_that_the_user_fixed_stay_fixed():
    compact = CompactModel(EXAMPLE, windows=3)
    compact.model.arc[2, 3, 0, 4].fix(1)
    assert {point.schedule.machines[1][2][0] for point in sweep(compact).front} == {4}
    assert compact.model.arc[2, 3, 0, 4].fixed


def test_a_constraint_may_leave_a_window_empty():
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


@pytest.mark.parametrize("seed", range(12))
def test_with_nothing_added_a_plants_front_is_the_oracles(seed):
    instance = plant_instance(seed, max_jobs=4)
    compact = CompactModel(instance)
    assert compact.model.arcs is not None
    outcome = run_sweep(compact, Budget())
    assert [(schedule.makespan, schedule.tardiness) for schedule in outcome.schedules] == oracle(instance).true


def test_a_machine_waits_for_a_release_and_for_nothing_else():
    # Job 3 can end at 9, waiting after job 1, or at 13, after both others. Idling on until 10 would cost less.
    compact = CompactModel(upmsp.Instance([[2, 9, 2]], due=[2, 99, 0], release=[0, 0, 7], weight=[5, 1, 2]))
    model = compact.model
    assert highs.solve(model, Budget()).objective == pytest.approx(18)
    model.later = pyo.Constraint(expr=model.completion[3] >= 10)
    assert highs.solve(model, Budget()).objective == pytest.approx(26)
    assert (pyo.value(model.completion[3]), pyo.value(model.tardiness[3])) == pytest.approx((13, 13))
    assert [schedule.pair for schedule in run_sweep(compact, Budget()).schedules] == [(13, 26)]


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
    with pytest.raises(upmsp.NoScheduleError, match=r"no schedule exists .* within its 2 windows") as caught:
        sweep(compact)
    assert caught.value.proven


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda model: model.add_component("mine", pyo.Objective(expr=model.makespan)), "only objective"),
        (lambda model: model.total_tardiness.set_sense(pyo.maximize), "only objective"),
        (lambda model: model.total_tardiness.set_value(2 * model.tardiness[1]), "own total_tardiness was changed"),
        (lambda model: model.tardiness[1].set_value(0), "own tardiness was changed"),
        (lambda model: model.each_job_once[1].deactivate(), "own each_job_once was changed"),
        (lambda model: model.del_component("slack"), "own slack was changed"),
        (lambda model: model.add_component("mine", pyo.SOSConstraint(var=model.used, sos=1)), "SOSConstraint mine"),
        (lambda model: model.add_component("mine", either_ends_late(model)), "Disjunction mine"),
        (lambda model: model.add_component("mine", pyo.Var(within=pyo.Set(initialize=[0, 5, 7]))), "domain of mine"),
        (lambda model: pyo.TransformationFactory("core.relax_integer_vars").apply_to(model), "stay binary"),
    ],
)
def test_a_change_that_a_sweep_cannot_follow_is_refused_rather_than_ignored(change, message):
    compact = CompactModel(PAIR)
    change(compact.model)
    with pytest.raises(upmsp.InputError, match=message):
        sweep(compact)


def either_ends_late(model):
    return Disjunction(expr=[[model.makespan >= 14], [model.makespan >= 24]])


def test_a_disjunction_holds_once_it_is_made_linear():
    compact = CompactModel(PAIR)
    compact.model.mine = either_ends_late(compact.model)
    pyo.TransformationFactory("gdp.bigm").apply_to(compact.model, bigM=100)
    assert pairs(sweep(compact)) == [(14, 10)]


def test_a_lower_bound_on_an_arc_holds():
    compact = CompactModel(PAIR)
    compact.model.arc[1, 2, 0, 2].setlb(1)
    assert pairs(sweep(compact)) == [(14, 10)]


def test_a_constraint_holds_to_the_tick_among_times_in_the_millions():
    compact = CompactModel(odd_instance(11, max_jobs=4, min_jobs=3), windows=3)
    *earlier, last = oracle(compact.instance).true
    compact.model.deadlines = pyo.ConstraintList()
    for completion in compact.model.completion.values():
        compact.model.deadlines.add(completion <= last[0] - 1)
    assert pairs(sweep(compact)) == earlier != []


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
