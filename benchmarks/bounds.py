"""The bounds from rates beside the best that nica-plus finds, with the time to find them and to check them."""

import argparse
import time

import upmsp
from upmsp.instances.gaps import gap
from upmsp.instances.ticks import NEVER
from upmsp.models.budget import Budget
from upmsp.models.findings import IMPOSSIBLE
from upmsp.models.rates.floors import rate_floors
from upmsp.validation.certificates.claims import Floors


def row(instance: upmsp.Instance, seconds: float) -> str:
    began = time.process_time()
    floors = list(rate_floors(instance, Budget()))
    found, checker = time.process_time(), Floors(instance)
    makespan = [floor for floor in floors if floor.cap < IMPOSSIBLE][-1]
    for floor in [makespan, *(floor for floor in floors if floor.cap == IMPOSSIBLE)]:
        if checker.shown(floor.certificate, [min(floor.cap, NEVER)])[0] < floor.tardiness:
            raise AssertionError(f"{instance.name}: the checker does not confirm the floor {floor[:2]}")
    checked = time.process_time()
    front = upmsp.solve(instance, "nica-plus", time_limit=seconds).front
    tardiness = floors[-1].tardiness if floors[-1].cap == IMPOSSIBLE else 0
    ends = [(makespan.cap + 1, front[0].schedule.pair[0]), (tardiness, front[-1].schedule.pair[1])]
    cells = " | ".join(f"{bound:,} | {best:,} | {100 * gap(bound, best):.1f}" for bound, best in ends)
    return f"| {instance.name} | {cells} | {found - began:.2f} | {checked - found:.2f} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", default=["200x10", "500x10", "2000x20"], help="jobs x machines")
    parser.add_argument("--setups", nargs="+", type=int, default=[9, 99])
    parser.add_argument("--time-limit", type=float, default=60, help="for nica-plus")
    options = parser.parse_args()
    list(rate_floors(upmsp.paper_example(), Budget()))  # compiles
    print("| instance | makespan bound | found | gap, % | tardiness bound | found | gap, % | CPU s | check, CPU s |")
    print("|---|---:|---:|---:|---:|---:|---:|---:|---:|")
    for size in options.sizes:
        for most in options.setups:
            print(row(upmsp.generate(*map(int, size.split("x")), max_setup=most), options.time_limit), flush=True)


if __name__ == "__main__":
    main()
