"""Compact = pattern = oracle on seeded small instances of every odd kind, with and without heuristic starts."""

import argparse
import sys
import time
from pathlib import Path

import upmsp
from upmsp.models import CompactModel, PatternModel
from upmsp.models.budget import Budget
from upmsp.models.epsilon import run_sweep
from upmsp.validation import check, oracle

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import KINDS, odd_instance

MODELS = {"compact": CompactModel, "pattern": PatternModel}
Front = list[tuple[float, float]]


def from_nothing(instance: upmsp.Instance, model: str, seconds: float) -> Front | None:
    outcome = run_sweep(MODELS[model](instance), Budget(time_limit=seconds))
    return [(schedule.makespan, schedule.tardiness) for schedule in outcome.schedules] if outcome.complete else None


def from_heuristic(instance: upmsp.Instance, model: str, seconds: float) -> Front | None:
    try:
        result = upmsp.solve(instance, "exact", model=model, time_limit=seconds)
    except upmsp.NoScheduleError as error:
        return [] if error.proven else None
    sound = result.complete and not check(instance, result)
    return [(point.makespan, point.tardiness) for point in result.front] if sound else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=16 * len(KINDS))
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--max-jobs", type=int, default=7)
    parser.add_argument("--time-limit", type=float, default=120, help="for each sweep")
    options = parser.parse_args()
    seeds = range(options.first_seed, options.first_seed + options.instances)
    sweeps = [(model, start) for model in MODELS for start in (from_nothing, from_heuristic)]
    names = [f"{model} {start.__name__.replace('_', ' ')}" for model, start in sweeps]

    print(f"| kind | instances | front points | {' | '.join(names)} | seconds |\n|---{'|---:' * 7}|")
    failures = []
    for number, kind in enumerate(KINDS):
        instances = [odd_instance(seed, options.max_jobs) for seed in seeds if seed % len(KINDS) == number]
        began, points, agreed = time.perf_counter(), 0, dict.fromkeys(names, 0)
        for instance in instances:
            true = oracle(instance).true
            points += len(true)
            for name, (model, start) in zip(names, sweeps, strict=True):
                if (front := start(instance, model, options.time_limit)) == true:
                    agreed[name] += 1
                else:
                    failures.append(f"{instance.name}: {name} gives {front}, and the oracle {true}")
        counts = " | ".join(map(str, agreed.values()))
        print(f"| {kind} | {len(instances)} | {points} | {counts} | {time.perf_counter() - began:.1f} |", flush=True)
    if failures:
        sys.exit("\n".join(failures))
    print(f"\nAll four sweeps prove the oracle's front on all {len(seeds)} instances.")


if __name__ == "__main__":
    main()
