"""`upmsp prepare`."""

from typing import Annotated

import typer

from upmsp import engines
from upmsp.cli.terminal import say
from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError
from upmsp.runtime import cache
from upmsp.solving import MAX_WORKERS, available_cores


def prepare(
    workers: Annotated[int | None, typer.Option(metavar="W", help="Cores to compile on. Default: all.")] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
) -> None:
    workers = available_cores() if workers is None else whole("--workers", workers, 1, MAX_WORKERS)
    if (folder := cache.writable_folder()) is None:
        raise InputError(f"cannot write to {cache.cache_folders()[0]}; set UPMSP_CACHE to a folder for the kernels")
    engines.prepare(workers, progress=not quiet)
    say(f"All kernels are compiled, in {folder}")
