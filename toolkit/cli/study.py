"""`upmsp study`."""

from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.terminal import FAILED, INTERRUPTED, complain, note, say
from upmsp.instances.display import counted


def study(
    source: Annotated[str, typer.Argument(metavar="NAME|FILE.toml", help="paper, tuning, ablation or comparison.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The study's folder. Finished runs in it are kept.")],
    quick: Annotated[bool, typer.Option("--quick", help="A small version of a built-in study.")] = False,
    reference: Annotated[
        str | None,
        typer.Option(
            metavar="known|own|paper",
            help="Measure against the shipped fronts too, the study's proofs and runs, or the runs compared alone. "
            "Default: the folder's, or known.",
        ),
    ] = None,
    workers: Annotated[int | None, typer.Option(metavar="W", help="Local processes. Default: all cores.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
    worker_wait: Annotated[
        float, typer.Option(metavar="S", help="How long to wait once the cluster has lost all its workers.")
    ] = 60,
) -> None:
    try:
        done = upmsp.study(
            source,
            out=out,
            quick=quick,
            reference=reference,
            workers=workers,
            scheduler=scheduler,
            worker_wait=worker_wait,
            progress=True,
        )
    except KeyboardInterrupt:
        note("Interrupted. The same command goes on from here.")
        raise typer.Exit(INTERRUPTED) from None
    say(next(iter(done.tables.values())))
    say(f"All tables and charts: {done.folder / 'summary.html'}")
    if done.failures:
        complain(
            f"{counted(len(done.failures), 'run')} failed; the same command tries again. First: {done.failures[0]}"
        )
        raise typer.Exit(FAILED)
