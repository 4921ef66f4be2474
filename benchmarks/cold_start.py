"""The first solve, with nothing cached, beside the same command of an earlier commit. It needs a git checkout."""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import upmsp

SIZES = {"a small proof, 10 × 3": (10, 3), "200 × 20": (200, 20)}


def install(commit: str, scratch: Path) -> Path:
    """The folder that holds the package as it was. It shares this environment's libraries."""
    source, target = scratch / "source", scratch / "earlier"
    subprocess.run(["git", "clone", "--quiet", "--no-checkout", Path(__file__).parents[1], source], check=True)
    subprocess.run(["git", "-C", source, "checkout", "--quiet", commit], check=True)
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--target", target, source], check=True)
    return target


def cold(arguments: list[str], package: Path | None = None) -> tuple[float, float]:
    """The seconds of one command on the clock, and those of the processor, with its children."""
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"UPMSP_CACHE": cache} | ({"PYTHONPATH": str(package)} if package else {})
        began, before = time.perf_counter(), os.times()
        done = subprocess.run([sys.executable, "-m", "upmsp", *arguments], env=environment, capture_output=True)
        if done.returncode:
            sys.exit(done.stderr.decode(errors="replace"))
        return time.perf_counter() - began, sum(os.times()[2:4]) - sum(before[2:4])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commit", default="fb38504", help="default: the first release")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        earlier, file = install(options.commit, Path(scratch)), Path(scratch, "instance.json")
        print(f"| first run | {options.commit}, seconds | now | ratio | {options.commit}, CPU seconds | now |")
        print("|---|---:|---:|---:|---:|---:|")
        for title, size in SIZES.items():
            upmsp.write(upmsp.generate(*size), file)
            solve = ["solve", str(file)]
            runs = [(*cold(solve, earlier), *cold(solve)) for _ in range(options.repeats)]
            then, cpu_then, now, cpu_now = map(statistics.median, zip(*runs, strict=True))
            print(
                f"| {title} | {then:.1f} | {now:.1f} | {now / then:.2f} | {cpu_then:.1f} | {cpu_now:.1f} |", flush=True
            )
    seconds, cpu_seconds = cold(["prepare"])
    print(f"| `upmsp prepare` | | {seconds:.1f} | | | {cpu_seconds:.1f} |")


if __name__ == "__main__":
    main()
