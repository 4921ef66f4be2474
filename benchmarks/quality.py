"""How good the heuristics' fronts are: against proven fronts, published values, the best known, and each other."""

import argparse
from statistics import mean

import moocore
import numpy as np
from outside_data import Front, large_instances, published, small_instances

import upmsp
from upmsp.validation import oracle

SEEDS = (1, 2, 3)


def hypervolume_ratio(found: object, best: Front, jobs: int) -> float:
    """Up to a corner a tenth beyond the worst values of the best front known."""
    corner = [1.1 * best[-1][0], 1.1 * best[0][1] + jobs]
    return float(moocore.hypervolume(found, ref=corner) / moocore.hypervolume(best, ref=corner))


def runs(instance: upmsp.Instance, seconds: float, workers: int, algorithm: str = "nica-plus") -> list[upmsp.Result]:
    return [upmsp.solve(instance, algorithm, time_limit=seconds, workers=workers, seed=seed) for seed in SEEDS]


def points(result: upmsp.Result) -> set[tuple[float, float]]:
    return {(point.makespan, point.tardiness) for point in result.front}


def large_vallada() -> list[tuple[str, upmsp.Instance, int]]:
    return [entry for entry in published("vallada", "makespans.csv", "makespan") if entry[1].job_count > 12]


def decoder() -> None:
    fronts = [(instance, set(oracle(instance).decoder)) for _, instance, _ in small_instances()]
    total = sum(len(expressible) for _, expressible in fronts)
    for seeds in (range(1, 21), range(21, 41), range(41, 61)):
        found = 0
        for instance, expressible in fronts:
            seen = set().union(*(points(upmsp.solve(instance, "nica", seed=seed)) for seed in seeds))
            found += len(seen & expressible)
        print(f"nica, seeds {seeds[0]} to {seeds[-1]}: {found} of the {total} points that its decoder can express.")


def small() -> None:
    found = total = overrun = 0
    for _, instance, true in small_instances():
        for result in runs(instance, 1, 1):
            found, total = found + len(points(result) & set(true)), total + len(true)
            overrun = max(overrun, result.seconds - 1)
    print(f"nica-plus, 1 s on one core: {found} of {total} true points; longest overrun {overrun:.3f} s.")


def large() -> None:
    print("| instance | mean hypervolume ratio | worst seed | longest run, s |\n|---|---:|---:|---:|")
    means = []
    for name, instance, best in large_instances():
        results = runs(instance, 10, 2)
        ratios = [hypervolume_ratio(result.objectives, best, instance.job_count) for result in results]
        means.append(mean(ratios))
        print(f"| {name} | {means[-1]:.3f} | {min(ratios):.3f} | {max(r.seconds for r in results):.2f} |", flush=True)
    print(f"| mean | {mean(means):.3f} | | |")


def vallada() -> None:
    print("| file | best known | makespans | mean gap |\n|---|---:|---|---:|")
    gaps = []
    for name, instance, best in large_vallada():
        makespans = [result.front[0].makespan for result in runs(instance, 10, 1)]
        gaps.append(mean(makespans) / best - 1)
        print(f"| {name} | {best} | {', '.join(map(str, makespans))} | {gaps[-1]:+.1%} |", flush=True)
    print(f"| mean | | | {mean(gaps):+.1%} |")


def tanaka() -> None:
    files = published("tanaka", "tardiness.csv", "optimal_total_tardiness")
    optimal = [[r.front[-1].tardiness == best for r in runs(instance, 1, 2)] for _, instance, best in files]
    print(f"nica-plus, 1 s on two cores: optimal on {np.sum(optimal, axis=0).tolist()} of {len(files)}, by seed.")


def rivals() -> None:
    print("| instance | dominates nica | dominates nsga2 | nica's evaluations/s | nsga2's | ratio |")
    print("|---|---:|---:|---:|---:|---:|")
    for name, instance, _ in large_instances() + large_vallada():
        if instance.job_count < 50:
            continue
        ours, *others = (runs(instance, 2, 1, algorithm) for algorithm in ("nica-plus", "nica", "nsga2"))
        wins = [sum(map(covers, ours, theirs)) for theirs in others]
        nica, nsga2 = (mean(result.evaluations / result.seconds for result in theirs) for theirs in others)
        counts = " | ".join(f"{count} of {len(SEEDS)}" for count in wins)
        print(f"| {name} | {counts} | {nica:,.0f} | {nsga2:,.0f} | {nica / nsga2:.1f} |", flush=True)


def covers(ours: upmsp.Result, theirs: upmsp.Result) -> bool:
    return all((ours.objectives <= point).all(axis=1).any() for point in theirs.objectives)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (decoder, small, large, vallada, tanaka, rivals)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    for chosen in parser.parse_args().only:
        parts[chosen]()
        print(flush=True)
