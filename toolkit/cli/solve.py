"""`upmsp solve`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import upmsp
from upmsp.cli.terminal import INTERRUPTED, say
from upmsp.instances.files.atomic import require_writable
from upmsp.registry import ALGORITHMS, load
from upmsp.solving import DEFAULT_SEED


def solve(
    instance_file: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance, in any format.")],
    algorithm: Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(ALGORITHMS)}.")] = "auto",
    model: Annotated[str | None, typer.Option(metavar="NAME", help="The exact model: pattern or compact.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds of solving.")] = None,
    evaluations: Annotated[int | None, typer.Option(metavar="N", help="Solutions that a heuristic may try.")] = None,
    memory_limit: Annotated[float | None, typer.Option(metavar="MB", help="Memory that a proof may take.")] = None,
    seed: Annotated[int, typer.Option(metavar="K", help="The random seed.")] = DEFAULT_SEED,
    workers: Annotated[int | None, typer.Option(metavar="W", help="Cores to use. Default: all.")] = None,
    start: Annotated[Path | None, typer.Option(metavar="RESULT", help="An earlier result to improve on.")] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the algorithm.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="RESULT.json", help="Save the result.")] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
) -> None:
    """Find the trade-offs between makespan and total tardiness."""
    parameters = dict(map(_setting, settings or []))
    parameters |= {key: value for key, value in [("model", model), ("memory_limit", memory_limit)] if value is not None}
    load(algorithm, parameters)
    if out:
        require_writable(out)
    instance = upmsp.read(instance_file)
    result = upmsp.solve(
        instance,
        algorithm,
        time_limit=time_limit,
        evaluations=evaluations,
        seed=seed,
        workers=workers,
        start=upmsp.read_result(start, instance) if start else None,
        progress=not quiet,
        **parameters,
    )
    try:
        if out:
            result.save(out)
    finally:
        say(f"{_heading(result, instance_file)}\n{result}")
    if result.stopped == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise upmsp.InputError(f"--set takes NAME=VALUE, not {text!r}")
    name = name.strip().replace("-", "_")
    try:
        return name, json.loads(value.lower())
    except ValueError:
        return name, value


def _heading(result: upmsp.Result, path: Path) -> str:
    instance = result.instance
    unit = f", times in {instance.unit}" if instance.unit else ""
    stopped = "" if result.stopped == "finished" else f", stopped: {result.stopped}"
    return (
        f"{instance.name or path.name}: {instance.job_count} jobs × {instance.machine_count} machines{unit}\n"
        f"{result.algorithm}, seed {result.seed}, {result.evaluations:,} evaluations, {result.seconds:.2f} s{stopped}"
    )
