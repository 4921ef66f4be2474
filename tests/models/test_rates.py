import math

import numpy as np
import pytest

import upmsp
from support import odd_instance, plant_instance
from upmsp.instances.ticks import NEVER
from upmsp.models.bounds import quick_bounds
from upmsp.models.budget import Budget, Stopped
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.rates.floors import rate_floors
from upmsp.models.rates.places import Choices, Demand, Tariff, respond
from upmsp.validation.certificates.claims import Floors
from upmsp.validation.fronts import fronts_in_ticks


def confirmed(instance, caps=()):
    """Its floors, each of which the checker finds in the certificate, but for the solver's allowance for rounding."""
    floors, checker = list(rate_floors(instance, Budget(), caps=caps)), Floors(instance)
    for floor in floors:
        (shown,) = checker.shown(floor.certificate, [min(floor.cap, NEVER)])
        claimed = math.inf if floor.tardiness == IMPOSSIBLE else floor.tardiness
        assert claimed <= shown, instance.name
    return floors


def ends(floors):
    makespan = max(floor.cap + 1 for floor in floors if floor.tardiness == IMPOSSIBLE)
    return makespan, max((floor.tardiness for floor in floors if floor.cap == IMPOSSIBLE), default=0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("make", "seeds"), [(odd_instance, 13), (plant_instance, 28)])
def test_every_floor_holds_against_the_oracle_and_the_checker(make, seeds):
    told = 0
    for instance in map(make, range(seeds)):
        front = fronts_in_ticks(instance)[0]
        for cap, floor, *_ in confirmed(instance, [makespan for makespan, _ in front[:2]]):
            assert all(tardiness >= floor for makespan, tardiness in front if makespan <= cap), instance.name
            told += floor < IMPOSSIBLE
    assert told > seeds / 3
