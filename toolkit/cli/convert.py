"""`upmsp convert`."""

from pathlib import Path
from typing import Annotated

import typer

import upmsp
from upmsp.cli.outputs import require_another_file
from upmsp.cli.terminal import note
from upmsp.instances.files.backups import write_keeping_copy


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="An instance in any format.")],
    target: Annotated[Path, typer.Argument(metavar="OUT", help=".json, .xlsx, .npz, or no extension for CSV files.")],
) -> None:
    require_another_file(source, target)
    overwrite(upmsp.read(source), target)
    note(f"Wrote {target}")


def overwrite(instance: upmsp.Instance, target: Path) -> None:
    if copy := write_keeping_copy(instance, target):
        note(f"{target} held more than is written now, so a copy of it is saved as {copy}")
