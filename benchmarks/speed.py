"""Start-up, compilation, NICA's speed at the paper's largest size, and both heuristics at ten times that size."""

import statistics
import tempfile
from pathlib import Path

from processes import measure, solve

REPEATS = 5


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        example, large, huge = (Path(scratch, name) for name in ("example.json", "large.json", "huge.npz"))
        measure("generate", "--example", "--out", example)
        print("| what | seconds | peak MB |\n|---|---:|---:|")
        for algorithm in ("nica", "auto"):
            cold = measure("solve", example, "--algorithm", algorithm, cache=f"{scratch}/{algorithm}")
            row(f"first run of `{algorithm}`, with compilation", [cold])
        row("`upmsp --help`", [measure("--help") for _ in range(REPEATS)])
        measure("solve", example)
        row("`nica` on the example", [measure("solve", example, "--algorithm", "nica") for _ in range(REPEATS)])
        for setup in (9, 99, 124):
            measure("generate", "--jobs", 200, "--machines", 20, "--max-setup", setup, "--out", large)
            runs = [solve(large, "--algorithm", "nica", "--seed", seed) for seed in range(1, REPEATS + 1)]
            row(f"`nica`, 200 × 20, setups to {setup}: solving", [(result["seconds"], mb) for result, _, mb in runs])
        measure("generate", "--jobs", 2000, "--machines", 20, "--out", huge)
        for algorithm in ("nica", "nica-plus"):
            result, _, megabytes = solve(huge, "--algorithm", algorithm, "--time-limit", 30)
            best = f"makespan {result['front'][0]['makespan']:,}, {result['evaluations']:,} evaluations"
            row(f"`{algorithm}`, 2,000 × 20, 30 s limit: solving ({best})", [(result["seconds"], megabytes)])


def row(what: str, runs: list[tuple[float, float]]) -> None:
    seconds, megabytes = zip(*runs, strict=True)
    slowest = f" (slowest {max(seconds):.2f})" if len(runs) > 1 else ""
    print(f"| {what} | {statistics.median(seconds):.2f}{slowest} | {max(megabytes):.0f} |", flush=True)


if __name__ == "__main__":
    main()
