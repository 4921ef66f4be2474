"""`upmsp report`."""

from pathlib import Path
from typing import Annotated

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
from upmsp.instances.errors import unknown
from upmsp.plots.saving import CHART_SUFFIXES, CHARTS


def report(
    instance_file: Annotated[Path, typer.Argument(metavar="INSTANCE", help="The instance, in any format.")],
    result_file: Annotated[Path, typer.Argument(metavar="RESULT", help="A result saved by solve.")],
    out: Annotated[
        Path, typer.Option(metavar="FILE", help="A page (.html), chart (.png, .svg, .pdf) or timetable (.csv, .xlsx).")
    ],
    chart: Annotated[str | None, typer.Option(metavar="NAME", help="gantt (default), front or convergence.")] = None,
    pick: PickOption = None,
    max_makespan: CapOption = None,
) -> None:
    choice = Choice(pick, max_makespan)
    if chart is not None:
        if chart not in CHARTS:
            raise unknown("chart", chart, CHARTS)
        require_suffix("with --chart, --out", out, CHART_SUFFIXES)
    require_suffix("--out", out, sorted({suffix for suffixes in SUFFIXES.values() for suffix in suffixes}))
    require_safe({"--out": out}, [instance_file, result_file])
    result = upmsp.read_result(result_file, upmsp.read(instance_file))
    write_outputs({chart or str(kind_of(out)): out}, result, choice.point(result))
