"""Confirms a result, whichever program made it, by timing its schedules anew."""

import math
import os
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.documents import load_document, reading
from upmsp.instances.files.result_json import check_result_header
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Result, result_to_document
from upmsp.instances.ticks import Pair
from upmsp.validation.certificates.claims import bound_faults
from upmsp.validation.retiming import Fault, retime

__all__ = ["Violation", "check", "point_faults", "retime"]

_OBJECTIVES = ("makespan", "tardiness")


class Violation(NamedTuple):
    """A rule that a point, numbered from 1 in the order of the result, breaks. Point 0 stands for its bounds."""

    point: int
    rule: str
    detail: str

    def __str__(self) -> str:
        culprit = f"point {self.point}" if self.point else "the result"
        return f'{culprit} breaks the rule "{self.rule}": {self.detail}'


def check(instance: Instance, result: Result | Mapping[str, Any] | str | os.PathLike[str]) -> list[Violation]:
    """Every rule that the result breaks, so an empty list confirms it.

    Certified bounds are held against their prices, and all bounds against the result's own schedules. Other claims of
    optimality are not judged.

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


def _check_document(instance: Instance, document: Any) -> list[Violation]:
    check_result_header(document, instance)
    violations, pairs = [], {}
    for number, entry in enumerate(document["front"], 1):
        place = f"point {number}"
        _require_keys(entry, place)
        pair, faults = point_faults(instance, entry["machines"], {key: entry[key] for key in _OBJECTIVES}, place)
        if pair:
            pairs[number] = pair
        violations += [Violation(number, *fault) for fault in faults]
    violations += [Violation(0, *fault) for fault in bound_faults(instance, document, pairs)]
    return sorted([*violations, *_dominated(pairs)], key=lambda violation: violation.point)


def point_faults(
    instance: Instance, machines: Any, stated: Mapping[str, Any], place: str = "a schedule"
) -> tuple[Pair | None, list[Fault]]:
    """`retime` for unchecked lists, with the faults of any objectives that are stated."""
    values = {key: _plain(value) for key, value in stated.items()}
    for key, value in values.items():
        if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < math.inf:
            raise InputError(f'{place}: "{key}" must be a number, not {brief(value)}')
    pair, faults = retime(instance, _nested(machines, f"{place}: machines", depth=3))
    return pair, list(_misstatements(instance, values, pair)) if pair else faults


def _require_keys(entry: Any, place: str) -> None:
    if not isinstance(entry, Mapping):
        raise InputError(f"{place} must be an object, not {brief(entry)}")
    for key in (*_OBJECTIVES, "machines"):
        if key not in entry:
            raise InputError(f'{place} has no "{key}"')


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value


def _nested(value: Any, place: str, depth: int) -> Any:
    value = _plain(value)
    if depth == 0:
        if isinstance(value, bool) or not (isinstance(value, int) or (isinstance(value, float) and value.is_integer())):
            raise InputError(f"{place} must be a job number, not {brief(value)}")
        return int(value)
    if not isinstance(value, list | tuple | range):
        raise InputError(f"{place} must be a list of {('jobs', 'windows', 'machines')[depth - 1]}, not {brief(value)}")
    empty = (list, tuple) if depth == 2 else ()  # There may be millions of empty windows.
    return [
        entry if type(entry) in empty and not entry else _nested(entry, f"{place}[{k}]", depth - 1)
        for k, entry in enumerate(value)
    ]


def _misstatements(instance: Instance, stated: Mapping[str, float], pair: Pair) -> Iterator[Fault]:
    scales = (instance.scale, instance.scale * instance.weight_scale)
    for name, value in stated.items():
        ticks, scale = pair[_OBJECTIVES.index(name)], scales[_OBJECTIVES.index(name)]
        actual = Fraction(ticks, scale)
        # A program that adds up floats is off by rounding, which is far less than a tick.
        rounding = max(Fraction(1, max(10**6, 4 * scale)), actual / 10**15) if isinstance(value, float) else 0
        if abs(Fraction(value) - actual) > rounding:
            shown = ticks if scale == 1 else ticks / scale
            yield f"stated {name}", f"it is given as {brief(value)}, but the schedule's is {shown}"


def _dominated(pairs: dict[int, Pair]) -> Iterator[Violation]:
    best = None
    for number in sorted(pairs, key=pairs.__getitem__):
        if best is None or pairs[number][1] < pairs[best][1]:
            best = number
        elif pairs[number] == pairs[best]:
            yield Violation(number, "non-dominance", f"it repeats point {best}")
        else:
            yield Violation(number, "non-dominance", f"point {best} dominates it")
