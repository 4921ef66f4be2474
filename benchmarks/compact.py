"""The compact model on the twelve small instances. Each point that it proves is checked against the true front."""

import argparse
import sys
import time

from outside_data import small_instances

import upmsp
from upmsp.validation import check


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="default: all twelve")
    parser.add_argument("--time-limit", type=float, default=300)
    options = parser.parse_args()
    upmsp.solve(upmsp.paper_example(), "exact", model="compact")  # Start-up is no part of the CPU time.

    print("| instance | true points | proven | wrongly | whole front | seconds | CPU seconds |")
    print("|---|---:|---:|---:|---|---:|---:|")
    faulty = []
    for name, instance, true in small_instances(options.names):
        began = time.process_time()
        result = upmsp.solve(instance, "exact", model="compact", time_limit=options.time_limit)
        proven = [point.schedule.pair for point in result.front if point.proven]
        wrong = len(set(proven) - set(true))
        if wrong or (result.complete and proven != true) or check(instance, result):
            faulty.append(name)
        print(
            f"| {name} | {len(true)} | {len(proven)} | {wrong} | {'yes' if result.complete else 'no'} "
            f"| {result.seconds:.1f} | {time.process_time() - began:.1f} |",
            flush=True,
        )
    if faulty:
        sys.exit(f"A proof is wrong on {', '.join(faulty)}.")


if __name__ == "__main__":
    main()
