"""The pattern MILP beside a CP-SAT circuit model, on the twelve small instances. It needs the `benchmarks` extra.

Both run the same sweep from the same heuristic schedules, whose time counts for both, and may use the same cores.
"""

import argparse
import sys
import time
from collections.abc import Sequence

from circuit_model import CircuitModel
from outside_data import small_instances

import upmsp
from upmsp.hybrid.campaign import first_schedules
from upmsp.models import PatternModel
from upmsp.models.budget import Budget
from upmsp.models.epsilon import Formulation, run_sweep
from upmsp.runtime.run import Outcome, Run
from upmsp.solving import available_cores

Timed = tuple[Outcome, float]


def timed_sweep(model: Formulation, known: Sequence[upmsp.Schedule], seconds: float, workers: int) -> Timed:
    budget = Budget(time_limit=seconds, workers=workers)
    outcome = run_sweep(model, budget, known)
    return outcome, min(seconds, budget.seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="default: all twelve")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--workers", type=int, default=available_cores())
    options = parser.parse_args()
    instances = small_instances(options.names)
    upmsp.solve(upmsp.generate(10, 2), "exact")  # Start-up and compilation count for neither.

    print("| instance | true points | pattern proves | seconds | CP-SAT proves | seconds |")
    print("|---|---:|---:|---:|---:|---:|")
    totals = [0.0, 0.0]
    for name, instance, true in instances:
        began = time.perf_counter()
        known = first_schedules(instance, Run(workers=options.workers))
        heuristic = time.perf_counter() - began
        task = (known, options.time_limit - heuristic, options.workers)
        both = [timed_sweep(model(instance), *task) for model in (PatternModel, CircuitModel)]
        cells = []
        for k, (outcome, seconds) in enumerate(both):
            if not outcome.proven <= set(true) or (outcome.complete and outcome.proven != set(true)):
                sys.exit(f"{('The pattern model', 'CP-SAT')[k]} proves a wrong front for {name}.")
            totals[k] += heuristic + seconds
            cells += ["all" if outcome.complete else len(outcome.proven), f"{heuristic + seconds:.2f}"]
        print(f"| {name} | {len(true)} | {' | '.join(map(str, cells))} |", flush=True)
    print(f"| total | | | {totals[0]:.2f} | | {totals[1]:.2f} |")
    ratio = totals[1] / totals[0]
    print(f"\nCP-SAT takes {ratio:.1f} times as long on {options.workers} cores, with time-outs at their limit.")


if __name__ == "__main__":
    main()
