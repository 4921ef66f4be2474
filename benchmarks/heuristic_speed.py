"""The heuristics' evaluations for each second of processor time: with and without a plant's rules, through
`upmsp.score`, and, given the Python of another installation, beside that version in the same run.
"""

import argparse
import contextlib
import json
import statistics
import subprocess
import sys
import time

import numpy as np

import upmsp

SIZES = (10, 2), (50, 10), (200, 20), (1000, 10)
# Enough that the start of a search is a small part of it.
EVALUATIONS = {"nica-plus": 30_000_000, "nica": 100_000, "momsa": 200_000, "mohs": 100_000}
POPULATION = 100

Timing = tuple[float, list[list[float]]]


def timed(algorithm: str, jobs: int, machines: int, seed: int, rules: bool) -> Timing:
    """The rate and the front. Without `rules` it uses only what every version has."""
    options, evaluations, front = {"rules": "all"} if rules else {}, EVALUATIONS[algorithm], []
    instance = upmsp.generate(jobs, machines, **options)
    upmsp.solve(upmsp.generate(6, 2, **options), algorithm, evaluations=2000, workers=1)
    began = time.process_time()
    # From a random start, a rival may spend its whole budget on the way to feasibility.
    with contextlib.suppress(upmsp.NoScheduleError):
        front = upmsp.solve(instance, algorithm, evaluations=evaluations, seed=seed, workers=1).objectives.tolist()
    return evaluations / (time.process_time() - began), front


def scoring_rate(jobs: int, machines: int) -> float:
    instance, rng, calls = upmsp.generate(jobs, machines), np.random.default_rng(1), 200
    orders = rng.permuted(np.tile(np.arange(1, jobs + 1), (calls, POPULATION, 1)), axis=2)
    assignments = rng.integers(1, machines + 1, orders.shape)
    upmsp.score(instance, orders[0], assignments[0])
    began = time.process_time()
    for strings in zip(orders, assignments, strict=True):
        upmsp.score(instance, *strings)
    return calls * POPULATION / (time.process_time() - began)


class Version:
    """A process that stays open, so that the versions can take turns without starting up again."""

    def __init__(self, python: str) -> None:
        pipe = subprocess.PIPE
        self.process = subprocess.Popen([python, __file__, "--serve"], stdin=pipe, stdout=pipe, text=True)

    def timed(self, *request: object) -> Timing:
        print(json.dumps(request), file=self.process.stdin, flush=True)
        return json.loads(self.process.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--other", metavar="PYTHON", help="the Python of the version to compare with")
    parser.add_argument("--only", nargs="+", choices=EVALUATIONS, default=list(EVALUATIONS))
    parser.add_argument("--jobs", nargs="+", type=int, default=[jobs for jobs, _ in SIZES])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve:
        for line in sys.stdin:
            print(json.dumps(timed(*json.loads(line))), flush=True)
        return
    other = Version(options.other) if options.other else None
    print("| algorithm | size | millions a second | with all rules | `score` | against the other | same fronts |")
    print("|---|---|---:|---:|---:|---:|---|")
    for algorithm in options.only:
        for size in (size for size in SIZES if size[0] in options.jobs):
            print(f"| {algorithm} | {size[0]} × {size[1]} | {row(algorithm, size, options.seeds, other)} |", flush=True)
    if other:
        other.process.communicate()


def row(algorithm: str, size: tuple[int, int], seeds: int, other: Version | None) -> str:
    """Medians over the seeds. All but the first figure are ratios of rates."""
    rates, ruled, against, same = [], [], [], []
    for seed in range(1, seeds + 1):
        rate, front = timed(algorithm, *size, seed, False)
        rates.append(rate)
        if other:
            other_rate, other_front = other.timed(algorithm, *size, seed, False)
            against.append(rate / other_rate)
            same.append(front == other_front)
        ruled.append(timed(algorithm, *size, seed, True)[0] / rate)
    scoring = [scoring_rate(*size) / statistics.median(rates)] if algorithm == "nica" else []
    figures = [rate / 1e6 for rate in rates], ruled, scoring, against
    cells = [f"{statistics.median(values):.2f}" if values else "" for values in figures]
    return " | ".join([*cells, f"{sum(same)} of {seeds}" if other else ""])


if __name__ == "__main__":
    main()
