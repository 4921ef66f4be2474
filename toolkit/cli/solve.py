"""`upmsp solve`."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

import upmsp
from upmsp.cli.outputs import (
    SUFFIXES,
    CapOption,
    Choice,
    PickOption,
    kind_of,
    require_safe,
    require_suffix,
    write_outputs,
)
from upmsp.cli.printing import print_result
from upmsp.cli.terminal import BAD_INPUT, INTERRUPTED, complain, note
from upmsp.instances.files.formats import read_quietly
from upmsp.instances.summary import what_was_read
from upmsp.registry import ALGORITHMS, load
from upmsp.replanning.plan import Plan
from upmsp.replanning.starting import plan_to_start_from
from upmsp.solving import DEFAULT_SEED, checked_limits


def solve(
    instance_file: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance, in any format.")],
    algorithm: Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(ALGORITHMS)}.")] = "auto",
    model: Annotated[str | None, typer.Option(metavar="NAME", help="The exact model: pattern or compact.")] = None,
    time_limit: Annotated[float | None, typer.Option(metavar="S", help="Seconds of solving.")] = None,
    evaluations: Annotated[int | None, typer.Option(metavar="N", help="Solutions that a heuristic may try.")] = None,
    memory_limit: Annotated[float | None, typer.Option(metavar="MB", help="Memory that a proof may take.")] = None,
    seed: Annotated[int, typer.Option(metavar="K", help="The random seed.")] = DEFAULT_SEED,
    workers: Annotated[int | None, typer.Option(metavar="W", help="Cores to use. Default: all.")] = None,
    start: Annotated[
        Path | None, typer.Option(metavar="RESULT", help="An earlier result, also of yesterday's orders.")
    ] = None,
    start_pick: Annotated[
        str | None, typer.Option(metavar="RULE", help="Its point that was followed. Default: chosen like today's.")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="A parameter of the algorithm.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="RESULT.json", help="Save the result.")] = None,
    report: Annotated[Path | None, typer.Option(metavar="REPORT.html", help="Save a page of all schedules.")] = None,
    pick: PickOption = None,
    max_makespan: CapOption = None,
    timetable: Annotated[Path | None, typer.Option(metavar="FILE", help="Save the point's times: .csv, .xlsx.")] = None,
    gantt: Annotated[Path | None, typer.Option(metavar="FILE", help="Save its Gantt chart: .png, .svg, .pdf.")] = None,
    front: Annotated[Path | None, typer.Option(metavar="FILE", help="Save a chart of the front.")] = None,
    convergence: Annotated[Path | None, typer.Option(metavar="FILE", help="Save a chart of the progress.")] = None,
    quiet: Annotated[bool, typer.Option("--quiet", help="Show no progress.")] = False,
    everything: Annotated[
        bool | None, typer.Option("--all/--brief", help="Print every point and job, or a screenful even to a pipe.")
    ] = None,
) -> None:
    parameters = dict(map(_setting, settings or []))
    parameters |= {key: value for key, value in [("model", model), ("memory_limit", memory_limit)] if value is not None}
    # What is wrong with the request is told before a large file is read.
    load(algorithm, parameters)
    checked_limits(time_limit, evaluations, workers, seed)
    choice = Choice(pick, max_makespan)
    asked = {"report": report, "timetable": timetable, "gantt": gantt, "front": front, "convergence": convergence}
    outputs = {kind: path for kind, path in asked.items() if path}
    _check_outputs(out, outputs, instance_file, start)
    earlier = _earlier_plan(start, start_pick, choice)
    instance = read_quietly(instance_file)
    plan_to_start_from(earlier, instance, algorithm)
    note("\n".join(what_was_read(instance)))
    result = upmsp.solve(
        instance,
        algorithm,
        time_limit=time_limit,
        evaluations=evaluations,
        seed=seed,
        workers=workers,
        start=earlier,
        progress=not quiet,
        **parameters,
    )
    saved = _save(result, out)
    try:
        print_result(result, instance.name or instance_file.name, choice.point_if_any(result), earlier, everything)
    finally:
        _export(result, choice, outputs, earlier)  # Also when standard output is on a full disk.
    if not saved:
        raise typer.Exit(BAD_INPUT)
    if result.stopped == "interrupted":
        raise typer.Exit(INTERRUPTED)


def _check_outputs(out: Path | None, outputs: dict[str, Path], instance_file: Path, start: Path | None) -> None:
    for kind, path in outputs.items():
        require_suffix(f"--{kind}", path, SUFFIXES[kind])
    if out and kind_of(out):
        raise upmsp.InputError(f"--out saves the result as JSON; for {out}, use --{kind_of(out)}")
    options = {f"--{kind}": path for kind, path in outputs.items()}
    # The result may replace the one it started from, so that one command serves every day.
    require_safe(({"--out": out} if out else {}) | options, [instance_file])
    if start:
        require_safe(options, [start])


def _save(result: upmsp.Result, out: Path | None) -> bool:
    """A failure is told at once and not raised, since the other outputs are then all that is left of the run."""
    try:
        if out:
            result.save(out)
    except upmsp.InputError as error:
        complain(str(error))
        return False
    return True


def _earlier_plan(start: Path | None, rule: str | None, today: Choice) -> Plan | None:
    if start is None:
        if rule is not None:
            raise upmsp.InputError("--start-pick needs --start")
        return None
    if rule is not None:
        return upmsp.read_plan(start, Choice(rule, None, "--start-pick").number or rule)
    # Today's number of a point says nothing of yesterday's front.
    return upmsp.read_plan(start, None if today.number else today.rule, max_makespan=today.max_makespan)


def _export(result: upmsp.Result, choice: Choice, outputs: dict[str, Path], earlier: Plan | None) -> None:
    try:
        point = choice.point(result)
    except upmsp.UpmspError as error:
        of_whole_front = {kind: path for kind, path in outputs.items() if kind not in ("timetable", "gantt")}
        write_outputs(of_whole_front, result, result.pick("makespan"), earlier)
        if result.stopped != "interrupted":
            raise
        complain(str(error))
    else:
        write_outputs(outputs, result, point, earlier)


def _setting(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise upmsp.InputError(f"--set takes NAME=VALUE, not {text!r}")
    name = name.strip().replace("-", "_")
    if name in ("algorithm", "time_limit", "evaluations", "seed", "workers", "start"):
        raise upmsp.InputError(f"{name} has an option of its own: --{name.replace('_', '-')}")
    try:
        return name, json.loads(value.lower())
    except ValueError:
        return name, value
