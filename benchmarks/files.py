"""The size of each instance format, and the time and memory that reading it takes."""

import argparse
import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import upmsp

FORMATS = {"json": "plant.json", "xlsx": "plant.xlsx", "csv": "plant", "npz": "plant.npz"}


def write(jobs: int, machines: int, path: Path) -> str:
    instance = upmsp.generate(jobs, machines)
    upmsp.write(instance, path)
    return instance.fingerprint


def read(path: Path) -> tuple[str, float, float]:
    start = time.process_time()
    instance = upmsp.read(path)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return instance.fingerprint, seconds, peak / 1e6


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large-jobs", type=int, default=2000, help="the jobs of the large .npz instance")
    cases = [(200, kind) for kind in FORMATS] + [(parser.parse_args().large_jobs, "npz")]
    print("| instance | format | MB on disk | CPU seconds to read | peak MB | same times |\n" + "|---" * 6 + "|")
    # A process for each step keeps the peaks apart.
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for jobs, kind in cases:
            path = Path(folder, FORMATS[kind])
            written = pool.submit(write, jobs, 20, path).result()
            found, seconds, peak = pool.submit(read, path).result()
            size = sum(file.stat().st_size for file in (path.iterdir() if path.is_dir() else [path])) / 1e6
            print(
                f"| {jobs} × 20 | {kind} | {size:.1f} | {seconds:.2f} | {peak:.0f} | {found == written} |", flush=True
            )


if __name__ == "__main__":
    main()
