"""Lays an instance out as sheets."""

import math
from collections.abc import Iterable, Sequence

from upmsp.instances.files.instance_json import VERSION
from upmsp.instances.files.sheets.names import protected, protected_name
from upmsp.instances.files.sheets.sheet import MAINTENANCE
from upmsp.instances.instance import Instance
from upmsp.instances.limits import MAX_TABLE_CELLS, check_amount

Rows = Sequence[Sequence[str | float | None]]


def instance_to_sheets(instance: Instance) -> dict[str, Rows]:
    jobs = [protected_name(instance.job_name(k + 1)) for k in range(instance.job_count)]
    machines = [protected_name(instance.machine_name(k + 1)) for k in range(instance.machine_count)]
    has_setups = bool(instance.ticks.setup.any())
    cells = (len(machines) + 2) * (len(jobs) + 4) + has_setups * (len(machines) * (len(jobs) + 1) + 1) * (len(jobs) + 3)
    check_amount(cells + 20, MAX_TABLE_CELLS, "cells of sheets (use .npz)")
    sheets: dict[str, Rows] = {
        "jobs": [["job", "due", *machines], *_rows(jobs, zip(instance.due, *instance.processing, strict=True))],
        "machines": [
            ["machine", "window", "maintenance"],
            *_rows(machines, zip(instance.window, instance.maintenance, strict=True)),
        ],
    }
    if has_setups:
        nodes = [MAINTENANCE, *jobs]
        matrices = zip(machines, instance.setup, strict=True)
        rows = ([machine, *row] for machine, matrix in matrices for row in _rows(nodes, matrix.tolist()))
        sheets["setups"] = [["machine", "from", *nodes], *rows]
    return sheets | {"about": _about(instance)}


def _about(instance: Instance) -> Rows:
    rows: list[list[str | float]] = [["setting", "value"], ["version", VERSION]]
    rows += [[key, protected(text)] for key in ("name", "unit") if (text := getattr(instance, key))]
    for key, names in (("job names", instance.job_names), ("machine names", instance.machine_names)):
        if names and all(name == str(k) for k, name in enumerate(names, 1)):
            rows.append([key, "as given"])
    return rows


def _rows(names: Sequence[str], table: Iterable[Iterable[float]]) -> Rows:
    return [[name, *map(_plain, times)] for name, times in zip(names, table, strict=True)]


def _plain(time: float) -> float | None:
    return None if time == math.inf else int(time) if time == int(time) else float(time)
