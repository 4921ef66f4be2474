"""Tunes the rivals on a grid at the paper's 100,000 evaluations, on instances that no study uses."""

import argparse
import itertools
from statistics import mean

import moocore
import numpy as np

import upmsp

SIZES = [(12, 3, 99), (30, 3, 124), (50, 15, 9), (100, 10, 99), (200, 20, 124)]
GRIDS = {
    "momsa": {"points": [2, 4], "first_temperature": [0.3, 0.6, 2.0], "last_temperature": [0.03, 0.1, 0.25]},
    "mohs": {"memory_size": [2, 5, 20], "random_jobs": [0.3, 1.0, 2.0], "pitch_rate": [0.3, 0.8]},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=GRIDS, default=list(GRIDS))
    for algorithm in parser.parse_args().only:
        grid = GRIDS[algorithm]
        settings = [dict(zip(grid, values, strict=True)) for values in itertools.product(*grid.values())]
        shares = [hypervolume_shares(algorithm, settings, *size) for size in SIZES]
        print(f"| {algorithm} | share of the best hypervolume |\n|---|---:|")
        for share, setting in sorted(zip(np.mean(shares, axis=0), map(str, settings), strict=True), reverse=True)[:5]:
            print(f"| {setting} | {share:.3f} |", flush=True)


def hypervolume_shares(
    algorithm: str, settings: list[dict[str, float]], jobs: int, machines: int, setup: int
) -> list[float]:
    instance = upmsp.generate(jobs, machines, max_setup=setup, seed=1000)
    fronts = [
        [upmsp.solve(instance, algorithm, seed=seed, **setting).objectives for seed in (1, 2, 3)]
        for setting in settings
    ]
    # The corner follows the best fronts, so that hopeless settings do not blur the differences between good ones.
    corner = 1.5 * moocore.filter_dominated(np.vstack(list(itertools.chain(*fronts)))).max(axis=0) + jobs
    volumes = [mean(moocore.hypervolume(front, ref=corner) for front in runs) for runs in fronts]
    return [volume / max(volumes) for volume in volumes]


if __name__ == "__main__":
    main()
