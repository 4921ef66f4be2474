"""All that rests on Numba's private interfaces: a cache of our own, and quicker compilation.

Any Numba may change them, so each has a way back to plain compilation.
"""

import copy
import functools
import gc
import pickle
from collections.abc import Callable, Mapping
from typing import Any

import numba
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from upmsp.runtime import cache
from upmsp.runtime.digest import digest_of
from upmsp.runtime.fallback import warn_of_plain_compilation


def cached_kernel(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    compiled = numba.njit(pipeline_class=_if_working(_KernelCompiler), **options)(function)
    if not isinstance(compiled._cache, NullCache):
        raise TypeError("a kernel's cache is of an unknown kind")
    compiled._cache = _KernelCache(function)
    return compiled


def lean_helper(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    compiled = numba.njit(pipeline_class=_if_working(_HelperCompiler), **options)(function)
    if options["forceinline"]:
        _share_among_constants(compiled, _shortcuts_work)
    return compiled


class _KernelCache(NullCache):  # type: ignore[misc]
    """Stands in for Numba's cache, which misses edits to a called function and fails where nothing is writable."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._name = function, f"{function.__module__}.{function.__name__}"

    def load_overload(self, *arguments: Any) -> Any:
        try:
            signature, context = arguments
            # All that a loaded kernel needs. Numba's own cache also loads every implementation, which is slow.
            rtsys.initialize(context)
            payload = cache.load(self._name, digest_of(self._function, signature))
            return CompileResult._rebuild(context, *pickle.loads(payload)) if payload else None
        except Exception as error:
            warn_of_plain_compilation(error)
            return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            signature, compiled = arguments
            cache.store(self._name, digest_of(self._function, signature), dumps(compiled._reduce()))
        except Exception as error:
            warn_of_plain_compilation(error)


class _KernelCompiler(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        # The compiler makes millions of objects that live to its end. Searching them for garbage takes a tenth longer.
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(function)
        finally:
            if collecting:
                gc.enable()


class _LinkedOnly(JITCodeLibrary):  # type: ignore[misc]
    """Code that is optimised and turned into machine code only as part of the kernels that call it."""

    def _optimize_final_module(self) -> None:
        """Left to the kernel."""

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _HelperCompiler(Compiler):  # type: ignore[misc]
    """Numba would make machine code of each helper, and again of each of its callers. That is a third of its time."""

    def compile_extra(self, function: Callable[..., Any]) -> Any:
        state = self.state
        state.library = _LinkedOnly(state.targetctx.codegen(), function.__qualname__)
        state.flags = copy.copy(state.flags)
        state.flags.no_compile = True
        result = super().compile_extra(function)
        # Numba files a function under its entry point, which must be a built-in and is never called.
        entry_point = object().__sizeof__
        state.targetctx.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)


def _share_among_constants(compiled: Any, enabled: Callable[[], bool]) -> None:
    """Numba would compile a function anew for each constant that it is passed. Inlining folds them anyway."""
    plain = compiled.get_call_template

    def get_call_template(arguments: Any, *rest: Any) -> Any:
        if enabled():
            constants = (numba.types.IntegerLiteral, numba.types.BooleanLiteral)
            arguments = tuple(kind.literal_type if isinstance(kind, constants) else kind for kind in arguments)
        return plain(arguments, *rest)

    compiled.get_call_template = get_call_template


def _if_working(compiler: type[Any]) -> Callable[..., Any]:
    return lambda *arguments, **keywords: (compiler if _shortcuts_work() else Compiler)(*arguments, **keywords)


@functools.cache
def _shortcuts_work() -> bool:
    """Try them on a tiny kernel, before the first real one."""
    try:
        add = numba.njit(pipeline_class=_HelperCompiler, no_cpython_wrapper=True, forceinline=True)(lambda a, b: a + b)
        _share_among_constants(add, lambda: True)
        if numba.njit(pipeline_class=_KernelCompiler)(lambda a: add(a, 1))(2) != 3:
            raise ArithmeticError("a trial kernel gave the wrong sum")
    except Exception as error:
        warn_of_plain_compilation(error)
        return False
    return True
