"""Pyomo models as LP and MPS files."""

import os
import shutil
import tempfile
from pathlib import Path
from typing import Any

from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import replacing


def write_model(model: Any, path: str | os.PathLike[str]) -> None:
    """Write a Pyomo model in the format that the file's name ends in, .lp or .mps."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".lp", ".mps"):
        raise InputError(f"{os.fspath(path)}: a model is written to a file ending in .lp or .mps")
    # Pyomo writes only to a file that it opens itself.
    with replacing(Path(path)) as file, tempfile.TemporaryDirectory() as folder:
        draft = Path(folder, "model" + suffix)
        model.write(str(draft), io_options={"symbolic_solver_labels": True})
        with draft.open("rb") as text:
            shutil.copyfileobj(text, file)
