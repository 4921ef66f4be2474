"""Floors from rates: on the makespan first, then on the tardiness, then on that under each cap."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import CANNOT, NEVER, Floats
from upmsp.models.budget import Budget
from upmsp.models.certified import Floor
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.rates.loads import LONGEST, Loads
from upmsp.models.rates.market import Market
from upmsp.models.rates.offsets import find_offsets

_MOST_PARTS = 128
_PARTS_IN_A_LOAD = 256
_FEWEST_STRETCHES, _MOST_STRETCHES, _EVENTS = 40, 160, 16
_COOLING = 0.35
_TEMPERATURES = 0.5 * 0.45 ** np.arange(8)
"""For the makespan, in typical loads."""


def rate_floors(
    instance: Instance, budget: Budget, known: Sequence[Schedule] = (), caps: Iterable[int] = ()
) -> Iterator[Floor]:
    """Floors, each of which says something new. Raises Stopped at a limit of the budget.

    A later floor on the makespan makes the earlier one needless. `known` schedules only save work.
    """
    ticks = instance.ticks
    shortest = ticks.processing[:, 1:].min(axis=0)
    if shortest.max() == CANNOT:
        return
    parts = min(_MOST_PARTS, 2 ** max(0, math.ceil(math.log2(_PARTS_IN_A_LOAD / max(1, shortest.mean())))))
    loads = Loads(ticks, parts, np.zeros((instance.machine_count, instance.job_count + 2), np.int64), budget)
    market, too_short = _refute(loads, budget, _TEMPERATURES[::2])
    if too_short >= 0:
        yield market.floor(too_short)
    if too_short >= LONGEST:
        return
    offsets = find_offsets(loads, _worth(market, too_short), too_short + 1, budget) if ticks.setup.any() else None
    refined = loads if offsets is None else Loads(ticks, parts, offsets, budget)
    market, refuted = _refute(refined, budget, _TEMPERATURES)
    if refuted > too_short:
        loads, too_short = refined, refuted
        yield market.floor(too_short)
    if too_short < LONGEST and ((ticks.due < NEVER) & (ticks.weight > 0)).any():
        falling = [None, *sorted({cap for cap in caps if too_short < cap < LONGEST}, reverse=True)]
        on_time = min((schedule.pair[0] for schedule in known if schedule.pair[1] == 0), default=math.inf)
        yield from _tardiness_floors(loads, too_short, [cap for cap in falling if (cap or LONGEST) < on_time], budget)


def _refute(loads: Loads, budget: Budget, temperatures: Floats) -> tuple[Market, int]:
    """The greatest makespan that could be ruled out, and the market that does so."""
    events = _events(loads)
    times = np.unique([loads.start.min(), *events, loads.parts * LONGEST])
    market = Market(loads, times, budget, tardiness=False)
    too_short, best = _last_refuted(market, -1), market.rates
    for temperature in loads.typical * temperatures:
        if too_short >= LONGEST:
            break
        market.settle(too_short + 1, temperature)
        if (refuted := _last_refuted(market, too_short)) > too_short:
            too_short, best = refuted, market.rates
    market.rates = best
    return market, too_short


def _last_refuted(market: Market, cap: int) -> int:
    """Past `cap`, in steps that grow and then shrink. It is `cap` if the rates show no more."""
    step, growing = max(1, cap // 256), True
    while step and cap < LONGEST:
        if market.shown(cap + step) == IMPOSSIBLE:
            cap += step
        else:
            growing = False
        step = 2 * step if growing else step // 2
    return cap


def _tardiness_floors(loads: Loads, too_short: int, caps: Sequence[int | None], budget: Budget) -> Iterator[Floor]:
    start, busy = loads.start.min(), _busy_for(loads)
    end = loads.parts * too_short + busy / 2
    stretches = int(np.clip(busy / loads.typical / 2, _FEWEST_STRETCHES, _MOST_STRETCHES))
    dense = start + min(end - start, 2 * busy) * np.linspace(0, 1, stretches + 1) ** 1.25
    sparse = np.linspace(dense[-1], end, _EVENTS + 1)
    market = Market(loads, np.unique(np.rint([*dense, *sparse, *_events(loads), end + 1])), budget, tardiness=True)
    weight, best = loads.ticks.weight[1:].mean(), 0
    temperature = weight * busy / 8
    for cap in caps:
        while True:
            market.settle(cap, temperature)
            # Smoothing costs each job about one temperature.
            each = market.shown(cap) * loads.parts / loads.load.shape[1]
            if temperature < 0.01 * max(each, weight * loads.typical / 2):
                break
            temperature *= _COOLING
        temperature /= _COOLING**2
        if market.shown(cap) > best:
            yield (floor := market.floor(cap))
            best = floor.tardiness
        if best == IMPOSSIBLE:
            return


def _events(loads: Loads) -> Floats:
    """A sample of the times at which jobs are released or must be done."""
    ticks, jobs = loads.ticks, np.arange(loads.load.shape[1])
    machines = loads.earliest.argmin(axis=0)
    starts = (loads.earliest - np.nan_to_num(loads.load))[machines, jobs][ticks.release[machines, jobs + 1] > 0]
    ends = loads.latest(None)[machines, jobs][ticks.deadline[1:] < NEVER]
    shares = np.linspace(0, 1, _EVENTS)
    return np.ravel([np.quantile(times, shares, method="nearest") for times in (starts, ends) if times.size])


def _busy_for(loads: Loads) -> float:
    """How long the machines would need if each job were as short as it can be, and could be shared among them."""
    times = loads.all_times
    done = np.interp(loads.load.min(axis=0).sum(), loads.supply_until(times).sum(axis=0), times)
    return max(float(done - times[0]), loads.parts)


def _worth(market: Market, too_short: int) -> Floats:
    """[machine]: its mean rate, kept away from 0, on a scale where the greatest is about 1."""
    supply = np.diff(market.loads.supply_until(market.times, too_short + 1))
    worth = np.average(market.rates, axis=1, weights=supply + 1e-9)
    return np.maximum(worth / max(worth.max(), 1e-9), 0.05)
