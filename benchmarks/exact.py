"""How long the pattern model takes to prove whole fronts, and whether they agree with what is known.

    python benchmarks/exact.py [small] [20] [30] [50] [plants] [large] [known] [published] [--seed K] [--time-limit S]

The groups small, known and published read the folder that UPMSP_DATA names. Exits 1 on any disagreement.
"""

import argparse
import resource
import sys
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from outside_data import Front, large_instances, published, small_instances

import upmsp


class Case(NamedTuple):
    name: str
    instance: upmsp.Instance
    agrees: Callable[[upmsp.Result], bool] | None = None


def pairs(result: upmsp.Result) -> Front:
    return [(point.makespan, point.tardiness) for point in result.front]


def small(_: int) -> Iterator[Case]:
    for name, instance, true in small_instances():
        yield Case(name, instance, lambda result, true=true: pairs(result) == true)


def generated(jobs: int) -> Callable[[int], Iterator[Case]]:
    def cases(seed: int) -> Iterator[Case]:
        for instance in upmsp.suite("medium" if jobs < 50 else "large", seed=seed):
            if instance.job_count == jobs:
                yield Case(instance.name, instance)

    return cases


def plants(seed: int) -> Iterator[Case]:
    for max_setup in (9, 99, 124):
        instance = upmsp.generate(30, 4, max_setup=max_setup, seed=seed, rules="all")
        yield Case(instance.name, instance)


def large(seed: int) -> Iterator[Case]:
    """Past 50 jobs, the sizes with short setups are the likeliest to be proven."""
    for instance in upmsp.suite("large", seed=seed):
        if instance.job_count > 50 and "_s9_" in instance.name:
            yield Case(instance.name, instance)


def known(_: int) -> Iterator[Case]:
    """No schedule that is known may beat a proven point."""
    for name, instance, front in large_instances():
        if instance.job_count <= 50:
            yield Case(name, instance, lambda result, front=front: not beats_a_proof(front, result))


def beats_a_proof(front: Front, result: upmsp.Result) -> bool:
    proven = [(point.makespan, point.tardiness) for point in result.front if point.proven]
    return any(other != pair and other[0] <= pair[0] and other[1] <= pair[1] for other in front for pair in proven)


def optima(_: int) -> Iterator[Case]:
    tables = [
        (0, published("vallada", "makespans.csv", "makespan")),
        (0, published("rabadi", "makespans.csv", "optimal_makespan")),
        (1, published("tanaka", "tardiness.csv", "optimal_total_tardiness")),
    ]
    for objective, entries in tables:
        for name, instance, value in entries:
            # The values of the larger files are only the best known.
            if instance.job_count < 50:
                yield Case(name, instance, lambda result, k=objective, v=value: result.objectives[:, k].min() == v)


GROUPS = {
    "small": (small, 60),
    "20": (generated(20), 60),
    "30": (generated(30), 600),
    "50": (generated(50), 600),
    "plants": (plants, 60),
    "large": (large, 120),
    "known": (known, 600),
    "published": (optima, 60),
}


def run_group(group: str, seed: int, time_limit: float | None) -> bool:
    cases, default_limit = GROUPS[group]
    results, all_agree = [], True
    for case in cases(seed):
        began = time.process_time()
        result = upmsp.solve(case.instance, "exact", time_limit=time_limit or default_limit)
        agrees = case.agrees is None or case.agrees(result)
        results.append(result)
        all_agree &= agrees
        print(
            f"| {case.name} | {len(result.front)} | {sum(point.proven for point in result.front)} "
            f"| {'yes' if result.complete else 'no'} | {result.seconds:.2f} | {time.process_time() - began:.2f} "
            f"| {'' if case.agrees is None else 'yes' if agrees else 'NO'} |",
            flush=True,
        )
    whole, seconds = sum(result.complete for result in results), sum(result.seconds for result in results)
    print(f"| **{group}** | | | {whole} of {len(results)} | {seconds:.2f} | | |", flush=True)
    return all_agree


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("groups", nargs="*", help=f"of {', '.join(GROUPS)}; default: all")
    parser.add_argument("--seed", type=int, default=1, help="of the generated instances")
    parser.add_argument("--time-limit", type=float, help="seconds for each instance; default: 60 to 600, by group")
    options = parser.parse_args()
    if strangers := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group {min(strangers)!r}")
    upmsp.solve(upmsp.generate(14, 3), "exact")  # loads the kernels
    print("| instance | points | proven | whole | seconds | CPU seconds | agrees |\n|---|--:|--:|---|--:|--:|---|")
    agreements = [run_group(group, options.seed, options.time_limit) for group in options.groups or GROUPS]
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB.")
    sys.exit(0 if all(agreements) else 1)


if __name__ == "__main__":
    main()
