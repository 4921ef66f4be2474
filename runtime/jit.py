"""How kernels are compiled.

`kernel` marks a function that Python calls. `inline` and `helper` mark the functions below it, which stay plain
Python when called from Python. None of them may allocate: the caller owns every buffer, and with Numba's reference
counting off, passing named tuples of arrays around is free.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable

from upmsp.runtime.fallback import warn_of_plain_compilation

Function = TypeVar("Function", bound=Callable[..., Any])

unsigned = cast(Callable[[int], int], np.uint32)
"""Marks an index as not negative, so that Numba leaves out its test for counting from the end."""

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compile on the first call, cache on disk, and release the GIL while running."""
    return cast(Function, _jitted(function, nogil=True))


def inline(function: Function) -> Function:
    """A small function that is copied into each kernel that calls it."""
    return _callable_from_kernels(function, forceinline=True)


def helper(function: Function) -> Function:
    """A larger function that kernels call."""
    return _callable_from_kernels(function, forceinline=False)


def view(function: Function) -> Function:
    """A function that returns a slice of an array, which without reference counting only works when pasted in."""
    vars(function)["_options"] = options = {"inline": "always", "_nrt": True}
    return cast(Function, register_jitable(**options)(function))


def _callable_from_kernels(function: Function, *, forceinline: bool) -> Function:
    # Unlike `register_jitable`, this compiles a function once, whatever the options of its callers.
    if "_compiled" not in vars(function) and not numba.config.DISABLE_JIT:
        compiled = _jitted(function, no_cpython_wrapper=True, forceinline=forceinline)
        vars(function)["_numba_type_"] = numba.typeof(compiled)
        vars(function)["_compiled"] = compiled  # The type holds it only weakly.
    return function


def _jitted(function: Function, **options: bool) -> Any:
    if numba.config.DISABLE_JIT:
        return function
    vars(function)["_options"] = all_options = _OPTIONS | options
    try:
        from upmsp.runtime import hooks

        return (hooks.lean_helper if "no_cpython_wrapper" in options else hooks.cached_kernel)(function, all_options)
    except Exception as error:
        warn_of_plain_compilation(error)
        return numba.njit(**all_options)(function)
