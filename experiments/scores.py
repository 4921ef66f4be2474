"""The indicators of a study: of single runs, and of the unions of runs that one part compares."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from upmsp.experiments.design import KNOWN, PAPER, Design, Part, Task, proof_of, shipped_front_of
from upmsp.experiments.folder import Record
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import LARGER_IS_BETTER, measure, union

Records = Mapping[Task, Record]

PROVEN = "proven"


class Reference(NamedTuple):
    front: Floats
    kind: str


class Yardstick(NamedTuple):
    """The one reference and scale of all single runs on an instance, whichever parts they serve."""

    reference: Reference
    extent: Floats

    def measure(self, fronts: Sequence[Floats]) -> list[dict[str, float]]:
        return measure(fronts, self.reference.front, self.extent)


@dataclass(frozen=True)
class InstanceScores:
    """`runs` and `merged` have an entry for each entrant. `merged` measures the union of its runs."""

    label: str
    instance: Instance
    reference: Reference
    runs: list[list[Record]]
    merged: list[dict[str, float]]
    yardstick: Yardstick

    @property
    def seconds(self) -> list[float]:
        return [float(np.mean([run.seconds for run in runs])) for runs in self.runs]

    def samples(self, indicator: str) -> list[Floats]:
        """For each entrant, the values of its single runs."""
        return [np.array([values[indicator] for values in runs]) for runs in self._by_run]

    @cached_property
    def _by_run(self) -> list[list[dict[str, float]]]:
        return [self.yardstick.measure([run.front for run in runs]) for runs in self.runs]


@dataclass(frozen=True)
class Scores:
    part: Part
    names: list[str]
    instances: list[InstanceScores]

    def values(self, indicator: str) -> Floats:
        """A row for each instance and a column for each entrant."""
        return np.array([[each[indicator] for each in row.merged] for row in self.instances])

    def losses(self, indicator: str) -> Floats:
        return as_losses(indicator, self.values(indicator))


def as_losses(indicator: str, values: Floats) -> Floats:
    """The values, turned so that less is better."""
    return -values if LARGER_IS_BETTER[indicator] else values


def scored_parts(design: Design, records: Records) -> list[Scores]:
    return [scores for part in design.parts if (scores := _score(design, part, records))]


def yardstick_of(design: Design, instance: int, records: Records) -> Yardstick:
    """It needs at least one finished run on the instance."""
    runs = [records[task] for task in design.runs_on(instance) if task in records]
    reference = _reference(design, instance, runs, records)
    points = np.vstack([reference.front, *(run.front for run in runs)])
    return Yardstick(reference, np.array([points.min(axis=0), points.max(axis=0)]))


def _score(design: Design, part: Part, records: Records) -> Scores | None:
    """Entrants with no finished run are left out, and then instances on which one of the others has none."""

    def finished(instance: int, entrant: int) -> list[Record]:
        return [records[task] for seed in design.seeds if (task := Task(instance, entrant, seed)) in records]

    entrants = [entrant for entrant in part.entrants if any(finished(i, entrant) for i in part.instances)]
    groups = {i: [finished(i, entrant) for entrant in entrants] for i in part.instances}
    rows = [_score_instance(design, i, runs, records) for i, runs in groups.items() if runs and all(runs)]
    if not rows or (design.from_paper and len(entrants) < len(part.entrants)):
        return None
    return Scores(part, [design.entrants[entrant].name for entrant in entrants], rows)


def _score_instance(design: Design, instance: int, runs: list[list[Record]], records: Records) -> InstanceScores:
    yardstick = yardstick_of(design, instance, records)
    compared = [run for group in runs for run in group]
    reference = yardstick.reference if design.reference == KNOWN else _reference(design, instance, compared, records)
    merged = measure([union([run.front for run in group]) for group in runs], reference.front)
    return InstanceScores(design.label(instance), design.instances[instance], reference, runs, merged, yardstick)


def _reference(design: Design, instance: int, runs: Sequence[Record], records: Records) -> Reference:
    shipped = records.get(shipped_front_of(instance)) if design.reference == KNOWN else None
    for record in (shipped, records.get(proof_of(instance)), *runs) if design.reference != PAPER else ():
        if record and record.complete:
            return Reference(record.front, PROVEN)
    fronts = [record.front for record in (shipped, *runs) if record]
    return Reference(union(fronts), "best known" if shipped else "best found")
