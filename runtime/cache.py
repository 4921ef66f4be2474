"""The folder of compiled kernels: one whole, checksummed file for each, named by all that shaped it.

With no index to keep in step, processes that compile at once cannot corrupt it.
"""

import contextlib
import functools
import hashlib
import os
import re
import sys
import tempfile
import time
from pathlib import Path

import llvmlite.binding as llvm
import numba
import numpy as np
import platformdirs

from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import replacing
from upmsp.instances.version import VERSION

UNUSED_SECONDS = 30 * 24 * 3600
"""How long the files of another version are kept after their last use. It may still be installed elsewhere."""

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_ENTRY = re.compile(r"(?P<name>upmsp\.[\w.]+)(-(?P<build>[0-9a-f]{8}))?-[0-9a-f]{24}")


@functools.cache
def cache_folders() -> tuple[Path, ...]:
    """Where compiled kernels may be kept, best first. Reading tries each, and writing stops at the first that works."""
    if chosen := os.environ.get("UPMSP_CACHE"):
        return (Path(chosen).absolute(),)
    folders = [platformdirs.user_cache_path("upmsp")]
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            fallback = Path(tempfile.gettempdir()) / f"upmsp-{os.getuid()}"
            fallback.mkdir(mode=0o700, exist_ok=True)
            status = fallback.lstat()
            # Loading a kernel runs it, so a folder that others can write to will not do.
            if status.st_uid == os.getuid() and not status.st_mode & 0o022:
                folders.append(fallback)
    return tuple(folders)


def load(name: str, digest: str) -> bytes | None:
    for folder in cache_folders():
        with contextlib.suppress(OSError):
            path = folder / _file_name(name, digest)
            stored = path.read_bytes()
            if hashlib.sha256(payload := stored[_CHECKSUM_BYTES:]).digest() == stored[:_CHECKSUM_BYTES]:
                with contextlib.suppress(OSError):
                    os.utime(path)
                return payload
    return None


def store(name: str, digest: str, payload: bytes) -> None:
    """Keep the payload if any folder can be written to."""
    if folder := writable_folder():
        with contextlib.suppress(InputError), replacing(folder / _file_name(name, digest)) as file:
            file.write(hashlib.sha256(payload).digest() + payload)
        _prune(folder, name)


def writable_folder() -> Path | None:
    for folder in cache_folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            probe = folder / f".{os.getpid()}-{time.perf_counter_ns()}.part"
            probe.touch()
            probe.unlink()
            return folder
    return None


def _prune(folder: Path, superseded: str) -> None:
    """Delete the long unused files of other builds, and of the kernel that was just compiled anew."""
    with contextlib.suppress(OSError):
        for path in folder.iterdir():
            entry = _ENTRY.fullmatch(path.name)
            if entry and (entry["build"] != _build() or entry["name"] == superseded):
                with contextlib.suppress(OSError):
                    if time.time() - path.stat().st_mtime > UNUSED_SECONDS:
                        path.unlink()


def _file_name(name: str, digest: str) -> str:
    return f"{name}-{_build()}-{digest[:24]}"


@functools.cache
def _build() -> str:
    """A hash of the versions, the settings and the processor that kernels are compiled with."""
    config = numba.config
    features = config.CPU_FEATURES
    if features is None:
        # LLVM cannot tell them on every processor.
        with contextlib.suppress(RuntimeError):
            features = llvm.get_host_cpu_features().flatten()
    target = llvm.get_process_triple(), config.CPU_NAME or llvm.get_host_cpu_name(), features, config.ENABLE_AVX
    build = VERSION, sys.version, numba.__version__, np.__version__, config.BOUNDSCHECK, config.OPT, target
    return hashlib.sha256(repr(build).encode()).hexdigest()[:8]
