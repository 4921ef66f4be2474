"""Runs what a study's folder still lacks, storing each run as it ends."""

import contextlib
import sys
from collections.abc import Sequence
from pathlib import Path

import cloudpickle

from upmsp.experiments.cluster import run_on_cluster
from upmsp.experiments.design import Design, Entrant, Task
from upmsp.experiments.folder import Record, load, run_file
from upmsp.experiments.local import Replies, run_locally
from upmsp.experiments.own_function import unwrapped
from upmsp.experiments.progress import counting
from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.atomic import write_text
from upmsp.validation.verification import Solve


def complete(
    design: Design, folder: Path, solve: Solve, where: int | str, *, progress: bool
) -> tuple[dict[Task, Record], dict[Task, str]]:
    """The finished runs and the failed ones. `where` is a number of local workers or a scheduler's address."""
    tasks = design.tasks()
    records = {task: record for task in tasks if (record := load(folder, design, task))}
    missing = [task for task in tasks if task not in records]
    failures = {}
    with (
        counting(design, missing, shown=progress) as advance,
        contextlib.closing(_replies(design, missing, solve, where)) as replies,
    ):
        for task, reply in replies:
            if not reply.error:
                write_text(run_file(folder, task), reply.text)
            if record := load(folder, design, task):
                records[task] = record
            else:
                failures[task] = reply.error or "its result could not be read back"
            advance(task)
    return records, {task: failures[task] for task in missing if task in failures}


def _replies(design: Design, tasks: Sequence[Task], solve: Solve, where: int | str) -> Replies:
    entrants = {task.entrant: design.entrant(task) for task in tasks}
    recipes = {place: _recipe(solve, entrant, by_value=isinstance(where, str)) for place, entrant in entrants.items()}
    if isinstance(where, int):
        names = sorted({each.algorithm for each in entrants.values() if isinstance(each.algorithm, str)})
        warm_ups = [_recipe(solve, Entrant(name, name, {"evaluations": 1000}), by_value=False) for name in names]
        yield from run_locally(tasks, design.instances, recipes, where, warm_ups)
    elif tasks:
        yield from run_on_cluster(tasks, design.instances, recipes, where)


def _recipe(solve: Solve, entrant: Entrant, *, by_value: bool) -> bytes:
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
