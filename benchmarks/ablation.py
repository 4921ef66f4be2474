"""nica-plus with one part turned off at a time, at equal processor time on one core."""

import argparse
import time
from statistics import mean
from typing import NamedTuple

import numpy as np
from outside_data import Front, large_instances, published
from quality import hypervolume_ratio, large_vallada
from scipy.stats import sem

import upmsp
from upmsp.algorithms.nica_plus import Parameters, search
from upmsp.heuristics.annealing.planner import Recipe
from upmsp.heuristics.annealing.rows import row_of
from upmsp.heuristics.annealing.slots import Slots
from upmsp.heuristics.annealing.splitting import resplit
from upmsp.instances.schedule import nondominated
from upmsp.runtime.run import Log, Run

VARIANTS = {
    "as shipped": (Parameters(), Recipe()),
    "no NICA start": (Parameters(nica_start=False), Recipe()),
    "no candidate lists by setup": (Parameters(), Recipe(guided_share=0)),
    "no moves by time": (Parameters(), Recipe(timely_share=0, timely_boost=1)),
    "no price on load": (Parameters(), Recipe(load_price=0.01)),
    "no reheats": (Parameters(), Recipe(reheats=0)),
    "no anneals for tardiness alone": (Parameters(), Recipe(tardiness_end_share=0)),
    "no re-splitting": (Parameters(), Recipe(resplit=False)),
}


class Sets(NamedTuple):
    large: list[tuple[str, upmsp.Instance, Front]]
    vallada: list[tuple[str, upmsp.Instance, int]]
    tanaka: list[tuple[str, upmsp.Instance, int]]
    medium: list[tuple[upmsp.Instance, Front]]


def front(instance: upmsp.Instance, variant: str, seconds: float, seed: int) -> list[tuple[int, int]]:
    run = Run(seed, time_limit=seconds, log=Log(time.process_time))
    return [schedule.pair for schedule in nondominated(search(instance, run, *VARIANTS[variant]).schedules)]


def scores(variant: str, seconds: float, seed: int, sets: Sets) -> list[float]:
    """One seed's figure for each column."""
    ratios = [
        hypervolume_ratio(front(each, variant, seconds, seed), best, each.job_count) for _, each, best in sets.large
    ]
    gaps = [front(each, variant, seconds, seed)[0][0] / best - 1 for _, each, best in sets.vallada]
    optima = sum(front(each, variant, seconds / 10, seed)[-1][1] == best for _, each, best in sets.tanaka)
    medium = [(front(each, variant, seconds / 4, seed), true) for each, true in sets.medium]
    points = sum(len({*found} & {*true}) for found, true in medium)
    return [mean(ratios), 100 * mean(gaps), optima, points, sum(found[-1][1] == true[-1][1] for found, true in medium)]


def gain_of_resplitting(seconds: float, seeds: range) -> str:
    """It comes last, so its gain is the exact difference between a run's points before and after it."""
    schedules = [
        schedule
        for instance in (upmsp.generate(500, 2), upmsp.generate(1000, 10))
        for seed in seeds
        for schedule in search(instance, Run(seed, time_limit=seconds), *VARIANTS["no re-splitting"]).schedules
    ]
    better = sum(resplit(each, Slots(each.instance.ticks, [row_of(each)])).pair != each.pair for each in schedules)
    return f"At 500 × 2 and 1,000 × 10, re-splitting improves {better} of {len(schedules)} points."


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1, help="for each run on a large instance")
    parser.add_argument("--seeds", type=int, default=8, help="at least 2")
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    options = parser.parse_args()
    sets = Sets(
        large_instances(),
        large_vallada(),
        published("tanaka", "tardiness.csv", "optimal_total_tardiness"),
        [(each, [point.schedule.pair for point in upmsp.solve(each, "exact").front]) for each in upmsp.suite("medium")],
    )
    print(
        "| variant | hypervolume ratio | Vallada gap, % | Tanaka optima, of 40 "
        f"| true points, of {sum(len(true) for _, true in sets.medium)} | least tardiness, of {len(sets.medium)} |"
    )
    print("|---|---:|---:|---:|---:|---:|")
    # Seeds on the outside, so that a drift in the machine's speed falls on all variants alike.
    seeds = range(1, options.seeds + 1)
    by_seed = [[scores(variant, options.seconds, seed, sets) for variant in options.only] for seed in seeds]
    for variant, means, errors in zip(options.only, np.mean(by_seed, axis=0), sem(by_seed), strict=True):
        cells = [f"{m:.{d}f} ± {e:.{d}f}" for m, e, d in zip(means, errors, (2, 1, 1, 1, 1), strict=True)]
        print(f"| {variant} | {' | '.join(cells)} |")
    print(f"\n{gain_of_resplitting(options.seconds, seeds)}")


if __name__ == "__main__":
    main()
