"""Subset-row cuts: of any three jobs, at most one pattern of a schedule holds two."""

import numpy as np

from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.budget import Budget
from upmsp.models.pattern.node import Prices
from upmsp.models.pattern.patterns import Jobs, Patterns
from upmsp.runtime.jit import kernel

# A cut that is broken by less hardly moves the bound.
_LEAST_VIOLATION = 0.05
# Cuts on the same jobs do much the same, and each one slows the LP.
_CUTS_PER_ROUND, _CUTS_PER_JOB = 30, 5
_BITS_OF_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0).astype(np.int64)


def cut_rows(members: Flags, cuts: Ints) -> Flags:
    """[pattern, cut]: whether the pattern counts in the cut."""
    first, second, third = (members[:, jobs] for jobs in cuts.T)
    counted: Flags = (first & second) | (third & (first | second))
    return counted


def violated_cuts(members: Flags, shares: Floats, budget: Budget) -> Ints:
    """The triples that an LP solution breaks most, spread over the jobs."""
    fractional = (shares > 1e-6) & (shares < 1 - 1e-6)
    holds, shares = members[fractional], shares[fractional]
    jobs = members.shape[1]
    triples, loads = np.zeros((jobs * jobs, 3), np.int64), np.zeros(jobs * jobs)
    _heaviest_triples(holds, shares, np.einsum("p,pj,pk->jk", shares, holds, holds), triples, loads)
    budget.check(jobs**2 * (jobs + 5 * shares.size))
    violated = np.argsort(-loads.round(6), kind="stable")[: np.count_nonzero(loads > 1 + _LEAST_VIOLATION)]
    uses, cuts = [0] * jobs, list[list[int]]()
    for triple in triples[violated].tolist():
        if len(cuts) < _CUTS_PER_ROUND and all(uses[job] < _CUTS_PER_JOB for job in triple):
            cuts.append(triple)
            for job in triple:
                uses[job] += 1
    return np.array(cuts, np.int64).reshape(-1, 3)


@kernel
def _heaviest_triples(holds: Flags, shares: Floats, pairs: Floats, triples: Ints, loads: Floats) -> None:
    """For each pair of jobs, the later third job with which the most patterns hold two of the three."""
    jobs = holds.shape[1]
    for first in range(1, jobs):
        for second in range(first + 1, jobs):
            row = first * jobs + second
            for third in range(second + 1, jobs):
                load = pairs[first, second] + pairs[first, third] + pairs[second, third]
                if load <= max(loads[row], 1 + _LEAST_VIOLATION):
                    continue
                for pattern in range(shares.size):
                    load -= (
                        2 * shares[pattern] * (holds[pattern, first] & holds[pattern, second] & holds[pattern, third])
                    )
                if load > loads[row]:
                    loads[row], triples[row, 0], triples[row, 1], triples[row, 2] = load, first, second, third


def reduced_costs(patterns: Patterns, prices: Prices, cuts: Ints) -> Ints:
    return pattern_costs(patterns, prices, cuts) - prices.slots[patterns.slot]


def pattern_costs(patterns: Patterns, prices: Prices, cuts: Ints) -> Ints:
    """[pattern]: weight × cost, less the prices of its jobs and of the cuts that it counts in."""
    costs = prices.weight * patterns.cost
    priced = np.flatnonzero(prices.cuts)
    # Eight cuts make a byte, and a table gives the total price for each value of each byte.
    groups = -(-priced.size // 8)
    member = np.zeros((prices.jobs.size, 8 * groups), np.bool_)
    member[cuts[priced], np.arange(priced.size)[:, None]] = True
    padded = np.zeros(8 * groups, np.int64)
    padded[: priced.size] = prices.cuts[priced]
    totals = padded.reshape(groups, 8) @ _BITS_OF_BYTES
    _subtract_prices(patterns.jobs, prices.jobs, np.packbits(member, axis=1), totals, costs)
    return costs


@kernel
def _subtract_prices(jobs: Jobs, prices: Ints, cuts_of: Jobs, totals: Ints, costs: Ints) -> None:
    for pattern in range(costs.size):
        length = 0
        while length < jobs.shape[1] and jobs[pattern, length]:
            costs[pattern] -= prices[jobs[pattern, length]]
            length += 1
        for group in range(totals.shape[0]):
            once = twice = np.int64(0)
            for position in range(length):
                cuts = np.int64(cuts_of[jobs[pattern, position], group])
                twice |= once & cuts
                once |= cuts
            costs[pattern] -= totals[group, twice]
