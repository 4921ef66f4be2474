"""Reading the JSON result format."""

import dataclasses
import math
from typing import Any

from upmsp.instances.checks import within
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import PathLike
from upmsp.instances.files.bounds_json import read_bounds, read_certificates
from upmsp.instances.files.documents import check_header, load_document, reading
from upmsp.instances.files.entries import entry, pairs_entry, time_entry
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import FORMAT, VERSION, Point, Result, Snapshot
from upmsp.instances.schedule import Schedule, nondominated


def read_result(path: PathLike, instance: Instance) -> Result:
    """The result in a file, with every schedule re-timed on `instance`."""
    require_instance(instance, "read_result")
    with reading(path):
        return result_from_document(load_document(path), instance)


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
    front = [_point(stored, number, instance) for number, stored in enumerate(document["front"], 1)]
    front.sort(key=lambda point: point.schedule.pair)
    if len(nondominated(point.schedule for point in front)) < len(front):
        raise InputError("the front has a point that another one dominates or repeats")
    bounds = read_bounds(document)
    return Result(
        instance=instance,
        front=tuple(front),
        algorithm=entry(document, "algorithm", str, "unknown"),
        seed=entry(document, "seed", int, None),
        evaluations=entry(document, "evaluations", int, 0),
        seconds=within('"seconds"', document.get("seconds") or 0, 0),
        complete=entry(document, "complete", bool, False),
        stopped=entry(document, "stopped", str, "finished"),
        bounds=dataclasses.replace(bounds, certificates=read_certificates(document)) if bounds else None,
        parameters=entry(document, "parameters", dict, {}),
        versions=entry(document, "versions", dict, {}),
        history=tuple(
            Snapshot(time_entry(stored, "seconds"), entry(stored, "evaluations", int, 0), pairs_entry(stored, "front"))
            for stored in entry(document, "history", list, [])
        ),
    )


def _point(stored: Any, number: int, instance: Instance) -> Point:
    try:
        schedule = Schedule(instance, entry(stored, "machines", list, None))
        for key in ("makespan", "tardiness"):
            if not math.isclose(time_entry(stored, key), getattr(schedule, key), rel_tol=1e-15, abs_tol=1e-6):
                raise InputError(f"its {key} is given as {stored[key]}, but the schedule's is {getattr(schedule, key)}")
        return Point(schedule, entry(stored, "proven", bool, False))
    except InputError as error:
        raise InputError(f"point {number} does not hold on this instance: {error}") from None
