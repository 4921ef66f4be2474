"""Subset-row cuts: of any three jobs, at most one pattern of a schedule holds two."""

import numpy as np

from upmsp.instances.jit import kernel
from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.pattern.node import Prices
from upmsp.models.pattern.patterns import Jobs, Patterns

_LEAST_VIOLATION = 0.05
_CUTS_PER_ROUND = 30
_CUTS_PER_JOB = 5


def cut_rows(members: Flags, cuts: Ints) -> Flags:
    """[pattern, cut]: whether the pattern counts in the cut."""
    first, second, third = (members[:, jobs] for jobs in cuts.T)
    counted: Flags = (first & second) | (third & (first | second))
    return counted


def violated_cuts(members: Flags, shares: Floats) -> Ints:
    """The triples that an LP solution breaks most, spread over the jobs."""
    fractional = (shares > 1e-6) & (shares < 1 - 1e-6)
    holds, shares = members[fractional].astype(float), shares[fractional]
    pairs = np.einsum("p,pj,pk->jk", shares, holds, holds)
    found: list[tuple[float, int, int, int]] = []
    for job in range(1, members.shape[1] - 2):
        later, rows = slice(job + 1, None), holds[:, job] > 0
        all_three = np.einsum("p,pj,pk->jk", shares[rows], holds[rows, later], holds[rows, later])
        load = np.triu(pairs[job, later, None] + pairs[job, later] + pairs[later, later] - 2 * all_three, 1)
        second, third = np.nonzero(load > 1 + _LEAST_VIOLATION)
        worst = np.argsort(-load[second, third], kind="stable")[:_CUTS_PER_ROUND]
        triples = zip(second[worst].tolist(), third[worst].tolist(), strict=True)
        found += [(-round(load.item(j, k), 6), job, job + 1 + j, job + 1 + k) for j, k in triples]
    uses, cuts = [0] * members.shape[1], []
    for _, *triple in sorted(found):
        if len(cuts) < _CUTS_PER_ROUND and all(uses[job] < _CUTS_PER_JOB for job in triple):
            cuts.append(triple)
            for job in triple:
                uses[job] += 1
    return np.array(cuts, np.int64).reshape(-1, 3)


def pattern_costs(patterns: Patterns, prices: Prices, cuts: Ints) -> Ints:
    """[pattern]: weight × tardiness, less the prices of its jobs and of the cuts that it counts in."""
    costs = prices.weight * patterns.tardiness
    priced = np.flatnonzero(prices.cuts)
    # Eight cuts make a byte, and a table gives the total price for each value of each byte.
    groups = -(-priced.size // 8)
    member = np.zeros((prices.jobs.size, 8 * groups), np.bool_)
    member[cuts[priced], np.arange(priced.size)[:, None]] = True
    padded = np.zeros(8 * groups, np.int64)
    padded[: priced.size] = prices.cuts[priced]
    totals = padded.reshape(groups, 8) @ np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0).astype(np.int64)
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
            once = twice = 0
            for position in range(length):
                cuts = np.int64(cuts_of[jobs[pattern, position], group])
                twice |= once & cuts
                once |= cuts
            costs[pattern] -= totals[group, twice]
