"""Draws the README's pictures: a dated plan, and a large front with its gap."""

import argparse
import random
from datetime import datetime, time
from pathlib import Path

import upmsp
from upmsp.instances.calendar import Calendar, Shift

FAMILIES = ("Caps", "Crates", "Lids", "Trays")
PRESSES = ("Press 1", "Press 2", "Press 3", "Press 4")


def moulding_plant(orders: int = 22) -> upmsp.Instance:
    """A made-up week on two shifts, with long changeovers between families."""
    draw = random.Random(3)
    families = [draw.choice(FAMILIES) for _ in range(orders)]
    hours = [draw.randint(12, 26) / 2 for _ in range(orders)]
    nodes = [None, *families]
    return upmsp.Instance(
        [[round(2 * time * draw.uniform(0.9, 1.2)) / 2 for time in hours] for _ in PRESSES],
        [[[0.5 if a == b or b is None else 2.5 for b in nodes] for a in nodes]] * len(PRESSES),
        due=[draw.randint(16, 84) for _ in range(orders)],
        window=[60] * len(PRESSES),
        maintenance=[4] * len(PRESSES),
        first_maintenance=[24, 38, 52, None],
        downtime=[[], [], [], [[16, 24]]],
        release=[draw.choice([0, 0, 0, 0, 20, 36]) for _ in range(orders)],
        name="Moulding, week 2",
        unit="h",
        job_names=[str(4101 + order) for order in range(orders)],
        machine_names=PRESSES,
        families=families,
        calendar=Calendar(datetime(2027, 1, 11, 6), "hours", (Shift((0, 1, 2, 3, 4, 5), time(6), time(22)),)),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "docs" / "images")
    parser.add_argument("--algorithm", default="auto", help="for the large front; it must give bounds")
    parser.add_argument("--seconds", type=float, default=30)
    options = parser.parse_args()
    folder = options.out
    folder.mkdir(parents=True, exist_ok=True)

    plant = upmsp.solve(moulding_plant(), "nica-plus")
    instance = upmsp.generate(100, 20).replace(name="100 jobs on 20 machines")
    large = upmsp.solve(instance, options.algorithm, time_limit=options.seconds)
    charts = {"gantt.png": upmsp.plot_gantt(plant.pick()), "front.png": upmsp.plot_front(large, chosen=large.pick())}
    for name, ax in charts.items():
        ax.figure.savefig(folder / name, dpi=120)
        print(f"Wrote {folder / name}", flush=True)


if __name__ == "__main__":
    main()
