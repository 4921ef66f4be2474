"""Runs the command line as a user would, and measures the whole process."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any


def measure(*arguments: object, cache: str | None = None) -> tuple[float, float]:
    """The seconds and peak megabytes of one `upmsp` command, which must succeed."""
    environment = os.environ | ({"UPMSP_CACHE": cache} if cache else {})
    began = time.perf_counter()
    command = [sys.executable, "-m", "upmsp", *map(str, arguments)]
    process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(command)}")
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def solve(instance: Path, *options: object) -> tuple[dict[str, Any], float, float]:
    """The result of `upmsp solve`, confirmed by `upmsp check`, with the solve's seconds and peak megabytes."""
    with tempfile.TemporaryDirectory() as scratch:
        result = Path(scratch, "result.json")
        seconds, megabytes = measure("solve", instance, *options, "--out", result)
        measure("check", instance, result)
        return json.loads(result.read_text()), seconds, megabytes
