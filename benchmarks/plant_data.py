"""Public instances that need weights, release dates or machines that start late, as upmsp instances."""

import csv
import json
from pathlib import Path

import numpy as np
from outside_data import folder

import upmsp

WORKSHOP_RECORD = 7597


def orlib(jobs: int) -> list[tuple[upmsp.Instance, int]]:
    """OR-Library's instances of 40 or 100 jobs on identical machines, with their least weighted tardiness."""
    found = []
    for row in csv.DictReader(folder("public", "orlib", "optima.csv").read_text().splitlines()):
        path, machines = folder("public", "orlib", row["file"]), int(row["machines"])
        time, due, weight = np.loadtxt(path, np.int64, skiprows=1).T
        if time.size == jobs:
            name = f"{path.stem} on {machines}"
            instance = upmsp.Instance([time] * machines, due=due // machines, weight=weight, name=name)
            found.append((instance, int(row["optimal_weighted_tardiness"])))
    return found


def workshop() -> upmsp.Instance:
    """Kutny and Giustacchini's workshop, where a job's release depends on the machine."""
    data = json.loads(folder("public", "workshop", "357_15_146_H.json").read_text())
    processing = np.full((data["m"], data["n"]), np.inf)
    for job, machines in enumerate(data["capable"]):
        processing[machines, job] = np.array(data["duration"][job])[machines]
    setup = np.pad(np.moveaxis(data["setup"], 2, 0), ((0, 0), (1, 0), (1, 0)))
    return upmsp.Instance(processing, setup, release=np.transpose(data["release"]), name="workshop")


def nexperia() -> list[upmsp.Instance]:
    """Adan's two instances, without their movable maintenance. Times are rounded to the three decimals we keep."""
    return [_nexperia(path) for path in sorted(folder("public", "nexperia").glob("*.txt"))]


def _nexperia(path: Path) -> upmsp.Instance:
    rows: dict[str, list[list[float]]] = {}
    for line in path.read_text().split():
        if line[0].isalpha():
            section = rows.setdefault(line, [])
        else:
            section.append([round(float(cell), 3) for cell in line.split(";") if cell])
    (ready,) = rows["R"]
    setup = np.array([rows[f"M_{machine}"] for machine in range(len(ready))])
    return upmsp.Instance(
        np.where(np.array(rows["ELEG"]) == 1, rows["P"], np.inf),
        np.pad(setup, ((0, 0), (1, 0), (1, 0))),
        downtime=[[[0, time]] if time else [] for time in ready],
        initial_setup=rows["MDS"],
        name=f"nexperia {path.stem}",
    )
