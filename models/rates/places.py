"""Where jobs would go if they paid for the time that they take, and for their tardiness."""

import math
from typing import NamedTuple

from upmsp.instances.ticks import Floats, Ints
from upmsp.runtime.jit import inline, kernel

REACH = 10.0
"""A place this many temperatures dearer than the job's cheapest gets no share of it."""


class Choices(NamedTuple):
    """A row for each job and machine that it may use. Times are ends, less the job's offset."""

    first: Ints  # [job + 1]: where its rows begin
    machine: Ints
    load: Floats
    earliest: Floats
    latest: Floats
    due: Floats
    weight: Floats  # [job]


class Tariff(NamedTuple):
    """Stretch b lasts from times[b] to times[b + 1]. The first and the last are endless and free."""

    times: Floats
    rates: Floats  # [machine, b]


class Demand(NamedTuple):
    prices: Floats  # [job]: the cost of its cheapest place
    least: Floats  # [row]: the same on that machine, or more if it is out of reach
    use: Floats  # [machine, b]: the time that jobs ask for
    heft: Floats  # [machine, b]: the same, each share times its job's load
    places: Floats  # [place, 4]: room for the cost, row, end and last stretch of one job's places


@kernel
def respond(choices: Choices, tariff: Tariff, temperature: float, demand: Demand) -> float:
    """Price each job. Above a temperature of 0, also spread it over its cheap places and add up what they use.

    Returns the sum of the prices, smoothed at that temperature.
    """
    places, paid = demand.places, 0.0
    for job in range(choices.weight.size):
        count, price = 0, math.inf
        for row in range(choices.first[job], choices.first[job + 1]):
            count = _list_places(choices, tariff, demand, job, row, count, price, REACH * temperature)
            price = min(price, demand.least[row])
        demand.prices[job] = price
        paid += price
        if temperature == 0 or count == 0:
            continue
        total = 0.0
        for k in range(count):
            excess = (places[k, 0] - price) / temperature
            places[k, 0] = math.exp(-excess) if excess < REACH else 0.0
            total += places[k, 0]
        paid -= temperature * math.log(total)
        for k in range(count):
            if places[k, 0]:
                _occupy(choices, tariff, demand, k, places[k, 0] / total)
    return paid


@inline
def _list_places(
    choices: Choices, tariff: Tariff, demand: Demand, job: int, row: int, count: int, price: float, reach: float
) -> int:
    """Slide the job through time. Its cost bends only where an end of it passes a change of rate, or it falls due."""
    times, rates, machine = tariff.times, tariff.rates, choices.machine[row]
    load, end, due, weight = choices.load[row], choices.earliest[row], choices.due[row], choices.weight[job]
    tail = 0
    while times[tail + 1] <= end - load:
        tail += 1
    head, rent = tail, 0.0
    while times[head + 1] <= end:
        rent += rates[machine, head] * (times[head + 1] - max(times[head], end - load))
        head += 1
    rent += rates[machine, head] * (end - max(times[head], end - load))
    least = math.inf
    while True:
        late = weight * max(0.0, end - due)
        least = min(least, rent + late)
        limit = min(price, least) + reach
        if rent + late <= limit:
            demand.places[count, 0], demand.places[count, 1] = rent + late, row
            demand.places[count, 2], demand.places[count, 3] = end, head
            count += 1
        if late > limit or end >= choices.latest[row] or tail == times.size - 2:
            demand.least[row] = least
            return count
        later = min(times[head + 1], times[tail + 1] + load, choices.latest[row], due if due > end else math.inf)
        rent += (rates[machine, head] - rates[machine, tail]) * (later - end)
        end = later
        head += times[head + 1] <= end
        tail += times[tail + 1] + load <= end


@inline
def _occupy(choices: Choices, tariff: Tariff, demand: Demand, place: int, share: float) -> None:
    row, end, b = int(demand.places[place, 1]), demand.places[place, 2], int(demand.places[place, 3])
    machine, load = choices.machine[row], choices.load[row]
    start = end - load
    while end > start:
        taken = share * (end - max(start, tariff.times[b]))
        demand.use[machine, b] += taken
        demand.heft[machine, b] += taken * load
        end, b = tariff.times[b], b - 1
