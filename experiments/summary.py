"""Writes a study's CSV, tables, charts and page."""

import base64
import csv
import io
from collections.abc import Mapping, Sequence
from importlib import resources
from pathlib import Path

import jinja2

from upmsp.experiments import latex
from upmsp.experiments.charts import charts_of
from upmsp.experiments.claims import claims_table
from upmsp.experiments.design import Design, Task
from upmsp.experiments.folder import Record
from upmsp.experiments.markup import Table
from upmsp.experiments.paper import RIVALS
from upmsp.experiments.scores import Scores, score
from upmsp.experiments.tables import tables_of
from upmsp.instances.files.atomic import replacing, write_text
from upmsp.instances.files.plain_text import csv_cell
from upmsp.validation.indicators import LARGER_IS_BETTER

_COLUMNS = ("instance", "algorithm", "seed", "status", "seconds", "evaluations", "points", "part", "reference")


def summarise(
    design: Design, folder: Path, records: Mapping[Task, Record], failures: Mapping[Task, str]
) -> list[Table]:
    parts = [scores for part in design.parts if (scores := score(design, part, records))]
    tables = [table for scores in parts for table in tables_of(scores)]
    if design.from_paper:
        tables.insert(0, claims_table(parts))
    if failures:
        rows = [[*_naming(design, task), error] for task, error in failures.items()]
        tables.insert(0, Table("Failed runs, left out of the tables", [*_COLUMNS[:3], "error"], rows, name_columns=4))
    write_text(folder / "runs.csv", _tidy(design, parts, records, failures))
    write_text(folder / "tables.md", "\n".join(table.markdown() for table in tables))
    write_text(folder / "tables.tex", latex.document(tables))
    pictures = {name: picture for scores in parts for name, picture in charts_of(scores).items()}
    for name, picture in pictures.items():
        with replacing(folder / f"{name}.png") as file:
            file.write(picture)
    template = (resources.files("upmsp.experiments") / "templates" / "summary.html").read_text("utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        name=design.name,
        finished=sum(task.entrant is not None for task in records),
        failed=len(failures),
        has_rivals=any(each.algorithm in RIVALS["comparison"] for each in design.entrants),
        tables=tables,
        pictures={name: base64.b64encode(picture).decode() for name, picture in pictures.items()},
    )
    write_text(folder / "summary.html", page)
    return tables


def _naming(design: Design, task: Task) -> list[str]:
    return [design.label(task.instance), design.entrant(task).name, str(task.seed)]


def _tidy(design: Design, parts: Sequence[Scores], records: Mapping[Task, Record], failures: Mapping[Task, str]) -> str:
    """A row for each run. One that serves several parts is measured in the last."""
    measured = {
        task: {"part": scores.part.name, "reference": row.reference_kind, **values}
        for scores in parts
        for row in scores.instances
        for task, values in row.by_run.items()
    }
    writer = csv.DictWriter(text := io.StringIO(), [*_COLUMNS, *LARGER_IS_BETTER, "error"])
    writer.writeheader()
    for task in design.tasks():
        if task.entrant is None:
            continue
        cells: dict[str, object] = dict(zip(_COLUMNS, map(csv_cell, _naming(design, task)), strict=False))
        if record := records.get(task):
            # Nobody counts the evaluations of a user's function.
            evaluations = record.evaluations or ""
            cells.update(status="done", seconds=record.seconds, evaluations=evaluations, points=len(record.front))
        else:
            cells.update(status="failed", error=csv_cell(failures[task]))
        writer.writerow(cells | measured.get(task, {}))
    return text.getvalue()
