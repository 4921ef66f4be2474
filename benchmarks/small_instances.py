"""The twelve small instances in the folder that UPMSP_DATA names, with their true fronts."""

import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import upmsp


def small_instances(names: Sequence[str] = ()) -> list[tuple[str, upmsp.Instance, list[tuple[int, int]]]]:
    """The named ones, or all."""
    if "UPMSP_DATA" not in os.environ:
        sys.exit("Set UPMSP_DATA to the folder of outside data.")
    folder = Path(os.environ["UPMSP_DATA"], "instances")
    fronts = json.loads((folder / "small_fronts.json").read_text())
    if unknown := set(names) - fronts.keys():
        sys.exit(f"There is no instance {min(unknown)}; choose from {', '.join(fronts)}.")
    return [
        (name, upmsp.read(folder / "small" / f"{name}.json"), [tuple(pair) for pair in fronts[name]["exact"]])
        for name in names or fronts
    ]
