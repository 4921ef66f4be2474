"""What `solve` and `report` share: choosing a point, and checking and writing the files that show it."""

import contextlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.terminal import note
from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, UpmspError, unknown
from upmsp.instances.files.atomic import require_writable
from upmsp.instances.files.formats import looks_like_instance
from upmsp.instances.result import PICKING_RULES, Point, Result
from upmsp.plots.saving import CHART_SUFFIXES, CHARTS, write_chart
from upmsp.replanning.plan import Plan
from upmsp.report.page import PAGE_SUFFIXES
from upmsp.report.timetable import TIMETABLE_SUFFIXES

SUFFIXES = {"report": PAGE_SUFFIXES, "timetable": TIMETABLE_SUFFIXES} | dict.fromkeys(CHARTS, CHART_SUFFIXES)

PickOption = Annotated[
    str | None,
    typer.Option(metavar="RULE", help="The point to show: knee (default), makespan, tardiness, or its number."),
]
CapOption = Annotated[
    float | None, typer.Option(metavar="T", help="Show the least tardy point whose makespan is at most T.")
]


@dataclass(frozen=True)
class Choice:
    """The values of --pick and --max-makespan, checked as far as they can be without a front."""

    rule: str | None
    max_makespan: float | None
    option: str = "--pick"

    def __post_init__(self) -> None:
        if self.max_makespan is not None:
            within("--max-makespan", self.max_makespan, 0)
        if self.number is not None:
            whole(self.option, self.number, 1)
            if self.max_makespan is not None:
                raise InputError("--pick with a point's number does not go with --max-makespan")
        elif self.rule is not None and self.rule not in PICKING_RULES:
            raise unknown(self.option, self.rule, [*PICKING_RULES, "a point's number"])

    @property
    def number(self) -> int | None:
        return int(self.rule) if self.rule and self.rule.isdecimal() and len(self.rule) < 18 else None

    def point(self, result: Result) -> Point:
        if self.number is None:
            return result.pick(self.rule, max_makespan=self.max_makespan)
        return result.front[whole("--pick", self.number, 1, len(result.front)) - 1]

    def point_if_any(self, result: Result) -> Point | None:
        with contextlib.suppress(UpmspError):
            return self.point(result)
        return None


def kind_of(path: Path) -> str | None:
    """The first kind of output that a file of this name can be."""
    return next((kind for kind, suffixes in SUFFIXES.items() if path.suffix.lower() in suffixes), None)


def require_suffix(option: str, path: Path, suffixes: Sequence[str]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{option} {path}: the name must end in {', '.join(suffixes[:-1])} or {suffixes[-1]}")


def require_safe(outputs: Mapping[str, Path], inputs: Sequence[Path]) -> None:
    """Refuse outputs, given by option, that cannot be written or would overwrite an instance or one another."""
    taken = {f"the input {path}": path for path in inputs}
    for option, path in outputs.items():
        for owner, other in taken.items():
            if _same_file(path, other):
                raise InputError(f"{option} {path} would overwrite {owner}")
            if path.suffix.lower() == ".csv" and _same_file(Path(os.path.realpath(path)).parent, other):
                raise InputError(f"{option} {path} would be among the CSV files of {owner}; choose another folder")
        if looks_like_instance(path):
            raise InputError(f"{option} {path} would overwrite an instance; choose another name")
        require_writable(path)
        taken[f"the file of {option}"] = path


def require_another_file(source: Path, target: Path) -> None:
    if _same_file(source, target):
        raise InputError(f"{target} is the input; choose another name")


def write_outputs(outputs: Mapping[str, Path], result: Result, point: Point, since: Plan | None = None) -> None:
    """Write files, given by kind. One that fails does not cost the others."""
    failures = []
    for kind, path in outputs.items():
        try:
            _write(kind, path, result, point, since)
            note(f"Wrote {path}")
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError("; ".join(failures))


def _write(kind: str, path: Path, result: Result, point: Point, since: Plan | None) -> None:
    if kind == "report":
        upmsp.write_report(result, path, chosen=point, since=since)
    elif kind == "timetable":
        upmsp.write_timetable(point, path)
    elif not write_chart(kind, result, point, path):
        note(f"warning: no font here has all the letters in {path}; SVG and HTML use the viewer's fonts instead")


def _same_file(first: Path, second: Path) -> bool:
    try:
        return os.path.samefile(first, second)
    except OSError:
        return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))
