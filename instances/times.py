"""Checks the numbers that an instance is made from, and turns them into ticks."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import InputError
from upmsp.instances.limits import MAX_DUE, MAX_DURATION, MAX_STOPS, check_amount, check_size
from upmsp.instances.stops import windows_between
from upmsp.instances.tables import Axis, Table, as_sequence, is_blank, is_nan, is_sequence, sized
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Ints, Ticks


class Times(NamedTuple):
    """An instance's numbers. Ticks fill in the defaults, so what they cannot give back is kept beside them."""

    ticks: Ticks
    scale: int
    weight_scale: int
    downtime: tuple[Ints, ...]
    first_maintenance: Ints  # NEVER for a blank
    has_initial: tuple[bool, ...]
    release_by_machine: bool
    notes: tuple[str, ...]


def checked_times(given: dict[str, Any]) -> Times:
    """`given` has the constructor's arguments by name, with None for those left out."""
    rows = as_sequence(given["processing"], "processing")
    machines = len(rows)
    jobs = len(as_sequence(rows[0], "processing[0]")) if machines else 1
    check_size(jobs, machines)
    by_job, by_machine = (jobs, "each job"), (machines, "each machine")
    by_node = (jobs + 1, "maintenance and one for each job")

    def entries(key: str, axis: Axis) -> Any:
        return [None] * axis[0] if given[key] is None else sized(given[key], key, axis)

    def column(key: str, axis: Axis, limit: int, **options: Any) -> Table:
        return Table.checked(entries(key, axis), key, [axis], limit, **options)

    runs = Table.checked(rows, "processing", [by_machine, by_job], MAX_DURATION)
    due, deadline = column("due", by_job, MAX_DUE, signed=True), column("deadline", by_job, MAX_DUE)
    weight = column("weight", by_job, MAX_DURATION, noun="weight")
    window, maintenance = column("window", by_machine, MAX_DURATION), column("maintenance", by_machine, MAX_DURATION)
    first, notes = _first_maintenance(column("first_maintenance", by_machine, MAX_DUE), window)
    release = _release(given["release"], by_machine, by_job)
    downtime = _downtime(entries("downtime", by_machine))
    initial = _initial_setups(entries("initial_setup", by_machine), by_job)
    # A table for each machine keeps the temporary arrays small.
    setups = [
        Table.checked(matrix, f"setup[{i}]", [by_node, by_node], MAX_DURATION)
        for i, matrix in enumerate([] if given["setup"] is None else entries("setup", by_machine))
    ]
    tables = [runs, due, deadline, window, maintenance, first, release, *downtime, *initial.values(), *setups]
    scale, weight_scale = 10 ** max(table.decimals() for table in tables), 10 ** weight.decimals()

    window_ticks, period = _cycles(window, maintenance, scale)
    setup, first_ticks = _setup_ticks(setups, jobs, machines, scale), first.to_ticks(scale, np.int64, NEVER)
    opening = setup[:, 0].copy()
    for i, table in initial.items():
        opening[i, 1:] = table.to_ticks(scale, np.int32, BANNED)
        if (opening[i, 1:] == BANNED).all():
            notes.append(f"initial_setup[{i}] has only blanks, which bans every job from that machine's first window.")
    stops = tuple(_sorted_stops(table, scale) for table in downtime)
    ticks = Ticks(
        processing=_from_job_1(runs.to_ticks(scale, np.int64, CANNOT), 0),
        setup=setup,
        due=_from_job_1(due.to_ticks(scale, np.int64, NEVER), NEVER),
        window=window_ticks,
        period=period,
        release=_from_job_1(np.broadcast_to(release.to_ticks(scale, np.int64), (machines, jobs)), 0),
        weight=_from_job_1(weight.to_ticks(weight_scale, np.int64, weight_scale), 1),
        deadline=_from_job_1(deadline.to_ticks(scale, np.int64, NEVER), NEVER),
        initial=opening,
        windows=windows_between(window_ticks, period, np.where(first_ticks < NEVER, first_ticks, window_ticks), stops),
    )
    has_initial = tuple(i in initial for i in range(machines))
    return Times(ticks, scale, weight_scale, stops, first_ticks, has_initial, release.values.ndim == 2, tuple(notes))


def _from_job_1(values: Ints, at_0: int) -> Ints:
    return np.ascontiguousarray(np.insert(values, 0, at_0, axis=-1))


def _cycles(window: Table, maintenance: Table, scale: int) -> tuple[Ints, Ints]:
    lengths = window.to_ticks(scale, np.int64, NEVER)
    for i, length in enumerate(lengths):
        if length == 0:
            raise InputError(f"window[{i}] is 0, but a window must be positive, or empty for no maintenance")
        if length < NEVER and np.isinf(maintenance.values[i]):
            raise InputError(f"maintenance[{i}] is empty, but that machine has a window, so it needs a duration")
    return lengths, lengths + maintenance.to_ticks(scale, np.int64)


def _setup_ticks(tables: list[Table], jobs: int, machines: int, scale: int) -> NDArray[np.int32]:
    setup = np.zeros((machines, jobs + 1, jobs + 1), np.int32)
    for matrix, table in zip(setup, tables, strict=False):
        matrix[:] = table.to_ticks(scale, np.int32, BANNED)
        # No job follows itself, so a blank there bans nothing.
        np.fill_diagonal(matrix, np.where(matrix.diagonal() == BANNED, 0, matrix.diagonal()))
    return setup


def _first_maintenance(first: Table, window: Table) -> tuple[Table, list[str]]:
    unused = np.isinf(window.values) & np.isfinite(first.values)
    notes = [f"first_maintenance[{i}] is left out, as that machine has no window." for i in np.flatnonzero(unused)]
    return Table(first.place, np.where(unused, np.inf, first.values), first.limit), notes


def _release(values: Any, by_machine: Axis, by_job: Axis) -> Table:
    blank_row = [None] * by_job[0]
    values = blank_row if values is None else as_sequence(values, "release")
    if not any(map(is_sequence, values)):
        return Table.checked(values, "release", [by_job], MAX_DUE)
    return Table.checked(
        [blank_row if is_blank(row) else row for row in values], "release", [by_machine, by_job], MAX_DUE
    )


def _initial_setups(rows: Any, by_job: Axis) -> dict[int, Table]:
    """The rows that are not blank. In an array, a blank row can only be written as a row of NaN."""
    return {
        i: Table.checked(row, f"initial_setup[{i}]", [by_job], MAX_DURATION)
        for i, row in enumerate(rows)
        if not is_blank(row) and not all(map(is_nan, as_sequence(row, f"initial_setup[{i}]")))
    }


def _downtime(rows: Any) -> list[Table]:
    lists = [() if is_blank(row) else as_sequence(row, f"downtime[{i}]") for i, row in enumerate(rows)]
    check_amount(sum(map(len, lists)), MAX_STOPS, "stops in downtime")
    tables = []
    for i, stops in enumerate(lists):
        axes = [(len(stops), "each stop"), (2, "its start and one for its end")]
        table = Table.checked(stops if len(stops) else np.zeros((0, 2)), f"downtime[{i}]", axes, MAX_DUE)
        table.refuse(np.isinf(table.values), "but a stop needs a start and an end")
        tables.append(table)
    return tables


def _sorted_stops(table: Table, scale: int) -> Ints:
    stops = table.to_ticks(scale, np.int64)
    table.refuse(stops < stops[:, :1], "but a stop cannot end before it starts")
    stops = stops[stops[:, 1] > 0]
    return stops[np.lexsort(stops.T[::-1])]
