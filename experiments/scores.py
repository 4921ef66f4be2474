"""The indicators of one part of a study."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from upmsp.experiments.design import Design, Part, Task
from upmsp.experiments.folder import Record
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import LARGER_IS_BETTER, measure, union


@dataclass(frozen=True)
class InstanceScores:
    """`runs`, `merged` and `seconds` have an entry for each entrant. `merged` measures the union of its runs."""

    label: str
    reference: Floats
    proven: bool
    runs: list[list[Floats]]
    merged: list[dict[str, float]]
    by_run: dict[Task, dict[str, float]]
    seconds: list[float]

    @property
    def reference_kind(self) -> str:
        return "proven" if self.proven else "best found"


@dataclass(frozen=True)
class Scores:
    part: Part
    names: list[str]
    instances: list[InstanceScores]

    def values(self, indicator: str) -> Floats:
        """A row for each instance and a column for each entrant."""
        return np.array([[each[indicator] for each in row.merged] for row in self.instances])

    def losses(self, indicator: str) -> Floats:
        return -self.values(indicator) if LARGER_IS_BETTER[indicator] else self.values(indicator)


def score(design: Design, part: Part, records: Mapping[Task, Record]) -> Scores | None:
    """Entrants with no finished run are left out, and then instances on which one of the others has none."""

    def finished(instance: int, entrant: int) -> list[Task]:
        return [task for seed in design.seeds if (task := Task(instance, entrant, seed)) in records]

    entrants = [entrant for entrant in part.entrants if any(finished(i, entrant) for i in part.instances)]
    groups = {i: [finished(i, entrant) for entrant in entrants] for i in part.instances}
    rows = [_score_instance(design, i, tasks, records) for i, tasks in groups.items() if tasks and all(tasks)]
    if not rows or (design.from_paper and len(entrants) < len(part.entrants)):
        return None
    return Scores(part, [design.entrants[entrant].name for entrant in entrants], rows)


def _score_instance(
    design: Design, instance: int, groups: list[list[Task]], records: Mapping[Task, Record]
) -> InstanceScores:
    tasks = [task for group in groups for task in group]
    runs = [[records[task].front for task in group] for group in groups]
    merged = [union(fronts) for fronts in runs]
    proofs = [
        record.front for task in (Task(instance, None, 1), *tasks) if (record := records.get(task)) and record.complete
    ]
    reference = proofs[0] if proofs else union(merged)
    by_run = dict(zip(tasks, measure([records[task].front for task in tasks], reference), strict=True))
    seconds = [float(np.mean([records[task].seconds for task in group])) for group in groups]
    return InstanceScores(
        design.label(instance), reference, bool(proofs), runs, measure(merged, reference), by_run, seconds
    )
