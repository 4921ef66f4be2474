import math

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import milp

import upmsp
from support import odd_instance, plant_instance
from upmsp.instances.ticks import NEVER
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
@pytest.mark.parametrize(("make", "seeds"), [(odd_instance, 13), (plant_instance, 21)])
def test_every_floor_holds_against_the_oracle_and_the_checker(make, seeds):
    told = 0
    for instance in map(make, range(seeds)):
        front = fronts_in_ticks(instance)[0]
        for cap, floor, *_ in confirmed(instance, [makespan for makespan, _ in front[:2]]):
            assert all(tardiness >= floor for makespan, tardiness in front if makespan <= cap), instance.name
            told += floor < IMPOSSIBLE
    assert told > seeds / 3


@pytest.mark.twin
@pytest.mark.parametrize("seed", range(20))
def test_a_job_is_priced_at_its_cheapest_end_and_takes_as_much_time_as_its_load(seed):
    draw = np.random.default_rng(seed)
    times, rates = np.sort(draw.choice(40, 6, replace=False)), draw.integers(0, 9, (2, 5))
    load, earliest, slack, due = draw.integers(0, [[15], [30], [30], [40]], (4, 2)).astype(float)
    by_tick = np.pad(np.repeat(rates, np.diff(times), axis=1), ((0, 0), (20 + times[0], 99)))
    cost, machine = min(
        (by_tick[i, 20 + end - int(load[i]) : 20 + end].sum() + 3 * max(0, end - due[i]), i)
        for i in range(2)
        for end in range(int(earliest[i]), int(earliest[i] + slack[i]) + 1)
    )
    choices = Choices(np.array([0, 2]), np.arange(2), load, earliest, earliest + slack, due, np.array([3.0]))
    tariff = Tariff(np.array([-np.inf, *times, np.inf]), np.pad(rates, ((0, 0), (1, 1))).astype(float))
    demand = Demand(np.empty(1), np.empty(2), *np.zeros((2, 2, 7)), np.empty((30, 4)))
    assert respond(choices, tariff, 1e-6, demand) == pytest.approx(cost, abs=1e-4)
    assert demand.prices[0] == cost
    if demand.least[1 - machine] > cost:
        assert demand.use[machine].sum() == pytest.approx(load[machine])
        assert demand.heft == pytest.approx(demand.use * load[machine])


def test_the_makespan_bound_is_near_that_of_the_lp_over_arcs():
    instance = upmsp.generate(40, 4).replace(window=None, maintenance=None, due=None)
    assert 0.98 * least_makespan_over_arcs(instance) <= ends(confirmed(instance))[0]


def least_makespan_over_arcs(instance):
    """Each job is entered once, and left on the same machine. Node 0 starts and ends each machine."""
    ticks, nodes = instance.ticks, instance.job_count + 1
    machine, before, job = np.nonzero(np.broadcast_to(~np.eye(nodes, dtype=bool), ticks.setup.shape))
    time = np.where(job > 0, ticks.setup[machine, before, job] + ticks.processing[machine, job], 0)

    def rows(row, values=1.0):
        return sparse.csr_array((values + 0.0 * row, (row, np.arange(row.size))), (row.max() + 1, row.size + 1))

    loads, flow = rows(machine, time).tolil(), rows(machine * nodes + job) - rows(machine * nodes + before)
    loads[:, -1] = -1
    limits = [(loads, -np.inf, 0), (rows(job)[1:], 1, 1), (flow, 0, 0), (rows(machine, before == 0), 0, 1)]
    return milp(np.append(0 * time, 1), constraints=limits).fun


def test_the_tardiness_bound_is_near_the_optimum_of_smiths_rule():
    draw = np.random.default_rng(1)
    processing, weight = draw.integers(1, 99, 60), draw.integers(1, 9, 60)
    order = np.argsort(processing / weight)
    optimum = weight[order] @ processing[order].cumsum()
    instance = upmsp.Instance([processing], due=[0] * 60, weight=weight)
    assert 0.97 * optimum <= ends(confirmed(instance))[1] <= optimum


def test_jobs_released_together_a_million_windows_away_are_seen_to_queue():
    instance = upmsp.Instance([[5] * 9], window=[10], maintenance=[10], release=[0] + [20 * 10**6] * 8)
    assert ends(confirmed(instance))[0] == 20 * 10**6 + 70


def test_a_tight_cap_raises_the_floor_on_tardiness():
    instance = upmsp.Instance([[10] * 8, [60] * 4 + [None] * 4], due=[0] * 4 + [None] * 4)
    assert fronts_in_ticks(instance)[0] == [(70, 120), (80, 100)]
    floors = {floor.cap: floor.tardiness for floor in confirmed(instance, caps=[70])}
    assert floors[IMPOSSIBLE] <= 100 < floors[70] <= 120


def test_counted_work_stops_it_at_the_same_floors_each_time():
    def until_stopped():
        with pytest.raises(Stopped):
            yield from rate_floors(instance, Budget(work_limit=whole.work - 1))

    instance, whole = upmsp.generate(30, 2), Budget()
    floors = [floor[:3] for floor in rate_floors(instance, whole)]
    assert [floor[:3] for floor in until_stopped()] == floors[:-1]
