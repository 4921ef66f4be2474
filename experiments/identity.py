"""Knows a user's function by its code and by all that is bound to it, alike in every process.

A pickle will not do: it holds file names, line numbers, and sets in an order that changes from run to run.
"""

import copyreg
import functools
import hashlib
import random
import sys
import types
from collections.abc import Callable, Iterator, Mapping
from pathlib import PurePath
from typing import Any

import numpy as np

from upmsp.instances.instance import Instance

_ATOMS = {type(None), type(...), bool, int, float, complex, str}
_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)
_METHODS = (types.FunctionType, staticmethod, classmethod, property, functools.cached_property)


def digest(function: Callable[..., Any]) -> str:
    """A hash that comments, layout and the place of the file leave alone. Installed libraries count by name."""
    # The values are kept, so that no new object can take the id of one that was seen.
    seen: dict[int, tuple[Any, str]] = {}

    def hashed(value: Any) -> str:
        if type(value) in _ATOMS:
            return repr(value)
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).hexdigest()
        if id(value) not in seen:
            seen[id(value)] = value, "itself"
            parts = [hashed(part) for part in _parts(value)]
            ordered = sorted(parts) if isinstance(value, set | frozenset) else parts
            seen[id(value)] = value, hashed(repr([type(value).__name__, *ordered]).encode())
        return seen[id(value)][1]

    return hashed(function)


def _parts(value: Any) -> list[Any]:
    """What makes the value what it is."""
    if type(value) in (list, tuple, set, frozenset):
        return list(value)
    if type(value) is dict:
        return list(value.items())
    if isinstance(value, Instance):
        return [value.fingerprint]
    if isinstance(value, types.ModuleType):
        return [value.__name__]
    if isinstance(value, types.CodeType):
        return [value.co_code, value.co_consts, value.co_names, value.co_varnames, value.co_exceptiontable]
    if isinstance(value, types.FunctionType):
        return _function_parts(value)
    if isinstance(value, type):
        return _class_parts(value)
    if isinstance(value, functools.partial):
        return [value.func, value.args, sorted(value.keywords.items())]
    if isinstance(value, types.MethodType):
        return [value.__func__, value.__self__]
    if isinstance(value, property | functools.cached_property):
        return [value.fget if isinstance(value, property) else value.func]
    # Such as a jitted or cached function, whose state is the wrapper's own business.
    if callable(value) and _is_installed(type(value).__module__) and hasattr(value, "__wrapped__"):
        return [value.__wrapped__]
    return [type(value), *_state(value)]


def _function_parts(function: types.FunctionType) -> list[Any]:
    bound = [function.__defaults__, function.__kwdefaults__, [_contents(cell) for cell in function.__closure__ or ()]]
    if _is_installed(module := function.__globals__.get("__name__")):
        return [module, function.__qualname__, *bound]
    names = sorted(set(_names(function.__code__)))
    return [function.__code__, *bound, vars(function), list(_used(function.__globals__, names, set()))]


def _contents(cell: types.CellType) -> list[Any]:
    try:
        return [cell.cell_contents]
    except ValueError:
        return []


def _names(code: types.CodeType) -> Iterator[str]:
    yield from (name for name in code.co_names if name not in ("__file__", "__name__"))
    for constant in code.co_consts:
        if isinstance(constant, types.CodeType):
            yield from _names(constant)


def _used(space: Mapping[str, Any], names: list[str], entered: set[str]) -> Iterator[tuple[str, Any]]:
    """The globals among the names, and those of the user's other modules that they lead to."""
    for name in names:
        if name in space:
            value = space[name]
            # Such as `from random import shuffle`: its state is new in each process, so no study could be resumed.
            is_random = isinstance(getattr(value, "__self__", value), _GENERATORS)
            yield name, getattr(value, "__name__", None) if is_random else value
            if isinstance(value, types.ModuleType) and not (value.__name__ in entered or _is_installed(value.__name__)):
                yield from _used(vars(value), names, entered | {value.__name__})


def _class_parts(kind: type) -> list[Any]:
    if _is_installed(kind.__module__):
        return [kind.__module__, kind.__qualname__]
    members = [(name, each) for name, each in vars(kind).items() if isinstance(each, _METHODS) or name[:2] != "__"]
    return [kind.__name__, kind.__bases__, members]


def _state(value: Any) -> list[Any]:
    """What pickle would store of an object. One that it refuses, such as a lock, has no state that matters here."""
    try:
        reducer = copyreg.dispatch_table.get(type(value))
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        return [getattr(value, "__func__", None)]
    if isinstance(reduced, str):
        return [reduced]
    if isinstance(value, set | frozenset):
        return list(value)
    return [*reduced[:3], *(list(items or ()) for items in reduced[3:5])]


def _is_installed(module: str | None) -> bool:
    top = str(module).partition(".")[0]
    folders = PurePath(getattr(sys.modules.get(top), "__file__", None) or "").parts
    return top == "upmsp" or top in sys.stdlib_module_names or bool({"site-packages", "dist-packages"} & set(folders))
