"""A hash of all that shapes a compiled kernel.

It is taken of the code and constants in memory, which are what Numba compiles. The files may have changed since.
"""

import enum
import hashlib
import sys
from collections.abc import Iterator
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numba
import numpy as np

_LIBRARIES = {"numba", "numpy", *sys.stdlib_module_names}
"""Their functions are known by name, since their versions are part of every file name in the cache."""
_CONSTANTS = (int, float, complex, str, bytes, type(None), range, slice, enum.Enum, np.generic, np.dtype)


def digest_of(function: object, signature: Any = ()) -> str:
    """Of the function, all the functions and constants that it reaches, and the types of its arguments."""
    parts = [*_parts((function, *signature), set())]
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _parts(value: Any, seen: set[Any], attributes: tuple[str, ...] = ()) -> Iterator[object]:
    """`attributes` are the names that the code at hand may look up in a module."""
    if isinstance(value, _CONSTANTS):
        yield repr(value)
    elif isinstance(value, np.ndarray):
        yield repr(value.dtype), value.shape, value.tobytes()
    elif isinstance(value, frozenset):
        yield sorted(map(repr, value))
    elif isinstance(value, tuple):
        yield getattr(value, "_fields", ()), [[*_parts(item, seen)] for item in value]
    elif isinstance(value, numba.types.Type):
        yield str(value), [*_parts(getattr(value, "instance_class", None), seen)]
        yield from _parts(tuple(value) if isinstance(value, numba.types.BaseTuple) else (), seen)
    elif isinstance(value, CodeType):
        yield value.co_code, value.co_exceptiontable, value.co_names, value.co_varnames, value.co_argcount
        yield from _parts(value.co_consts, seen)
    else:
        home = value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None) or "builtins"
        yield home, getattr(value, "__name__", type(value).__name__)
        if home.partition(".")[0] not in _LIBRARIES and (id(value), attributes) not in seen:
            seen.add((id(value), attributes))
            yield from _inside(value, seen, attributes)


def _inside(value: Any, seen: set[Any], attributes: tuple[str, ...]) -> Iterator[object]:
    if isinstance(value, ModuleType):
        yield from _named(vars(value), attributes, seen)
    elif isinstance(value, type):
        members = tuple(value) if issubclass(value, enum.Enum) else ()
        yield getattr(value, "_fields", ()), repr(getattr(value, "_field_defaults", ())), repr(members)
    elif isinstance(value, FunctionType):
        cells = tuple(cell.cell_contents for cell in value.__closure__ or ())
        yield vars(value).get("_options")
        yield from _parts((value.__code__, value.__defaults__, cells), seen)
        yield from _named(value.__globals__, tuple(_names(value.__code__)), seen)
        if "_options" not in vars(value):
            # It has none of our decorators, so it is given its code by an `@overload` beside it.
            yield from _parts(tuple(item for item in value.__globals__.values() if callable(item)), seen)
    else:
        yield from _parts(getattr(value, "__wrapped__", None), seen)


def _named(namespace: dict[str, Any], names: tuple[str, ...], seen: set[Any]) -> Iterator[object]:
    for name in names:
        if name in namespace:
            yield name
            yield from _parts(namespace[name], seen, names if isinstance(namespace[name], ModuleType) else ())


def _names(code: CodeType) -> Iterator[str]:
    yield from code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _names(constant)
