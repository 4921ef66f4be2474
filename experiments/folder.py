"""A study's folder: `study.json` says which study it is, and `runs/` holds a result file for each run."""

import contextlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import filelock
import numpy as np

from upmsp.experiments.design import Design, Task
from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import require_writable, write_text
from upmsp.instances.files.documents import check_header, format_document, load_document, reading
from upmsp.instances.files.result_json import read_result
from upmsp.instances.result import Result
from upmsp.instances.ticks import Floats

FORMAT, FORMAT_VERSION = "upmsp-study", 1


class Record(NamedTuple):
    """What the tables need of a run."""

    front: Floats
    seconds: float
    evaluations: int
    complete: bool


@contextlib.contextmanager
def claimed(folder: Path, design: Design) -> Iterator[None]:
    """Hold the folder for this study alone, making it if need be."""
    manifest = folder / "study.json"
    lock = filelock.FileLock(folder / ".lock", timeout=0)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not manifest.exists() and any(not path.name.startswith(".") for path in folder.iterdir()):
            raise InputError(f"{folder} holds other files; choose a new or empty folder")
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another process is running a study in {folder}") from None
    except OSError as error:
        raise InputError(f"cannot write {folder}: {error.strerror or error}") from error
    try:
        _mark(manifest, design)
        (folder / "runs").mkdir(exist_ok=True)
        yield
    finally:
        lock.release()


def _mark(manifest: Path, design: Design) -> None:
    identity = json.loads(json.dumps(design.identity()))
    if not manifest.exists():
        write_text(manifest, format_document({"format": FORMAT, "version": FORMAT_VERSION} | identity))
    with reading(manifest):
        stored = load_document(manifest)
        check_header(stored, FORMAT, FORMAT_VERSION)
    if changed := [key for key, value in identity.items() if stored.get(key) != value]:
        raise InputError(f"{manifest.parent} holds a different study (other {', '.join(changed)}); choose a new folder")
    require_writable(manifest)


def run_file(folder: Path, task: Task) -> Path:
    run = "reference" if task.entrant is None else f"algorithm{task.entrant + 1}-seed{task.seed}"
    return folder / "runs" / f"instance{task.instance + 1}-{run}.json"


def load(folder: Path, design: Design, task: Task) -> Record | None:
    """The stored run, re-timed, or None if it is missing, damaged, or a proof that may now take longer."""
    try:
        result = read_result(run_file(folder, task), design.instances[task.instance])
    except InputError:
        return None
    if task.entrant is None and result.stopped == "time limit" and _had_less_time(result, design):
        return None
    return Record(np.asarray(result.objectives, float), result.seconds, result.evaluations, result.complete)


def _had_less_time(proof: Result, design: Design) -> bool:
    limit = proof.parameters.get("time_limit")
    return not isinstance(limit, int | float) or limit < design.exact_time_limit
