"""What a solver returns."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule


@dataclass(frozen=True)
class Point:
    """A point of a front and a schedule that reaches it. `proven`: no schedule dominates it."""

    schedule: Schedule = field(repr=False)
    proven: bool = False

    @property
    def makespan(self) -> float:
        return self.schedule.makespan

    @property
    def tardiness(self) -> float:
        return self.schedule.tardiness

    def __repr__(self) -> str:
        return f"Point(makespan={self.makespan}, tardiness={self.tardiness}, proven={self.proven})"


@dataclass(frozen=True)
class Bounds:
    """Proven lower bounds on all schedules, in the instance's unit."""

    makespan: float
    tardiness: float
    under_cap: tuple[tuple[float, float], ...] = ()
    """(cap, bound): a schedule whose makespan is at most the cap has at least that tardiness."""


class Snapshot(NamedTuple):
    """The front as it stood at one moment of a run."""

    seconds: float
    evaluations: int
    front: tuple[tuple[float, float], ...]


@dataclass(frozen=True, repr=False)
class Result:
    """A front by rising makespan, with what is proven of it and what reproduces the run."""

    instance: Instance
    front: tuple[Point, ...]
    algorithm: str
    seed: int | None = None
    evaluations: int = 0
    seconds: float = 0.0
    """Solving time, without start-up and compilation."""
    complete: bool = False
    """Whether the front is proven to be the whole Pareto front."""
    stopped: str = "finished"
    """Why the run ended: finished, evaluations, time limit, memory limit or interrupted."""
    bounds: Bounds | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    history: tuple[Snapshot, ...] = ()

    @property
    def objectives(self) -> NDArray[Any]:
        """A (k, 2) array of makespan and tardiness."""
        return np.array([(point.makespan, point.tardiness) for point in self.front]).reshape(-1, 2)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result as JSON. An existing file is replaced only by a whole new one."""
        from upmsp.instances.files.result_json import write_result  # that module imports this one

        write_result(self, path)

    def __repr__(self) -> str:
        proven = sum(point.proven for point in self.front)
        return f"<Result of {self.algorithm}: {len(self.front)} points, {proven} proven, complete={self.complete}>"

    def __str__(self) -> str:
        rows = [("point", "makespan", "tardiness", "proven")]
        rows += [
            (str(k), str(point.makespan), str(point.tardiness), "yes" if point.proven else "no")
            for k, point in enumerate(self.front, 1)
        ]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        table = ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in rows]
        return "\n".join([*table, verdict(self)])


def verdict(result: Result) -> str:
    """What is proven of a result, in words."""
    if result.complete:
        return "Proven: this is the whole Pareto front."
    proven = sum(point.proven for point in result.front)
    text = (
        f"Proven Pareto optimal: {proven} of {len(result.front)} points. The front may not be whole."
        if proven
        else "Not proven: better schedules may exist."
    )
    if result.bounds:
        text += f" Lower bounds: makespan {result.bounds.makespan}, tardiness {result.bounds.tardiness}."
    return text
