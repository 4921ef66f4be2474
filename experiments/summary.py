"""Writes a study's CSV, tables, charts and page."""

import base64
from collections.abc import Mapping
from importlib import resources
from pathlib import Path

import jinja2

from upmsp.experiments import latex
from upmsp.experiments.charts import charts_of
from upmsp.experiments.claims import claims_table
from upmsp.experiments.design import KNOWN, OWN, PAPER, Design, Task
from upmsp.experiments.markup import Table
from upmsp.experiments.run_list import overruns, runs_csv, table_of_runs
from upmsp.experiments.scores import Records, Scores, scored_parts
from upmsp.experiments.tables import comparison_tables
from upmsp.experiments.tuning import tuning_tables
from upmsp.instances.display import counted
from upmsp.instances.files.atomic import replacing, write_text
from upmsp.instances.files.notes import warn

_REFERENCES = {
    KNOWN: "The reference is the proven Pareto front, or else the best of the shipped front and the study's runs.",
    OWN: "The reference is the study's own proof, or else the best found by the algorithms compared.",
    PAPER: "As in the paper, the reference is the best found by the algorithms compared.",
}


def summarise(design: Design, folder: Path, records: Records, failures: Mapping[Task, str]) -> list[Table]:
    parts = scored_parts(design, records)
    tables = [table_of_runs(design, "Failed runs, left out of the tables", "error", failures)] if failures else []
    if excesses := overruns(design, records):
        warn(f"{counted(len(excesses), 'run')} went over budget; the tables list and include them")
        tables.append(table_of_runs(design, "Runs over budget, kept in the tables", "spent", excesses))
    if design.from_paper:
        tables.append(claims_table(design, records))
    for scores in parts:
        tables += (tuning_tables if scores.part.factorial else comparison_tables)(scores)
    write_text(folder / "runs.csv", runs_csv(design, records, failures))
    write_text(folder / "tables.md", "\n".join(table.markdown() for table in tables))
    write_text(folder / "tables.tex", latex.document(tables))
    charts = {name: chart for scores in parts for name, chart in charts_of(scores, _spent(design, scores)).items()}
    for name, chart in charts.items():
        with replacing(folder / name) as file:
            file.write(chart)
    template = (resources.files("upmsp.experiments") / "templates" / "summary.html").read_text("utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        name=design.name,
        finished=sum(task.entrant is not None for task in records),
        failed=len(failures),
        reference=_REFERENCES[design.reference or KNOWN],
        has_rivals=any(each.algorithm in ("momsa", "mohs") for each in design.entrants),
        tables=tables,
        pictures={name[:-4]: base64.b64encode(chart).decode() for name, chart in charts.items() if name[-4:] == ".png"},
    )
    write_text(folder / "summary.html", page)
    return tables


def _spent(design: Design, scores: Scores) -> str:
    """What convergence is drawn over: evaluations, if no run is timed and all were counted."""
    timed = any("time_limit" in design.entrants[entrant].options for entrant in scores.part.entrants)
    uncounted = any(not run.evaluations for row in scores.instances for runs in row.runs for run in runs)
    return "seconds" if timed or uncounted else "evaluations"
