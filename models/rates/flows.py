"""The LP in which each job has one predecessor and one successor on its machine, and the machines share the work.

Sinkhorn's scaling solves it roughly, at a temperature that smooths it. Times are in parts of a tick.
"""

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Flags, Floats, Ints, Ticks
from upmsp.instances.windows import windows_at
from upmsp.models.budget import Budget
from upmsp.models.rates.loads import Loads

_STEPS = 15
_LEAST_SHARE, _LEAST_WORTH = 1e-6, 1e-3
# These keep products of 32-bit floats from overflow, and from the slow numbers near 0.
_EXPONENTS, _SCALINGS = (-50, 30), np.exp([-25.0, 25.0])


class Flows:
    """A machine's nodes are its likely jobs, then its stops, then its start and end. All nodes lie in one array."""

    def __init__(self, plain: Loads, likely: Flags, worth: Floats) -> None:
        ticks, machines, times = plain.ticks, range(worth.size), plain.all_times
        self._worth, self._supply = worth, plain.supply_until(times)
        self._stops = np.array([windows_at(ticks.windows, i, times.astype(int) // plain.parts) for i in machines])
        self._setups = [plain.parts * _setups_among(ticks, i, 1 + np.flatnonzero(likely[i])) for i in machines]
        self._machine, job = np.nonzero(np.pad(likely, ((0, 0), (0, 2)), constant_values=True))
        self._is_job = job < likely.shape[1]
        self._job, ends = job[self._is_job], np.cumsum(likely.sum(axis=1) + 2)
        self._nodes, self._stop_nodes = list(map(slice, [0, *ends], ends)), ends - 2
        self._processing = float(plain.parts) * np.pad(ticks.processing[:, 1:], ((0, 0), (0, 2)))[self._machine, job]
        # The duals of each node's two rows, and how much flows through it.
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
        """Those of its nodes."""
        return -self._out[self._nodes[machine]]

    def paying_loads(self, machine: int) -> Floats:
        """[job from 0]: the load at which it would cost as much on this machine as it does now."""
        loads: Floats = self._prices / self._worth[machine]
        return loads

    def _kernel(self, machine: int, temperature: float) -> NDArray[np.float32]:
        out, into = (side[self._nodes[machine]].astype(np.float32) for side in (self._out, self._into))
        exponents = (out[:, None] + into - self._setups[machine]) / np.float32(temperature)
        return np.asarray(np.exp(exponents.clip(*_EXPONENTS)), np.float32)

    def _revalue(self, loads: Floats, temperature: float) -> None:
        """Find when the machines would all be done. Those that would not be grow dearer."""
        work = np.maximum(*(np.bincount(self._machine, self._share * times) for times in (loads, self._processing)))
        level = np.interp(self._worth @ work, self._worth @ self._supply, np.arange(self._supply.shape[1]))
        b, part = min(int(level), self._supply.shape[1] - 2), level % 1
        supply, stops = ((1 - part) * table[:, b] + part * table[:, b + 1] for table in (self._supply, self._stops))
        typical = max(temperature, work.sum() / self._prices.size)
        worth = self._worth * ((work + typical) / (supply + typical)).clip(0.5, 2) ** min(1, 4 * temperature / typical)
        self._worth = np.maximum(worth / np.average(worth, weights=work + 1), _LEAST_WORTH)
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
    setups: NDArray[np.float32] = ticks.setup[machine][np.ix_(nodes, nodes)].astype(np.float32)
    setups[-1] = ticks.initial[machine, nodes]
    np.fill_diagonal(setups, np.inf)
    setups[:, -1] = setups[-2:, -2:] = 0
    return setups
