"""Offsets that make the loads telling, from the duals of an LP. Any offsets give a true bound, so none is exact."""

import numpy as np

from upmsp.instances.certificate import MAX_PRICE
from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.budget import Budget
from upmsp.models.rates.flows import Flows
from upmsp.models.rates.loads import START, STOP, Loads

_USUAL_ARCS, _MOST_ARCS = 2e6, 3e7
_MACHINES_FOR_A_JOB = 3
"""On average and at least, where there are so many."""
_TEMPERATURES = 0.25 * 0.5 ** np.arange(8)
"""In typical loads."""


def find_offsets(plain: Loads, worth: Floats, cap: int, budget: Budget) -> Ints | None:
    """From the loads without offsets, and a guess of what each machine's time is worth under a cap that all jobs fit.

    None if there are too many jobs to a machine.
    """
    likely = _likely_pairs(np.where(plain.possible(cap), plain.load * worth[:, None], np.inf))
    if (likely.sum(axis=1) ** 2).sum() > _MOST_ARCS:
        return None
    flows = Flows(plain, likely, worth)
    for temperature in plain.typical * _TEMPERATURES:
        flows.balance(temperature, budget)
    rows = [_of_all_jobs(plain, i, 1 + np.flatnonzero(row), flows, budget) for i, row in enumerate(likely)]
    # Half the limit leaves room for repairs.
    return np.rint(rows).clip(-MAX_PRICE / 2, MAX_PRICE / 2).astype(np.int64)


def _likely_pairs(cost: Floats) -> Flags:
    """[machine, job]: as many as can be afforded of the pairs that cost least above the job's cheapest."""
    machines, jobs = cost.shape
    count = min(cost.size, max(int((_USUAL_ARCS * machines) ** 0.5), _MACHINES_FOR_A_JOB * jobs))
    cost = cost + np.random.default_rng(0).random(cost.shape)  # or equal machines would all get the same jobs
    regret = cost - cost.min(axis=0)
    likely: Flags = np.isfinite(cost) & (regret <= np.sort(regret, axis=None)[count - 1])
    return likely


def _of_all_jobs(plain: Loads, machine: int, likely: Ints, flows: Flows, budget: Budget) -> Floats:
    """An unlikely job gets the offset at which it would just pay here, unless that would undercut a likely one."""
    ticks, parts, setup = plain.ticks, float(plain.parts), plain.ticks.setup[machine]
    budget.check(10 * likely.size * len(setup))
    known = flows.offsets(machine)
    known -= known[:-2].min(initial=known.max())
    into = parts * np.vstack([setup[likely], setup[0], ticks.initial[machine]]) + known[:, None]
    into[np.arange(likely.size), likely] = np.inf
    entry = into.min(axis=0)
    harmless = (entry[likely] - parts * setup[1:, likely]).max(axis=1, initial=0)
    paying = (entry + parts * ticks.processing[machine])[1:] - flows.paying_loads(machine)
    offsets = np.pad(np.where(np.isfinite(plain.load[machine]), np.maximum(paying, harmless), 0), 1)
    offsets[[*likely, STOP, START]] = known
    return offsets
