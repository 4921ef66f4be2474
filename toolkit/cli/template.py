"""`upmsp template`."""

from pathlib import Path
from typing import Annotated

import typer

from upmsp.cli.terminal import note
from upmsp.instances.errors import InputError
from upmsp.instances.files.formats import write_sheets
from upmsp.instances.files.sheets.template import TEMPLATE


def template(
    target: Annotated[Path, typer.Argument(metavar="OUT", help="A new .xlsx file, or no extension for CSV files.")],
) -> None:
    if target.is_file() or (target.is_dir() and any(target.iterdir())):
        raise InputError(f"{target} already exists; choose another name")
    write_sheets(TEMPLATE, target)
    note(f"Wrote {target}")
