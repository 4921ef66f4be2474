"""The JSON result format."""

import dataclasses
import math
from typing import Any

from upmsp.instances.checks import within
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike, write_text
from upmsp.instances.files.documents import check_header, format_document, load_document, reading
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Bounds, Point, Result, Snapshot
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.instances.tables import sized

FORMAT, VERSION = "upmsp-result", 1
_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


def read_result(path: PathLike, instance: Instance) -> Result:
    """The result in a file, with every schedule re-timed on `instance`."""
    require_instance(instance, "read_result")
    with reading(path):
        return result_from_document(load_document(path), instance)


def write_result(result: Result, path: PathLike) -> None:
    write_text(path, format_document(result_to_document(result)))


def result_to_document(result: Result) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        "instance": result.instance.name,
        "instance_hash": result.instance.fingerprint,
        "unit": result.instance.unit,
        "job_names": result.instance.job_names,
        "machine_names": result.instance.machine_names,
        "algorithm": result.algorithm,
        "seed": result.seed,
        "parameters": dict(result.parameters),
        "versions": dict(result.versions),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stopped": result.stopped,
        "complete": result.complete,
        "bounds": dataclasses.asdict(result.bounds) if result.bounds else None,
        "front": [
            {
                "makespan": point.makespan,
                "tardiness": point.tardiness,
                "proven": point.proven,
                "machines": [[list(jobs) for jobs in windows] for windows in point.schedule.machines],
            }
            for point in result.front
        ],
        "history": [snapshot._asdict() for snapshot in result.history],
    }


def check_result_header(document: Any, instance: Instance) -> None:
    """Refuse what is not a result, or is the result of another instance."""
    check_header(document, FORMAT, VERSION)
    if document.get("instance_hash") not in (None, instance.fingerprint):
        named = f" ({brief(document['instance'])})" if document.get("instance") else ""
        raise InputError(f"this is the result of another instance{named}: their times differ")
    if not isinstance(document.get("front"), list) or not document["front"]:
        raise InputError('"front" must be a list of at least one point')


def result_from_document(document: Any, instance: Instance) -> Result:
    check_result_header(document, instance)
    front = [_point(entry, number, instance) for number, entry in enumerate(document["front"], 1)]
    front.sort(key=lambda point: point.schedule.pair)
    if len(nondominated(point.schedule for point in front)) < len(front):
        raise InputError("the front has a point that another one dominates or repeats")
    bounds = _entry(document, "bounds", dict, None)
    return Result(
        instance=instance,
        front=tuple(front),
        algorithm=_entry(document, "algorithm", str, "unknown"),
        seed=_entry(document, "seed", int, None),
        evaluations=_entry(document, "evaluations", int, 0),
        seconds=within('"seconds"', document.get("seconds") or 0, 0),
        complete=_entry(document, "complete", bool, False),
        stopped=_entry(document, "stopped", str, "finished"),
        bounds=Bounds(_time(bounds, "makespan"), _time(bounds, "tardiness"), _pairs(bounds, "under_cap"))
        if bounds
        else None,
        parameters=_entry(document, "parameters", dict, {}),
        versions=_entry(document, "versions", dict, {}),
        history=tuple(
            Snapshot(_time(entry, "seconds"), _entry(entry, "evaluations", int, 0), _pairs(entry, "front"))
            for entry in _entry(document, "history", list, [])
        ),
    )


def _point(entry: Any, number: int, instance: Instance) -> Point:
    try:
        schedule = Schedule(instance, _entry(entry, "machines", list, None))
        for key in ("makespan", "tardiness"):
            if not math.isclose(_time(entry, key), getattr(schedule, key), rel_tol=1e-15, abs_tol=1e-6):
                raise InputError(f"its {key} is given as {entry[key]}, but the schedule's is {getattr(schedule, key)}")
        return Point(schedule, _entry(entry, "proven", bool, False))
    except InputError as error:
        raise InputError(f"point {number} does not hold on this instance: {error}") from None


def _entry(mapping: Any, key: str, kind: type, default: Any) -> Any:
    if not isinstance(mapping, dict):
        raise InputError(f'expected an object with "{key}", not {brief(mapping)}')
    value = mapping.get(key)
    if value is not None and kind is not object and type(value) is not kind:
        raise InputError(f'"{key}" must be {_KINDS[kind]}, not {brief(value)}')
    return default if value is None else value


def _time(mapping: Any, key: str) -> float:
    return _number(key, _entry(mapping, key, object, None))


def _number(key: str, value: Any) -> float:
    checked = within(f'"{key}"', value, 0)
    return value if isinstance(value, int) else checked


def _pairs(mapping: Any, key: str) -> tuple[tuple[float, float], ...]:
    pairs = (sized(pair, f'an entry of "{key}"', (2, "each objective")) for pair in _entry(mapping, key, list, []))
    return tuple((_number(key, first), _number(key, second)) for first, second in pairs)
