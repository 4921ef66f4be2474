"""Time and peak memory of the paper's whole study: python benchmarks/paper_study.py --out NEW_FOLDER [--quick]."""

import contextlib
import sys
import time

import psutil

began, peak = time.perf_counter(), 0
study = psutil.Popen([sys.executable, "-m", "upmsp", "study", "paper", *sys.argv[1:]])
while study.poll() is None:
    with contextlib.suppress(psutil.NoSuchProcess):
        peak = max(peak, sum(process.memory_info().rss for process in [study, *study.children(recursive=True)]))
    time.sleep(0.5)
print("\n| minutes | peak MB, all processes |\n|---|---|")
print(f"| {(time.perf_counter() - began) / 60:.1f} | {peak / 1e6:.0f} |", flush=True)
sys.exit(study.returncode)
