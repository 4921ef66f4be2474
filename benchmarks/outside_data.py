"""Other people's instances and published values, from the folder that UPMSP_DATA names."""

import csv
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path

import upmsp

Front = list[tuple[int, int]]


def folder(*parts: str) -> Path:
    if "UPMSP_DATA" not in os.environ:
        sys.exit("Set UPMSP_DATA to the folder of outside data.")
    return Path(os.environ["UPMSP_DATA"], *parts)


def small_instances(names: Sequence[str] = ()) -> list[tuple[str, upmsp.Instance, Front]]:
    """The named small instances, or all twelve, with their true fronts."""
    fronts = json.loads(folder("instances", "small_fronts.json").read_text())
    if unknown := set(names) - fronts.keys():
        sys.exit(f"There is no instance {min(unknown)}; choose from {', '.join(fronts)}.")
    return [
        (name, upmsp.read(folder("instances", "small", f"{name}.json")), list(map(tuple, fronts[name]["exact"])))
        for name in names or fronts
    ]


def large_instances() -> list[tuple[str, upmsp.Instance, Front]]:
    """The ten large instances, with the best fronts known."""
    fronts = json.loads(folder("instances", "large_fronts.json").read_text())
    return [
        (
            name,
            upmsp.read(folder("instances", "large", f"{name}.json")),
            [(p["makespan"], p["tardiness"]) for p in front],
        )
        for name, front in fronts.items()
    ]


def published(source: str, table: str, column: str) -> list[tuple[str, upmsp.Instance, int]]:
    """The instances of one public set, each with its value in a column of a table."""
    rows = csv.DictReader(folder("public", source, table).read_text().splitlines())
    return [(row["file"], upmsp.read(folder("public", source, row["file"])), int(row[column])) for row in rows]
