"""Raises the rates where jobs ask for more time than there is, and lowers them elsewhere."""

import math

import numpy as np

from upmsp.instances.certificate import MAX_PRICE, MAX_WEIGHT, RateCertificate
from upmsp.instances.ticks import Flags, Floats
from upmsp.models.budget import Budget
from upmsp.models.certified import Floor
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.rates.loads import Loads
from upmsp.models.rates.places import REACH, Choices, Demand, Tariff, respond

_STEPS = 14
_MOMENTUM = 0.7
_MOST_GAIN = 256
_TOP_RATE = 1e6
_MOST_COST = 2.0**60
_ROUNDING = 1e-12


class Market:
    """The rates of each machine between `times`. With `tardiness` off, only their ratios matter."""

    def __init__(self, loads: Loads, times: Floats, budget: Budget, *, tardiness: bool) -> None:
        self.loads, self.times, self._budget, self._tardiness = loads, times, budget, tardiness
        self.rates = np.full((len(loads.load), times.size - 1), 0.0 if tardiness else 1.0)

    def settle(self, cap: int | None, temperature: float) -> None:
        """Ascend the bound as it is smoothed at this temperature, by Sinkhorn's steps with momentum."""
        choices = self._choices(cap, self._worth_trying(cap, temperature))
        supply = np.diff(self.loads.supply_until(self.times, cap))
        slack = 0.01 * np.minimum(self.loads.typical, np.diff(self.times))
        rates = before = ahead = self.rates
        best, last_excess, gain = -math.inf, np.zeros_like(supply), np.ones_like(supply)
        for _ in range(_STEPS):
            if not self._tardiness:
                scale = self.loads.typical * choices.weight.size / max((ahead * supply).sum(), 1e-9)
                ahead = np.minimum(scale * ahead, MAX_PRICE)
            paid, demand = self._demand(choices, self.times, ahead, temperature)
            income, use, heft = (ahead * supply).sum(), demand.use[:, 1:-1], demand.heft[:, 1:-1]
            if paid - income > best:
                best, self.rates = paid - income, ahead
            target = supply if self._tardiness else supply * (ahead * use).sum() / max(income, 1e-9)
            excess = np.log((use + slack) / (target + slack)).clip(-1, 1)
            # Where the jobs hardly respond, the steps grow.
            stubborn = (excess * last_excess > 0.8 * last_excess**2) & (ahead > 0)
            gain = np.where(stubborn, 2 * gain, gain / 4).clip(1, _MOST_GAIN)
            step = gain * temperature * excess * (use + slack) / (heft + slack * self.loads.typical)
            before, rates, last_excess = rates, np.maximum(0, ahead + step), excess
            ahead = np.maximum(0, rates + _MOMENTUM * (rates - before))

    def _worth_trying(self, cap: int | None, temperature: float) -> Flags:
        """[machine, job]: where the job is quick and not too dear, or cheaper than wherever it is quick."""
        load, possible = self.loads.load, self.loads.possible(cap)
        if not self._tardiness:
            return possible
        least = np.full(load.shape, np.inf)
        least.T[possible.T] = self._demand(self._choices(cap, possible), self.times, self.rates, 0)[1].least
        quick = load <= 1.5 * load.min(axis=0) + self.loads.typical
        usual = least.min(axis=0, where=quick, initial=np.inf)
        near: Flags = (least < usual) | quick & (least <= 1.5 * usual + REACH * temperature)
        return possible & near

    def shown(self, cap: int | None) -> int:
        """The tardiness that the rates show no schedule within the cap to be below, or IMPOSSIBLE."""
        weight, times, rates = self._rounded(cap)
        choices = self._choices(cap, self.loads.possible(cap), weight)
        prices, scale = self._demand(choices, times, rates, 0)[1].prices, max(1, weight) * self.loads.parts
        paid = np.minimum(prices, _MOST_COST).sum()
        supply = (rates * np.diff(self.loads.supply_until(times, cap))).sum()
        # Far more than floats can be off, so that the check in whole numbers always finds as much.
        total = paid - supply - _ROUNDING * (paid + supply + prices.size * (rates * np.diff(times)).sum(axis=1).max())
        if np.isinf(prices).any() or (total > 0 and not weight):
            return IMPOSSIBLE
        return min(max(0, math.ceil(total / scale)), IMPOSSIBLE - 1)

    def floor(self, cap: int | None) -> Floor:
        (weight, times, rates), tardiness = self._rounded(cap), self.shown(cap)
        tables = (np.asarray(table, np.int64).tolist() for table in (times, rates, self.loads.offsets))
        certificate = RateCertificate(cap, weight, self.loads.parts, *tables)
        return Floor(IMPOSSIBLE if cap is None else cap, tardiness, certificate)

    def _rounded(self, cap: int | None) -> tuple[int, Floats, Floats]:
        """A certificate's weight, times and rates. It leaves out the time that no job reaches."""
        times = np.unique(np.minimum(self.times, max(self.times[0] + 1, self.loads.latest(cap).max())))
        rates, most = self.rates[:, : times.size - 1], min(MAX_PRICE, _MOST_COST // (times[-1] - times[0]))
        factor = min(_TOP_RATE, most) / max(rates.max(), 1e-9)
        weight = int(min(max(1, factor), MAX_WEIGHT)) if self._tardiness else 0
        return weight, times, np.minimum(np.rint(rates * (weight or factor)), most)

    def _choices(self, cap: int | None, open_to: Flags, weight: int = 1) -> Choices:
        loads, (jobs, machines) = self.loads, np.nonzero(open_to.T)
        return Choices(
            first=np.append(0, open_to.sum(axis=0).cumsum()),
            machine=machines.copy(),
            load=loads.load[machines, jobs],
            earliest=loads.earliest[machines, jobs],
            latest=loads.latest(cap)[machines, jobs],
            due=float(loads.parts) * loads.ticks.due[jobs + 1] - loads.offset[machines, jobs],
            weight=weight * self._tardiness * loads.ticks.weight[1:].astype(np.float64),
        )

    def _demand(self, choices: Choices, times: Floats, rates: Floats, temperature: float) -> tuple[float, Demand]:
        self._budget.check(10 * choices.load.size * times.size)
        tariff = Tariff(np.concatenate([[-np.inf], times, [np.inf]]), np.zeros((len(rates), times.size + 1)))
        tariff.rates[:, 1:-1] = rates
        use, heft = np.zeros((2, *tariff.rates.shape))
        places = np.empty((len(rates) * (2 * times.size + 3), 4))
        demand = Demand(np.empty(choices.weight.size), np.empty(choices.load.size), use, heft, places)
        return respond(choices, tariff, float(temperature), demand), demand
