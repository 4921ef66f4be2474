"""Compact = pattern = oracle on seeded small instances: plants that mix the rules, and plain ones of every odd kind.

Each model sweeps each instance from nothing. On every fifth, it also starts from the heuristic's schedules, and the
compact model is also swept whole, as when a user extends it. The scorer in UPMSP_DATA times every schedule.
"""

import argparse
import sys
import time
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from outside_data import folder

import upmsp
from upmsp.models import CompactModel, PatternModel
from upmsp.models.budget import Budget
from upmsp.models.epsilon import Formulation, run_sweep
from upmsp.validation import check, oracle

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import KINDS, odd_instance, outside_pair, plant_instance

Front = Sequence[upmsp.Schedule] | None
"""None if it is not proven whole."""


def from_nothing(model: Callable[[upmsp.Instance], Formulation], instance: upmsp.Instance, seconds: float) -> Front:
    outcome = run_sweep(model(instance), Budget(time_limit=seconds))
    return outcome.schedules if outcome.complete else None


def from_heuristic(model: str, instance: upmsp.Instance, seconds: float) -> Front:
    try:
        result = upmsp.solve(instance, "exact", model=model, time_limit=seconds)
    except upmsp.NoScheduleError as error:
        return [] if error.proven else None
    return [point.schedule for point in result.front] if result.complete and not check(instance, result) else None


def whole_model(instance: upmsp.Instance) -> CompactModel:
    compact = CompactModel(instance)
    compact.model.name = "whole"  # Once the model has been seen, sweeps use it as it stands.
    return compact


SWEEPS = {
    "pattern": (1, partial(from_nothing, PatternModel)),
    "compact": (1, partial(from_nothing, CompactModel)),
    "pattern, with a start": (5, partial(from_heuristic, "pattern")),
    "compact, with a start": (5, partial(from_heuristic, "compact")),
    "compact, whole": (5, partial(from_nothing, whole_model)),
}
"""On every how many instances each is run."""


def compare(title: str, instances: Sequence[upmsp.Instance], seconds: float) -> list[str]:
    """Print a row of the table, and return the disagreements."""
    began, tried, agreed, failures = time.perf_counter(), Counter[str](), Counter[str](), []
    fronts = [oracle(instance).true for instance in instances]
    for number, (instance, true) in enumerate(zip(instances, fronts, strict=True)):
        for name, (every, sweep) in SWEEPS.items():
            if number % every:
                continue
            tried[name] += 1
            schedules = sweep(instance, seconds)
            front = None if schedules is None else [(found.makespan, found.tardiness) for found in schedules]
            if front != true:
                failures.append(f"{instance.name}: {name} gives {front}, and the oracle {true}")
            elif any(outside_pair(instance, found.machines) != found.pair for found in schedules or ()):
                failures.append(f"{instance.name}: the scorer times a schedule of {name} differently")
            else:
                agreed[name] += 1
    counts = [len(instances), fronts.count([]), sum(map(len, fronts)), *(f"{agreed[n]}/{tried[n]}" for n in SWEEPS)]
    print(f"| {title} | {' | '.join(map(str, counts))} | {time.perf_counter() - began:.0f} |", flush=True)
    return failures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=1000)
    parser.add_argument("--plain", type=int, default=16 * len(KINDS))
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--max-jobs", type=int, default=6)
    parser.add_argument("--time-limit", type=float, default=120, help="for each sweep")
    options = parser.parse_args()
    folder()

    print(f"| kind | instances | with no schedule | front points | {' | '.join(SWEEPS)} | seconds |")
    print(f"|---{'|---:' * (4 + len(SWEEPS))}|")
    failures = []
    for title, make, count in [("plants", plant_instance, options.plants), ("plain", odd_instance, options.plain)]:
        instances = [make(options.first_seed + number, options.max_jobs) for number in range(count)]
        failures += compare(title, instances, options.time_limit)
    if failures:
        sys.exit("\n".join(failures))
    print("\nEvery sweep proves the oracle's front, and the scorer confirms every schedule.")


if __name__ == "__main__":
    main()
