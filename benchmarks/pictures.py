"""Draws the README's pictures: a proven front, and the schedule at its knee."""

import argparse
from pathlib import Path

import upmsp

JOBS = ["Axle", "Bracket", "Cam", "Drum", "Flange", "Gear", "Hub", "Lever", "Piston", "Rotor", "Shaft", "Valve"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=Path(__file__).parents[1] / "docs" / "images")
    folder = parser.parse_args().out
    folder.mkdir(parents=True, exist_ok=True)

    instance = upmsp.generate(len(JOBS), 3, max_setup=9, due_dates="spread", seed=5).replace(
        name="Twelve parts",
        unit="min",
        job_names=JOBS,
        machine_names=["Lathe", "Mill", "Grinder"],
        window=[90, 110, 75],
        maintenance=[15, 20, 10],
    )
    exact = upmsp.solve(instance, "exact")
    knee = exact.pick("knee")
    charts = {"front.png": upmsp.plot_front(exact, chosen=knee), "gantt.png": upmsp.plot_gantt(knee)}
    for name, ax in charts.items():
        ax.figure.savefig(folder / name, dpi=120)
        print(f"| {name} | {len(exact.front)} points | complete: {exact.complete} |", flush=True)


if __name__ == "__main__":
    main()
