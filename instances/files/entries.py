"""Typed entries of a JSON object."""

from collections.abc import Mapping
from typing import Any

from upmsp.instances.checks import within
from upmsp.instances.errors import InputError, brief
from upmsp.instances.tables import sized

_KINDS = {str: "text", int: "a whole number", bool: "true or false", list: "a list", dict: "an object"}


def entry(mapping: Any, key: str, kind: type, default: Any) -> Any:
    if not isinstance(mapping, Mapping):
        raise InputError(f'expected an object with "{key}", not {brief(mapping)}')
    value = mapping.get(key)
    found = list if isinstance(value, tuple) else type(value)
    if value is not None and kind not in (object, found):
        raise InputError(f'"{key}" must be {_KINDS[kind]}, not {brief(value)}')
    return default if value is None else value


def time_entry(mapping: Any, key: str) -> float:
    return _number(key, entry(mapping, key, object, None))


def pairs_entry(mapping: Any, key: str) -> tuple[tuple[float, float], ...]:
    pairs = (sized(pair, f'an entry of "{key}"', (2, "each objective")) for pair in entry(mapping, key, list, []))
    return tuple((_number(key, first), _number(key, second)) for first, second in pairs)


def _number(key: str, value: Any) -> float:
    checked = within(f'"{key}"', value, 0)
    return value if isinstance(value, int) else checked
