"""A study's folder: `study.json` says what it holds, and `runs/` has a result file for each run."""

import contextlib
import dataclasses
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import filelock
import numpy as np

from upmsp.experiments.design import KNOWN, Design, Task, proof_of, shipped_front_of
from upmsp.experiments.manifest import grown
from upmsp.instances.errors import InputError
from upmsp.instances.files.atomic import write_text
from upmsp.instances.files.documents import format_document
from upmsp.instances.files.result_json import read_result
from upmsp.instances.result import Result, Snapshot
from upmsp.instances.ticks import Floats
from upmsp.validation.references import reference


class Record(NamedTuple):
    """What the tables need of a run."""

    front: Floats
    seconds: float = 0.0
    evaluations: int = 0
    complete: bool = False
    history: tuple[Snapshot, ...] = ()


def record_of(result: Result) -> Record:
    front = np.asarray(result.objectives, float)
    return Record(front, result.seconds, result.evaluations, result.complete, result.history)


class Folder:
    """The runs of a design in a folder, which may hold others too. Nothing is written until it is claimed."""

    def __init__(self, path: Path, design: Design) -> None:
        self.path = path
        self.manifest = grown(path / "study.json", design)
        self.design = dataclasses.replace(design, reference=self.manifest.document["reference"])

    def run_file(self, task: Task) -> Path:
        if task.entrant is None:
            run = "reference" if task == proof_of(task.instance) else "known"
        else:
            run = f"algorithm{self.manifest.entrants[task.entrant] + 1}-seed{task.seed}"
        return self.path / "runs" / f"instance{self.manifest.instances[task.instance] + 1}-{run}.json"

    def load(self, task: Task) -> Record | None:
        """The stored run, re-timed, or None if it is missing, damaged, or a proof that may now take longer."""
        try:
            result = read_result(self.run_file(task), self.design.instances[task.instance])
        except InputError:
            return None
        if task == proof_of(task.instance) and result.stopped == "time limit":
            limit = result.parameters.get("time_limit")
            if not isinstance(limit, int | float) or limit < self.design.exact_time_limit:
                return None
        return record_of(result)

    def shipped_fronts(self) -> dict[Task, Record]:
        """They are copied in on first use, so that a later release's better ones do not change the study's tables."""
        records = {}
        for i, instance in enumerate(self.design.instances if self.design.reference == KNOWN else ()):
            task = shipped_front_of(i)
            if record := self.load(task):
                records[task] = record
            elif result := reference(instance):
                result.save(self.run_file(task))
                records[task] = record_of(result)
        return records


@contextlib.contextmanager
def claimed(path: Path, design: Design) -> Iterator[Folder]:
    """Hold the folder for this study alone, making it if need be."""
    manifest = path / "study.json"
    lock = filelock.FileLock(path / ".lock", timeout=0)
    try:
        path.mkdir(parents=True, exist_ok=True)
        if not manifest.exists() and any(not _is_hidden(each.name) for each in path.iterdir()):
            raise InputError(f"{path} holds other files; choose a new or empty folder")
        lock.acquire()
    except filelock.Timeout:
        raise InputError(f"another process is running a study in {path}") from None
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    try:
        folder = Folder(path, design)
        write_text(manifest, format_document(folder.manifest.document))
        (path / "runs").mkdir(exist_ok=True)
        yield folder
    finally:
        lock.release()


def _is_hidden(name: str) -> bool:
    """Windows leaves these two in folders that look empty."""
    return name.startswith(".") or name.lower() in ("desktop.ini", "thumbs.db")
