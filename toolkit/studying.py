"""`study`: checks the request, runs what is missing, and writes the tables."""

import dataclasses
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from upmsp import registry
from upmsp.experiments import custom, paper
from upmsp.experiments.design import Design
from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, unknown
from upmsp.solving import MAX_WORKERS, available_cores, solve


@dataclass(frozen=True)
class StudyResult:
    folder: Path
    failures: tuple[str, ...]
    """A line for each run that failed."""
    tables: dict[str, str] = field(repr=False)
    """Each table's Markdown, by its title."""


def study(
    source: str | os.PathLike[str] | None = None,
    *,
    out: str | os.PathLike[str],
    quick: bool = False,
    workers: int | None = None,
    scheduler: str | None = None,
    worker_wait: float = 60,
    reference: str | None = None,
    progress: bool = False,
    **settings: Any,
) -> StudyResult:
    """Run a study in the folder `out`, or go on with the one that is there, running only what it lacks.

    Args:
        source: "paper", "tuning", "ablation", "comparison" or a TOML file. Leave it out to give `settings`.
        quick: run a small version of a built-in study.
        workers: how many local processes. Default: one for each core.
        scheduler: the address of a Dask scheduler, to run there instead.
        worker_wait: how many seconds to wait for a new worker once a cluster has lost them all.
        reference: "known" measures against the shipped fronts too, "own" against the study's proofs and runs, and
            "paper" against the runs compared alone. Default: the folder's, or "known" for a new one.
        **settings: the keys of a TOML study, such as `instances`, `algorithms`, `seeds` and `evaluations`.
    """
    # SciPy and Matplotlib take a while to import.
    from upmsp.experiments.cluster import Cluster
    from upmsp.experiments.folder import claimed
    from upmsp.experiments.running import complete
    from upmsp.experiments.summary import summarise

    custom.refuse_nesting()
    if scheduler and workers is not None:
        raise InputError("give workers or a scheduler, not both: a cluster has its own workers")
    count = available_cores() if workers is None else whole("workers", workers, 1, MAX_WORKERS)
    where = Cluster(scheduler, within("worker_wait", worker_wait, 0)) if scheduler else count
    design = _design(source, quick, settings)
    design = dataclasses.replace(design, reference=custom.checked_reference(reference) or design.reference)
    for entrant in design.entrants:
        if isinstance(entrant.algorithm, str):
            registry.load(entrant.algorithm, {k: v for k, v in entrant.options.items() if k not in custom.BUDGETS})
    with claimed(Path(out), design) as folder:
        records, failures = complete(folder, solve, where, progress=progress)
        tables = summarise(folder.design, folder.path, records, failures)
    lines = tuple(
        f"{design.entrant(task).name} on {design.label(task.instance)}, seed {task.seed}: {error}"
        for task, error in failures.items()
    )
    return StudyResult(folder.path, lines, {table.title: table.markdown() for table in tables})


def _design(source: str | os.PathLike[str] | None, quick: bool, settings: dict[str, Any]) -> Design:
    if source is not None and settings:
        raise InputError(f"{', '.join(settings)} cannot be given together with a built-in study or a file")
    if source in paper.STUDIES:
        return paper.built_in(str(source), quick=quick)
    if source is not None and not Path(source).suffix and not os.path.isfile(source):
        raise unknown("study", os.fspath(source), paper.STUDIES)
    if quick:
        raise InputError("only a built-in study has a quick version")
    return custom.from_settings(settings, Path()) if source is None else custom.from_file(Path(source))
