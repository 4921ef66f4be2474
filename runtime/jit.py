"""How kernels are compiled and cached.

`kernel` marks a function that Python calls. `inline` and `helper` mark the functions below it, which stay plain
Python when called from Python. None of them may allocate: the caller owns every buffer, and with Numba's reference
counting off, passing named tuples of arrays around is free.
"""

import contextlib
import functools
import hashlib
import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
import platformdirs
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.extending import register_jitable

from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import replacing

Function = TypeVar("Function", bound=Callable[..., Any])

unsigned = cast(Callable[[int], int], np.uint32)
"""Marks an index as not negative, so that Numba leaves out its test for counting from the end."""

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_OWN_IMPORT = re.compile(rb"^from (upmsp[\w.]*) import", re.MULTILINE)


def kernel(function: Function) -> Function:
    """Compile on the first call, cache on disk, and release the GIL while running."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    if compiled is not function:
        compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def inline(function: Function) -> Function:
    """A small function that is copied into each kernel that calls it."""
    return _callable_from_kernels(function, forceinline=True)


def helper(function: Function) -> Function:
    """A larger function that kernels call."""
    return _callable_from_kernels(function, forceinline=False)


def _callable_from_kernels(function: Function, *, forceinline: bool) -> Function:
    # Unlike `register_jitable`, this compiles a function once, whatever the options of its callers.
    compiled = numba.njit(no_cpython_wrapper=True, forceinline=forceinline, **_OPTIONS)(function)
    if compiled is not function:
        vars(function)["_numba_type_"] = numba.typeof(compiled)
        vars(function)["_compiled"] = compiled  # The type holds it only weakly.
    return function


def view(function: Function) -> Function:
    """A function that returns a slice of an array, which without reference counting only works when pasted in."""
    return cast(Function, register_jitable(inline="always", _nrt=True)(function))


@functools.cache
def cache_folders() -> tuple[Path, ...]:
    """Where compiled kernels may be kept, best first. Reading tries each, and writing stops at the first that works."""
    if chosen := os.environ.get("UPMSP_CACHE"):
        return (Path(chosen),)
    folders = [platformdirs.user_cache_path("upmsp")]
    with contextlib.suppress(OSError, AttributeError):
        fallback = Path(tempfile.gettempdir()) / f"upmsp-{os.getuid()}"
        fallback.mkdir(mode=0o700, exist_ok=True)
        status = fallback.lstat()
        # Loading a kernel runs it, so a folder that others can write to will not do.
        if status.st_uid == os.getuid() and not status.st_mode & 0o022:
            folders.append(fallback)
    return tuple(folders)


@functools.cache
def _source(module: str) -> bytes:
    return Path(sys.modules[module].__file__ or "").read_bytes()


def _sources_behind(module: str) -> list[bytes]:
    """The module's source and that of all it imports from this package. Numba's own cache sees only the first."""
    modules = [module]
    for name in modules:
        modules.extend(sorted({match.decode() for match in _OWN_IMPORT.findall(_source(name))} - set(modules)))
    return [_source(name) for name in modules]


class _KernelCache:
    """Stands in for Numba's cache: one whole, checksummed file for each kernel, named by all that shaped it.

    With no index to keep in step, processes that compile at once cannot corrupt it.
    """

    cache_path = None

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        # All that a loaded kernel needs. Numba's own cache also loads every implementation, which is slow.
        rtsys.initialize(context)
        for path in self._paths(signature, context.codegen()):
            with contextlib.suppress(OSError):
                stored = path.read_bytes()
                if hashlib.sha256(stored[32:]).digest() == stored[:32]:
                    return CompileResult._rebuild(context, *pickle.loads(stored[32:]))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        payload = dumps(compiled._reduce())
        for path in self._paths(signature, compiled.codegen):
            with contextlib.suppress(OSError, InputError):
                path.parent.mkdir(parents=True, exist_ok=True)
                with replacing(path) as file:
                    file.write(hashlib.sha256(payload).digest() + payload)
                return

    def flush(self) -> None:
        """Numba asks for this before recompiling. A changed kernel gets a new file name, so nothing is stale."""

    def _paths(self, signature: Any, codegen: Any) -> list[Path]:
        build = (sys.version, numba.__version__, numba.config.BOUNDSCHECK, codegen.magic_tuple(), str(signature))
        digest = hashlib.sha256(b"".join([repr(build).encode(), *_sources_behind(self._function.__module__)]))
        name = f"{self._function.__module__}.{self._function.__name__}-{digest.hexdigest()[:24]}"
        return [folder / name for folder in cache_folders()]
