import pytest

import upmsp
from support import CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, KINDS, odd_instance, outside_pair, pairs, plant_instance
from upmsp.models import CompactModel, PatternModel
from upmsp.models.budget import Budget
from upmsp.models.epsilon import run_sweep
from upmsp.validation import check, oracle

PLAIN = [CLOSING_EARLY_PAYS, FITS_ONLY_BETWEEN, *(odd_instance(seed, max_jobs=6) for seed in range(2 * len(KINDS)))]
PLANTS = [plant_instance(seed, max_jobs=5) for seed in range(40)]


def each(instances):
    return pytest.mark.parametrize("instance", instances, ids=lambda instance: instance.name)


@each(PLAIN + PLANTS)
@pytest.mark.parametrize("model", [CompactModel, PatternModel])
def test_a_sweep_from_nothing_proves_the_oracles_front(model, instance):
    outcome = run_sweep(model(instance), Budget())
    assert outcome.complete
    assert [(schedule.makespan, schedule.tardiness) for schedule in outcome.schedules] == oracle(instance).true


@each(PLAIN[: len(KINDS) + 2] + PLANTS[:12])
@pytest.mark.parametrize("model", ["compact", "pattern"])
def test_a_sweep_from_heuristic_schedules_proves_the_oracles_front(model, instance):
    if not (true := oracle(instance).true):
        with pytest.raises(upmsp.NoScheduleError, match="no schedule exists"):
            upmsp.solve(instance, "exact", model=model)
        return
    # So short a search leaves the proof something to find.
    result = upmsp.solve(instance, "exact", model=model, evaluations=20)
    assert (pairs(result), result.complete, check(instance, result)) == (true, True, [])


@each(PLANTS[:12])
def test_an_outside_scorer_agrees_with_the_schedules_of_a_proof(instance):
    schedules = run_sweep(PatternModel(instance), Budget()).schedules
    assert [outside_pair(instance, found.machines) for found in schedules] == [found.pair for found in schedules]
