"""`upmsp verify`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.terminal import FAILED, note, say
from upmsp.instances.display import Listing, counted, visible
from upmsp.validation import verification
from upmsp.validation.verification import CHECKS, DEFAULT_SEEDS, DEFAULT_TIME_LIMIT, Verification

MAX_LINES_FOR_A_CHECK = 5


def verify(
    files: Annotated[
        list[Path] | None, typer.Argument(metavar="[INSTANCE]...", help="Default: the paper's twelve small sizes.")
    ] = None,
    algorithm: Annotated[str, typer.Option(metavar="NAME", help="The heuristic to measure.")] = "nica",
    seeds: Annotated[int, typer.Option(metavar="K", help="How many runs of it.")] = DEFAULT_SEEDS,
    evaluations: Annotated[int | None, typer.Option(metavar="N", help="For each run. Default: its own.")] = None,
    time_limit: Annotated[float, typer.Option(metavar="S", help="Seconds for each proof.")] = DEFAULT_TIME_LIMIT,
) -> None:
    named = [(str(file), upmsp.read(file)) for file in files or ()]
    named = named or [(str(instance.name), instance) for instance in upmsp.suite("small")]
    done: list[tuple[str, Verification]] = []
    try:
        for number, (name, instance) in enumerate(named, 1):
            outcome = verification.verify(
                instance, upmsp.solve, algorithm=algorithm, seeds=seeds, evaluations=evaluations, time_limit=time_limit
            )
            done.append((name, outcome))
            note(f"Verified {number} of {len(named)}: {visible(name)}")
    finally:
        if done:
            _print(done, f"{algorithm} with {counted(seeds, 'seed')}")
    if not all(outcome.agrees for _, outcome in done):
        raise typer.Exit(FAILED)


def _print(done: Sequence[tuple[str, Verification]], heuristic: str) -> None:
    header = ("instance", *CHECKS, "found", "inexpressible", "search missed")
    say(Listing(header, [(name, *_cells(outcome)) for name, outcome in done], name_columns=1).text())
    for name, outcome in done:
        for remark in [*outcome.notes, *_complaints(outcome)]:
            say(visible(f"{name}: {remark}"))
    outcomes = [outcome for _, outcome in done]
    if points := sum(outcome.points for outcome in outcomes):
        say(f"{heuristic} found {_share(sum(outcome.found for outcome in outcomes), points)} proven points.")
    split = [(outcome.found, outcome.missed) for outcome in outcomes if outcome.missed is not None]
    if within_reach := sum(map(sum, split)):
        share = _share(sum(found for found, _ in split), within_reach)
        say(f"Leaving out the misses that the paper's decoder cannot express, it found {share}.")
    failed = sum(not outcome.agrees for outcome in outcomes)
    say(f"Disagreement on {counted(failed, 'instance')}." if failed else "No disagreement.")


def _cells(outcome: Verification) -> list[str]:
    verdicts = ["-" if found is None else "NO" if found else "yes" for found in outcome.checks.values()]
    misses = ["-" if count is None else str(count) for count in (outcome.inexpressible, outcome.missed)]
    return [*verdicts, f"{outcome.found} of {outcome.points}", *misses]


def _complaints(outcome: Verification) -> list[str]:
    lines = []
    for disagreements in filter(None, outcome.checks.values()):
        lines += disagreements[:MAX_LINES_FOR_A_CHECK]
        if len(disagreements) > MAX_LINES_FOR_A_CHECK:
            lines.append(f"and {len(disagreements) - MAX_LINES_FOR_A_CHECK:,} more of that kind")
    return lines


def _share(part: int, total: int) -> str:
    return f"{part} of {total} ({part / total:.1%})"
