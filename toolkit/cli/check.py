"""`upmsp check`."""

from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.terminal import FAILED, say
from upmsp.instances.display import counted, visible
from upmsp.instances.files.bounds_json import read_bounds
from upmsp.instances.files.documents import load_document
from upmsp.validation import checker
from upmsp.validation.certificates.claims import Claim, claims_of, uncertified

MAX_LINES = 50
MAX_BOUNDS = 6


def check(
    instance: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance file.")],
    result: Annotated[Path, typer.Argument(metavar="RESULT", help="A result file, from any program.")],
) -> None:
    problem = upmsp.read(instance)
    violations = checker.check(problem, result)
    if not violations:
        say("Confirmed: every schedule keeps the rules and has its stated objectives, and no point dominates another.")
        if bounds := read_bounds(load_document(result)):
            _tell("confirmed from the saved prices", claims_of(problem, bounds.certified))
            _tell("that rest on the solver's branching alone, and are not checked", uncertified(problem, bounds))
        say("Whether a point is optimal is not checked here: `upmsp verify` and `--algorithm exact` do that.")
        return
    for violation in violations[:MAX_LINES]:
        say(visible(str(violation)))
    shown = f", of which the first {MAX_LINES} are shown" if len(violations) > MAX_LINES else ""
    say(f"Not confirmed: {counted(len(violations), 'violation')}{shown}.")
    raise typer.Exit(FAILED)


def _tell(standing: str, claims: list[Claim]) -> None:
    if claims:
        more = [f"and {len(claims) - MAX_BOUNDS:,} more"] if len(claims) > MAX_BOUNDS else []
        say(f"Lower bounds {standing}: {'; '.join([claim.words for claim in claims[:MAX_BOUNDS]] + more)}.")
