"""Runs what a study's folder still lacks, storing each run as it ends."""

import contextlib
import math
import sys
from collections.abc import Sequence

import cloudpickle

from upmsp.experiments.cluster import Cluster, run_on_cluster
from upmsp.experiments.design import Design, Entrant, Task, proof_of
from upmsp.experiments.folder import Folder, Record
from upmsp.experiments.local import Replies, run_locally
from upmsp.experiments.own_function import unwrapped
from upmsp.experiments.pool import Recipe
from upmsp.experiments.progress import counting
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import write_text
from upmsp.validation.verification import Solve


def complete(
    folder: Folder, solve: Solve, where: int | Cluster, *, progress: bool
) -> tuple[dict[Task, Record], dict[Task, str]]:
    """The finished runs with the shipped fronts, and the failed runs. `where` may be a number of local workers."""
    design, records = folder.design, folder.shipped_fronts()
    needless = {proof_of(task.instance) for task, record in records.items() if record.complete}
    tasks = [task for task in design.tasks() if task not in needless]
    records |= {task: record for task in tasks if (record := folder.load(task))}
    missing = [task for task in tasks if task not in records]
    failures = {}
    with (
        counting(design, len(tasks), missing, shown=progress) as advance,
        contextlib.closing(_replies(design, missing, solve, where)) as replies,
    ):
        for task, reply in replies:
            if not reply.error:
                write_text(folder.run_file(task), reply.text)
            if record := folder.load(task):
                records[task] = record
            else:
                failures[task] = reply.error or "its result could not be read back"
            advance(task)
    return records, {task: failures[task] for task in missing if task in failures}


def _replies(design: Design, tasks: Sequence[Task], solve: Solve, where: int | Cluster) -> Replies:
    samples, by_value = {task.entrant: task for task in tasks}, isinstance(where, Cluster)
    recipes = {
        place: Recipe(_pickled(solve, design.entrant(task), by_value=by_value), design.timeout_of(task))
        for place, task in samples.items()
    }
    if isinstance(where, int):
        names = sorted({name for task in samples.values() if isinstance(name := design.entrant(task).algorithm, str)})
        trials = [Entrant(name, name, {"evaluations": 1000}) for name in names]
        warm_ups = [Recipe(_pickled(solve, trial, by_value=False), math.inf) for trial in trials]
        yield from run_locally(tasks, design.instances, recipes, where, warm_ups)
    elif tasks:
        yield from run_on_cluster(tasks, design.instances, recipes, where)


def _pickled(solve: Solve, entrant: Entrant, *, by_value: bool) -> bytes:
    """With `by_value`, the code of a user's module goes along, for workers that cannot import it."""
    module = sys.modules.get(getattr(unwrapped(entrant.algorithm), "__module__", ""))
    with contextlib.ExitStack() as cleanup:
        if by_value and module and module.__name__.partition(".")[0] != "upmsp":
            cloudpickle.register_pickle_by_value(module)
            cleanup.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return bytes(cloudpickle.dumps((solve, entrant)))
        except Exception as error:
            raise InputError(f"cannot send {brief(entrant.name)} to the workers: {error}") from error
