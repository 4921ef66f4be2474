"""Checks for an algorithm's parameters."""

import dataclasses
from collections.abc import Callable, Mapping
from typing import Any

from upmsp.instances.errors import InputError, brief, unknown


def switch(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {brief(value)}")
    return value


def build(parameters: type[Any], owner: str, values: Mapping[str, Any]) -> Any:
    """An instance of a self-checking parameter dataclass, refusing names that it does not have."""
    names = [field.name for field in dataclasses.fields(parameters)]
    for name in values:
        if name not in names:
            raise unknown(f"{owner} parameter", name, names)
    return parameters(**values)


def settle(parameters: object, name: str, check: Callable[..., Any], *limits: Any, **options: Any) -> None:
    """Check one field of a frozen dataclass, and store it as the plain type that kernels and files expect."""
    object.__setattr__(parameters, name, check(name, getattr(parameters, name), *limits, **options))
