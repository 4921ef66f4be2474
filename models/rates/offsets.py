"""Offsets that make loads telling: the duals of the LP in which each job has one predecessor and one successor on its
machine, and the machines share the work. Sinkhorn's scaling solves it roughly, at a falling temperature.

Any offsets give a true bound, so nothing here needs to be exact.
"""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.certificate import MAX_PRICE
from upmsp.instances.ticks import Flags, Floats, Ints, Ticks
from upmsp.instances.windows import windows_at
from upmsp.models.budget import Budget
from upmsp.models.rates.loads import START, STOP, Loads

_USUAL_ARCS, _MOST_ARCS = 2e6, 3e7
_LEAST_MACHINES_FOR_A_JOB = 3
_TEMPERATURES = 0.25 * 0.5 ** np.arange(8)
_STEPS = 15
_LEAST_SHARE = 1e-6
_SCALINGS = np.exp([-25.0, 25.0])


def find_offsets(plain: Loads, worth: Floats, times: Floats, budget: Budget) -> Ints | None:
    """From the loads without offsets, a guess of what each machine's time is worth, and times that span the work.

    None if there are too many jobs to a machine.
    """
    likely = _likely_pairs(plain.load * worth[:, None])
    if likely is None:
        return None
    flows = _Flows(plain, likely, worth, times)
    for temperature in _TEMPERATURES * max(1.0, plain.load.min(axis=0).mean()):
        flows.balance(temperature, budget)
    return (
        np.array([flows.offsets(i) for i in range(worth.size)]).round().clip(-MAX_PRICE / 2, MAX_PRICE / 2).astype(int)
    )


def _likely_pairs(cost: Floats) -> Flags | None:
    """[machine, job]: as many as can be afforded of the pairs that cost least above the job's cheapest."""
    machines, jobs = cost.shape
    count = max(int((_USUAL_ARCS * machines) ** 0.5), _LEAST_MACHINES_FOR_A_JOB * jobs)
    cost = cost + np.random.default_rng(0).random(cost.shape)  # or equal machines would all get the same jobs
    regret = cost - cost.min(axis=0)
    likely: Flags = np.isfinite(cost) & (regret <= np.sort(regret, axis=None)[min(count, regret.size) - 1])
    return likely if (likely.sum(axis=1) ** 2).sum() <= _MOST_ARCS else None


class _Flows:
    """Each machine's nodes are its likely jobs, its stops, and its start, which is also its end. All lie in one array."""

    def __init__(self, plain: Loads, likely: Flags, worth: Floats, times: Floats) -> None:
        ticks, machines = plain.ticks, range(worth.size)
        self._plain, self._worth, self._supply = plain, worth, plain.supply_until(times)
        self._stops = np.array([windows_at(ticks.windows, i, times.astype(int) // plain.parts) for i in machines])
        self._jobs = [1 + np.flatnonzero(row) for row in likely]
        self._setups = [plain.parts * _setups_among(ticks, i, jobs) for i, jobs in enumerate(self._jobs)]
        self._machine, job = np.nonzero(np.pad(likely, ((0, 0), (0, 2)), constant_values=True))
        self._is_job = job < likely.shape[1]
        self._job, ends = job[self._is_job], np.cumsum(likely.sum(axis=1) + 2)
        self._nodes, self._stop_nodes = list(map(slice, [0, *ends], ends)), ends - 2
        self._processing = float(plain.parts) * np.pad(ticks.processing[:, 1:], ((0, 0), (0, 2)))[self._machine, job]
        self._out, self._into = np.zeros((2, job.size))
        self._share = np.ones(job.size)
        self._prices = (plain.load * worth[:, None]).min(axis=0)
        self._reassign(plain.load[likely], max(1.0, self._prices.mean()))

    def balance(self, temperature: float, budget: Budget) -> None:
        kernels = [self._kernel(i, temperature) for i in range(len(self._nodes))]
        out, into = np.ones((2, self._share.size), np.float32)
        for _ in range(_STEPS):
            budget.check(sum(kernel.size for kernel in kernels))
            for scaling, other, rule in ((into, out, "ij,i->j"), (out, into, "ij,j->i")):
                # A matrix product would start threads of its own.
                sums = [
                    np.einsum(rule, kernel, other[nodes]) for kernel, nodes in zip(kernels, self._nodes, strict=True)
                ]
                scaling[:] = np.clip(self._share / np.concatenate(sums), *_SCALINGS)
            loads = self._processing + self._out + self._into + temperature * np.log(out * into)
            self._revalue(loads, temperature)
            self._reassign(loads[self._is_job], temperature)
        self._out += temperature * np.log(out)
        self._into += temperature * np.log(into)

    def offsets(self, machine: int) -> Floats:
        """An unlikely job gets the offset at which it would just pay here, unless that would undercut a likely one."""
        ticks, parts, jobs = self._plain.ticks, np.float32(self._plain.parts), self._jobs[machine]
        setup, own = ticks.setup[machine], -self._out[self._nodes[machine]]
        own = (own - own[:-2].min(initial=own.max())).astype(np.float32)
        entry = (
            parts * np.vstack([setup[jobs], setup[0], ticks.initial[machine]], dtype=np.float32) + own[:, None]
        ).min(0)
        likely_entry = (self._setups[machine] + own[:, None]).min(axis=0)[:-2]
        harmless = (likely_entry - parts * setup[:, jobs].astype(np.float32)).max(axis=1, initial=0)
        paying = entry + parts * ticks.processing[machine] - np.append(0, self._prices) / self._worth[machine]
        offsets = np.append(
            np.where(np.append(False, np.isfinite(self._plain.load[machine])), np.maximum(paying, harmless), 0), 0
        )
        offsets[[*jobs, STOP, START]] = own
        return offsets

    def _kernel(self, machine: int, temperature: float) -> NDArray[np.float32]:
        out, into = (side[self._nodes[machine]].astype(np.float32) for side in (self._out, self._into))
        exponents = (out[:, None] + into - self._setups[machine]) / np.float32(temperature)
        return np.exp(exponents.clip(-50, 30, out=exponents), out=exponents)

    def _revalue(self, loads: Floats, temperature: float) -> None:
        """Find when the machines would all be done. Those that would not be grow dearer."""
        work = np.maximum(*(np.bincount(self._machine, self._share * times) for times in (loads, self._processing)))
        level = np.interp(self._worth @ work, self._worth @ self._supply, np.arange(self._supply.shape[1]))
        b, part = min(int(level), self._supply.shape[1] - 2), level % 1
        supply, stops = ((1 - part) * table[:, b] + part * table[:, b + 1] for table in (self._supply, self._stops))
        typical = max(temperature, work.sum() / self._prices.size)
        worth = self._worth * ((work + typical) / (supply + typical)).clip(0.5, 2) ** min(1, 4 * temperature / typical)
        self._worth = np.maximum(worth / np.average(worth, weights=work + 1), 1e-3)
        self._share[self._stop_nodes] = np.clip(stops, _LEAST_SHARE, self._prices.size)

    def _reassign(self, loads: Floats, temperature: float) -> None:
        """Move each job towards the machines where it costs less than on average."""
        job, share, worth = self._job, self._share[self._is_job], self._worth[self._machine[self._is_job]]
        share /= np.bincount(job, share)[job]
        self._prices = np.bincount(job, share * worth * loads)
        stiffness = 2 * temperature * np.maximum(worth, np.bincount(job, share * worth)[job])
        share *= np.exp(((self._prices[job] - worth * loads) / stiffness).clip(-10, 10))
        self._share[self._is_job] = np.maximum(share / np.bincount(job, share)[job], _LEAST_SHARE)


def _setups_among(ticks: Ticks, machine: int, jobs: Ints) -> NDArray[np.float32]:
    nodes = np.append(jobs, [0, 0])
    setups = ticks.setup[machine][np.ix_(nodes, nodes)].astype(np.float32)
    setups[-1] = ticks.initial[machine, nodes]
    np.fill_diagonal(setups, np.inf)
    setups[:, -1] = setups[-2:, -2:] = 0
    return setups
