"""What a study says of its single runs: `runs.csv`, and the tables of those that failed or overran."""

import csv
import io
import json
from collections.abc import Iterator, Mapping

from upmsp.experiments.design import Design, Task
from upmsp.experiments.folder import Record
from upmsp.experiments.markup import Table
from upmsp.experiments.scores import Records, yardstick_of
from upmsp.instances.files.plain_text import csv_cell
from upmsp.validation.indicators import LARGER_IS_BETTER

_NAMES = ("instance", "algorithm", "seed")
_COLUMNS = (
    *(*_NAMES, "status", "seconds", "evaluations", "points", "part", "reference", *LARGER_IS_BETTER, "error"),
    *("over_budget", "least_makespan", "least_tardiness", "front"),
)
# A search looks at its budget only now and then.
_LEEWAY, _LEEWAY_SECONDS = 1.1, 0.5


def overruns(design: Design, records: Records) -> dict[Task, str]:
    """The finished runs that took clearly more than their budget, and what they took."""
    excesses = {task: ", ".join(_excesses(design, task, records[task])) for task in design.tasks() if task in records}
    return {task: excess for task, excess in excesses.items() if excess and task.entrant is not None}


def _excesses(design: Design, task: Task, record: Record) -> Iterator[str]:
    budget = design.entrant(task).options
    if "time_limit" in budget and record.seconds > _LEEWAY * budget["time_limit"] + _LEEWAY_SECONDS:
        yield f"{record.seconds:.1f} s of {budget['time_limit']:g}"
    if "evaluations" in budget and record.evaluations > _LEEWAY * budget["evaluations"]:
        yield f"{record.evaluations} evaluations of {budget['evaluations']}"


def table_of_runs(design: Design, title: str, heading: str, remarks: Mapping[Task, str]) -> Table:
    rows = [[*_naming(design, task), remark] for task, remark in remarks.items()]
    return Table(title, [*_NAMES, heading], rows, name_columns=4)


def runs_csv(design: Design, records: Records, failures: Mapping[Task, str]) -> str:
    """A row for each run. One that serves several parts names the last."""
    parts = {entrant: part.name for part in design.parts for entrant in part.entrants}
    excesses = overruns(design, records)
    writer = csv.DictWriter(text := io.StringIO(), _COLUMNS)
    writer.writeheader()
    for instance in range(len(design.instances)):
        figures = _figures(design, instance, records)
        for task in design.runs_on(instance):
            assert task.entrant is not None
            cells: dict[str, object] = dict(zip(_NAMES, map(csv_cell, _naming(design, task)), strict=True))
            cells.update(part=parts[task.entrant], over_budget=excesses.get(task))
            cells.update(figures.get(task) or {"status": "failed", "error": csv_cell(failures[task])})
            writer.writerow(cells)
    return text.getvalue()


def _figures(design: Design, instance: int, records: Records) -> dict[Task, dict[str, object]]:
    if not (runs := {task: records[task] for task in design.runs_on(instance) if task in records}):
        return {}
    yardstick = yardstick_of(design, instance, records)
    measured = yardstick.measure([run.front for run in runs.values()])
    return {
        task: {"reference": yardstick.reference.kind, **values, **_raw(run)}
        for (task, run), values in zip(runs.items(), measured, strict=True)
    }


def _raw(run: Record) -> dict[str, object]:
    front = [[int(value) if value.is_integer() else value for value in point] for point in run.front.tolist()]
    return {
        "status": "done",
        "seconds": run.seconds,
        # A function that does its own scoring goes uncounted.
        "evaluations": run.evaluations or "",
        "points": len(front),
        "least_makespan": front[0][0],
        "least_tardiness": front[-1][1],
        "front": json.dumps(front),
    }


def _naming(design: Design, task: Task) -> list[str]:
    return [design.label(task.instance), design.entrant(task).name, str(task.seed)]
