"""nica-plus with one part turned off or added at a time, at equal processor time on one core."""

import argparse
import time
from statistics import mean

from outside_data import large_instances, published
from quality import SEEDS, hypervolume_ratio, large_vallada

import upmsp
from upmsp.algorithms.nica_plus import Parameters, search
from upmsp.heuristics.annealing.planner import Recipe
from upmsp.instances.run import Log, Run
from upmsp.instances.schedule import nondominated

VARIANTS = {
    "as shipped": (Parameters(), Recipe()),
    "no NICA start": (Parameters(nica_start=False), Recipe()),
    "no candidate lists by setup": (Parameters(), Recipe(guided_share=0)),
    "no price on load": (Parameters(), Recipe(load_price=0.01)),
    "no reheats": (Parameters(), Recipe(reheats=0)),
    "no anneals for tardiness alone": (Parameters(), Recipe(tardiness_end_share=0)),
    "no re-splitting": (Parameters(), Recipe(resplit=False)),
}


def front(instance: upmsp.Instance, variant: str, seconds: float, seed: int) -> list[tuple[int, int]]:
    run = Run(seed, time_limit=seconds, log=Log(time.process_time))
    return [schedule.pair for schedule in nondominated(search(instance, run, *VARIANTS[variant]).schedules)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1, help="for each run; Tanaka's files get a tenth")
    parser.add_argument("--only", nargs="+", choices=VARIANTS, default=list(VARIANTS))
    options = parser.parse_args()
    large, vallada = large_instances(), large_vallada()
    tanaka = published("tanaka", "tardiness.csv", "optimal_total_tardiness")
    upmsp.solve(upmsp.paper_example(), "nica-plus")  # compiles
    print("| variant | hypervolume ratio | Vallada gap | Tanaka optima |\n|---|---:|---:|---:|")
    for variant in options.only:
        ratios, gaps, optima = [], [], 0
        for seed in SEEDS:
            for _, instance, best in large:
                ratios.append(
                    hypervolume_ratio(front(instance, variant, options.seconds, seed), best, instance.job_count)
                )
            gaps += [front(instance, variant, options.seconds, seed)[0][0] / best - 1 for _, instance, best in vallada]
            optima += sum(front(each, variant, options.seconds / 10, seed)[-1][1] == best for _, each, best in tanaka)
        print(f"| {variant} | {mean(ratios):.3f} | {mean(gaps):+.1%} | {optima / len(SEEDS):.1f} |", flush=True)


if __name__ == "__main__":
    main()
