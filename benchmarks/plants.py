"""`auto` on public instances with weights, release dates and machines that start late, beside PyJobShop."""

import argparse

from plant_data import WORKSHOP_RECORD, nexperia, orlib, workshop

import upmsp
from upmsp.solving import available_cores
from upmsp.validation import check

SETS = ("orlib40", "orlib100", "workshop", "nexperia")


def solved(instance: upmsp.Instance, options: argparse.Namespace) -> upmsp.Result:
    result = upmsp.solve(instance, options.algorithm, time_limit=options.time_limit, workers=options.workers)
    if faults := check(instance, result):
        raise AssertionError(f"{instance.name}: {faults[0]}")
    return result


def weighted_tardiness(jobs: int, options: argparse.Namespace) -> None:
    print("\n| instance | optimum | found | above, % | proven | seconds |\n|---|---:|---:|---:|---|---:|")
    excesses, proofs = [], 0
    for instance, optimum in orlib(jobs)[:: options.every]:
        result = solved(instance, options)
        found = result.front[-1].tardiness
        proven = found == 0 or result.complete or (result.bounds is not None and result.bounds.tardiness >= found)
        if found < optimum or (proven and found > optimum):
            raise AssertionError(f"{instance.name}: {found} contradicts the published optimum, {optimum}")
        excesses.append(100 * (found - optimum) / max(1, optimum))
        proofs += proven
        cells = f"{optimum} | {found} | {excesses[-1]:.3f} | {'yes' if proven else 'no'} | {result.seconds:.1f}"
        print(f"| {instance.name} | {cells} |", flush=True)
    print(
        f"\nAt {jobs} jobs: {excesses.count(0)} of {len(excesses)} optima, {proofs} of them proven, "
        f"and at most {max(excesses):.3f}% above."
    )


def makespans(instances: list[upmsp.Instance], options: argparse.Namespace) -> None:
    from pyjobshop_model import least_makespan  # Only these sets need the `benchmarks` extra.

    print("\n| instance | upmsp | bound | gap, % | PyJobShop | bound | gap, % |\n|---|---:|---:|---:|---:|---:|---:|")
    for instance in instances:
        result, rival = solved(instance, options), least_makespan(instance, options.time_limit, options.workers)
        both = [(result.front[0].makespan, result.bounds.makespan if result.bounds else 0), rival[:2]]
        cells = [f"{makespan:g} | {bound:g} | {100 * (1 - bound / makespan):.2f}" for makespan, bound in both]
        print(f"| {instance.name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=SETS, default=SETS)
    parser.add_argument("--every", type=int, default=1, help="take every so many of OR-Library's instances")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=available_cores())
    parser.add_argument("--algorithm", default="auto")
    options = parser.parse_args()
    for jobs in (40, 100):
        if f"orlib{jobs}" in options.only:
            weighted_tardiness(jobs, options)
    if "workshop" in options.only:
        makespans([workshop()], options)
        print(f"\nThe best makespan published for the workshop is {WORKSHOP_RECORD}.")
    if "nexperia" in options.only:
        makespans(nexperia(), options)


if __name__ == "__main__":
    main()
