"""`upmsp convert`."""

from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.outputs import require_another_file
from upmsp.cli.terminal import note


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="An instance in any format.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=".json, .xlsx, .npz, or no extension for CSV files.")],
) -> None:
    require_another_file(source, target)
    upmsp.write(upmsp.read(source), target)
    note(f"Wrote {target}")
