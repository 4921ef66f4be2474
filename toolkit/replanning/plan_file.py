"""Reads a result file without its instance, which by tomorrow has been edited."""

from collections.abc import Iterable
from typing import Any

from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, brief, unknown
from upmsp.instances.files.atomic import PathLike
from upmsp.instances.files.documents import check_header, load_document, reading
from upmsp.instances.result import FORMAT, PICKING_RULES, VERSION, knee
from upmsp.instances.tables import as_sequence
from upmsp.replanning.plan import Batches, Plan, numbers


def read_plan(path: PathLike, pick: str | int | None = None, *, max_makespan: float | None = None) -> Plan:
    """A saved result, as a `start` for an instance that may have changed since.

    `pick` and `max_makespan` tell which point was followed, as in `Result.pick`, or `pick` is its number from 1.
    """
    with reading(path):
        document = load_document(path)
        check_header(document, FORMAT, VERSION)
        front = document.get("front")
        if not (front and isinstance(front, list) and all(isinstance(point, dict) for point in front)):
            raise InputError('"front" must be a list of at least one point')
        pairs = [(_objective(point, "makespan"), _objective(point, "tardiness")) for point in front]
        tables = [as_sequence(point.get("machines"), '"machines"') for point in front]
        layouts = [_batches(table) for table in tables]
        job_names = _names(document, "job_names") or numbers(sum(len(jobs) for _, _, jobs in layouts[0]))
        machine_names = _names(document, "machine_names") or numbers(len(tables[0]))
        for number, (table, layout) in enumerate(zip(tables, layouts, strict=True), 1):
            jobs = sorted(job for _, _, batch in layout for job in batch)
            if len(table) != len(machine_names) or jobs != list(range(1, len(job_names) + 1)):
                raise InputError(f"point {number} must list each machine, and each job once")
        pairs, layouts = map(list, zip(*sorted(zip(pairs, layouts, strict=True)), strict=True))
        chosen = _chosen(pairs, pick, max_makespan)
        return Plan(job_names, machine_names, tuple(layouts), chosen, document.get("instance_hash"))


def _chosen(pairs: list[tuple[float, float]], pick: str | int | None, max_makespan: float | None) -> int:
    if not isinstance(pick, str | None):
        return whole("the point to start from", pick, 1, len(pairs)) - 1
    if max_makespan is not None:
        cap = within("max_makespan", max_makespan, 0)
        # Where no point met the cap, the one that came closest is the likeliest to have been followed.
        pairs, pick = [pair for pair in pairs if pair[0] <= cap] or pairs[:1], pick or "tardiness"
    if pick not in (None, *PICKING_RULES):
        raise unknown("picking rule", pick, PICKING_RULES)
    return 0 if pick == "makespan" else len(pairs) - 1 if pick == "tardiness" else knee(pairs)


def _objective(point: dict[str, Any], key: str) -> float:
    return within(f'"{key}"', point.get(key), 0)


def _batches(machines: Iterable[Any]) -> Batches:
    return tuple(
        (i, b, tuple(whole("a job", job, 1) for job in as_sequence(jobs, f"machines[{i}][{b}]")))
        for i, row in enumerate(machines)
        for b, jobs in enumerate(as_sequence(row, f"machines[{i}]"))
        if jobs != []
    )


def _names(document: dict[str, Any], key: str) -> tuple[str, ...]:
    names = tuple(as_sequence(document.get(key) or [], f'"{key}"'))
    if not all(isinstance(name, str) for name in names) or len(set(names)) < len(names):
        raise InputError(f'"{key}" must be different texts, not {brief(names)}')
    return names
