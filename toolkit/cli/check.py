"""`upmsp check`."""

from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.terminal import FAILED, say
from upmsp.instances.display import counted, visible
from upmsp.validation import checker

MAX_LINES = 50


def check(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result file, from any program.")],
) -> None:
    violations = checker.check(upmsp.read(instance), result)
    if not violations:
        say("Confirmed: every schedule keeps the rules and has its stated objectives, and no point dominates another.")
        say("Whether a point is optimal is not checked here: `upmsp verify` and `--algorithm exact` do that.")
        return
    for violation in violations[:MAX_LINES]:
        say(visible(str(violation)))
    shown = f", of which the first {MAX_LINES} are shown" if len(violations) > MAX_LINES else ""
    say(f"Not confirmed: {counted(len(violations), 'violation')}{shown}.")
    raise typer.Exit(FAILED)
