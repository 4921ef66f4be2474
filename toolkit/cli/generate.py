"""`upmsp generate`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import upmsp
from upmsp.cli.convert import overwrite
from upmsp.cli.outputs import require_another_file
from upmsp.cli.terminal import note
from upmsp.instances.files.documents import format_document
from upmsp.instances.files.instance_json import instance_to_document
from upmsp.instances.generator import SUITES
from upmsp.instances.plants import DRAWN_RULES
from upmsp.solving import DEFAULT_SEED


def generate(
    jobs: Annotated[int | None, typer.Option(metavar="N", help="How many jobs.")] = None,
    machines: Annotated[int | None, typer.Option(metavar="M", help="How many machines.")] = None,
    source: Annotated[
        Path | None, typer.Option("--from", metavar="FILE", help="Add maintenance and due dates to this instance.")
    ] = None,
    suite: Annotated[str | None, typer.Option(metavar="NAME", help=f"A whole suite: {', '.join(SUITES)}.")] = None,
    example: Annotated[bool, typer.Option("--example", help="The paper's six-job example.")] = False,
    max_setup: Annotated[
        int | None, typer.Option(metavar="S", help="The longest setup. Default: 99, or the longest in FILE.")
    ] = None,
    due_dates: Annotated[str, typer.Option(metavar="KIND", help="paper, or spread over the horizon.")] = "paper",
    rules: Annotated[
        str | None,
        typer.Option(metavar="NAMES", help=f"Draw these too, with commas: {', '.join(DRAWN_RULES)}, or all."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="K", help="The random seed.")] = DEFAULT_SEED,
    out: Annotated[
        Path | None, typer.Option(metavar="PATH", help="A file, or a folder for a suite. Default: standard output.")
    ] = None,
) -> None:
    sized = jobs is not None or machines is not None
    if sized + (source is not None) + (suite is not None) + example != 1 or (jobs is None) != (machines is None):
        raise upmsp.InputError("give one of: --jobs with --machines, --from, --suite, --example")
    if example and (due_dates, seed, rules) != ("paper", DEFAULT_SEED, None):
        raise upmsp.InputError("--example is fixed, and takes no --due-dates, --rules or --seed")
    recipe: dict[str, Any] = {"due_dates": due_dates, "seed": seed, "rules": rules or ()}
    if max_setup is not None:
        if suite is not None or example:
            raise upmsp.InputError("--max-setup goes with --jobs or --from")
        recipe["max_setup"] = max_setup
    if source and out:
        require_another_file(source, out)
    if suite is not None:
        _write_suite(upmsp.suite(suite, **recipe), out)
        return
    if jobs is not None and machines is not None:
        instance = upmsp.generate(jobs, machines, **recipe)
    else:
        instance = upmsp.extend(upmsp.read(source), **recipe) if source else upmsp.paper_example()
    if out:
        overwrite(instance, out)
        note(f"Wrote {out}")
    else:
        print(format_document(instance_to_document(instance)), end="")


def _write_suite(instances: list[upmsp.Instance], folder: Path | None) -> None:
    if folder is None:
        raise upmsp.InputError("--suite needs --out, the folder to write to")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise upmsp.InputError(f"cannot make the folder {folder}: {error.strerror}") from error
    for instance in instances:
        overwrite(instance, folder / f"{instance.name}.json")
    note(f"Wrote {len(instances)} instances to {folder}")
