"""Re-times a result in plain Python. It shares no timing code with the solvers or with Schedule, on purpose."""

import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.documents import load_document, reading
from upmsp.instances.files.result_json import check_result_header
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Result, result_to_document
from upmsp.instances.ticks import CANNOT, NEVER, Pair

Machines = list[list[list[int]]]
Fault = tuple[str, str]
"""A rule, and how it is broken."""

_OBJECTIVES = ("makespan", "tardiness")


class Violation(NamedTuple):
    """A rule that a point, numbered from 1 in the order of the result, breaks."""

    point: int
    rule: str
    detail: str

    def __str__(self) -> str:
        return f'point {self.point} breaks the rule "{self.rule}": {self.detail}'


def check(instance: Instance, result: Result | Mapping[str, Any] | str | os.PathLike[str]) -> list[Violation]:
    """Every rule that the result breaks, so an empty list confirms it. Claims of optimality are not judged.

    Args:
        result: a Result, a result file, or the JSON document of one. Any program may have made it.

    Raises:
        InputError: the result is malformed, or its hash is that of another instance.
    """
    require_instance(instance, "check")
    if isinstance(result, str | os.PathLike):
        with reading(result):
            return _check_document(instance, load_document(result))
    if not isinstance(result, Result | Mapping):
        raise InputError(f"check needs a Result, a result file or its JSON document, not {brief(result)}")
    return _check_document(instance, result_to_document(result) if isinstance(result, Result) else dict(result))


def retime(instance: Instance, machines: Machines) -> tuple[Pair | None, list[Fault]]:
    """A schedule's makespan and tardiness in ticks, or None and its faults."""
    faults = list(_placement_faults(instance, machines))
    if faults:
        return None, faults
    ticks, makespan, tardiness = instance.ticks, 0, 0
    for i, windows in enumerate(machines):
        for b, jobs in enumerate(windows):
            opens, used, previous = b * int(ticks.period[i]), 0, 0
            for job in jobs:
                used += int(ticks.setup[i, previous, job]) + int(ticks.processing[i, job])
                makespan = max(makespan, opens + used)
                tardiness += max(0, opens + used - int(ticks.due[job]))
                previous = job
            needed = used + int(ticks.setup[i, previous, 0])
            if jobs and needed > ticks.window[i]:
                faults.append(_overrun(instance, i, b, used, needed))
    return (None if faults else (makespan, tardiness)), faults


def _check_document(instance: Instance, document: Any) -> list[Violation]:
    check_result_header(document, instance)
    violations, pairs = [], {}
    for number, entry in enumerate(document["front"], 1):
        machines, stated = _parsed(entry, f"point {number}")
        pair, faults = retime(instance, machines)
        if pair:
            pairs[number] = pair
            faults += _misstatements(instance, stated, pair)
        violations += [Violation(number, *fault) for fault in faults]
    return sorted([*violations, *_dominated(pairs)], key=lambda violation: violation.point)


def _parsed(entry: Any, place: str) -> tuple[Machines, list[float]]:
    if not isinstance(entry, Mapping):
        raise InputError(f"{place} must be an object, not {brief(entry)}")
    for key in (*_OBJECTIVES, "machines"):
        if key not in entry:
            raise InputError(f'{place} has no "{key}"')
    for key in _OBJECTIVES:
        value = _plain(entry[key])
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < math.inf:
            raise InputError(f'{place}: "{key}" must be a number, not {brief(value)}')
    return _nested(entry["machines"], f"{place}: machines", depth=3), [_plain(entry[key]) for key in _OBJECTIVES]


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _nested(value: Any, place: str, depth: int) -> Any:
    value = _plain(value)
    if depth == 0:
        if isinstance(value, bool) or not (isinstance(value, int) or (isinstance(value, float) and value.is_integer())):
            raise InputError(f"{place} must be a job number, not {brief(value)}")
        return int(value)
    if not isinstance(value, list | tuple):
        raise InputError(f"{place} must be a list of {('jobs', 'windows', 'machines')[depth - 1]}, not {brief(value)}")
    return [_nested(entry, f"{place}[{k}]", depth - 1) for k, entry in enumerate(value)]


def _placement_faults(instance: Instance, machines: Machines) -> Iterator[Fault]:
    if len(machines) != instance.machine_count:
        yield "known machines", f"the number of machines is {instance.machine_count}, not {len(machines)}"
        return
    known = range(1, instance.job_count + 1)
    uses = Counter(job for windows in machines for jobs in windows for job in jobs)
    for job in sorted(uses.keys() - known):
        yield "known jobs", f"there is no job {brief(job)}; jobs are numbered 1 to {instance.job_count}"
    for job in known:
        if uses[job] != 1:
            yield (
                "each job once",
                f"job {instance.job_name(job)} " + (f"runs {uses[job]} times" if uses[job] else "is left out"),
            )
    for i, windows in enumerate(machines):
        machine = f"machine {instance.machine_name(i + 1)}"
        if instance.ticks.window[i] == NEVER and any(windows[1:]):
            yield "no maintenance", f"{machine} is never maintained, so all its jobs belong in one window"
        for job in (job for jobs in windows for job in jobs if job in known):
            if instance.ticks.processing[i, job] == CANNOT:
                yield "eligibility", f"{machine} cannot run job {instance.job_name(job)}"


def _overrun(instance: Instance, machine: int, window: int, used: int, needed: int) -> Fault:
    place = f"window {window + 1} of machine {instance.machine_name(machine + 1)}"
    length = int(instance.ticks.window[machine])
    if used > length:
        return "window length", f"{place} lasts {instance.time(length)}, but its jobs take {instance.time(used)}"
    return (
        "closing setup",
        f"{place} lasts {instance.time(length)}, but its closing setup ends at {instance.time(needed)}",
    )


def _misstatements(instance: Instance, stated: list[float], pair: Pair) -> Iterator[Fault]:
    for name, value, ticks in zip(_OBJECTIVES, stated, pair, strict=True):
        actual = Fraction(ticks, instance.scale)
        # A program that adds up floats is off by rounding, which is far less than the thousandth that a tick is.
        rounding = max(Fraction(1, 10**6), actual / 10**15) if isinstance(value, float) else 0
        if abs(Fraction(value) - actual) > rounding:
            yield f"stated {name}", f"it is given as {brief(value)}, but the schedule's is {instance.time(ticks)}"


def _dominated(pairs: dict[int, Pair]) -> Iterator[Violation]:
    best = None
    for number in sorted(pairs, key=pairs.__getitem__):
        if best is None or pairs[number][1] < pairs[best][1]:
            best = number
        elif pairs[number] == pairs[best]:
            yield Violation(number, "non-dominance", f"it repeats point {best}")
        else:
            yield Violation(number, "non-dominance", f"point {best} dominates it")
