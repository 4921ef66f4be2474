"""What a solver returns."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.bounds import Bounds
from upmsp.instances.checks import within
from upmsp.instances.display import Listing, counted, number, size_of
from upmsp.instances.errors import InputError, NoScheduleError, brief, unknown
from upmsp.instances.files.atomic import write_text
from upmsp.instances.files.bounds_json import bounds_to_entry, certificates_to_entry
from upmsp.instances.files.documents import format_document
from upmsp.instances.gaps import front_gaps
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, job_listing, objectives_of

FORMAT, VERSION = "upmsp-result", 1
PICKING_RULES = ("knee", "makespan", "tardiness")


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

    def _repr_html_(self) -> str:
        return job_listing(self.schedule).html(f"Point: {objectives_of(self.schedule)}", standing(self))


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
    """Why the run ended: finished, evaluations, time limit, interrupted, or another limit of a proof."""
    bounds: Bounds | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    versions: Mapping[str, str] = field(default_factory=dict)
    history: tuple[Snapshot, ...] = ()

    @property
    def objectives(self) -> NDArray[Any]:
        """A (k, 2) array of makespan and tardiness."""
        return np.array([(point.makespan, point.tardiness) for point in self.front]).reshape(-1, 2)

    def pick(self, rule: str | None = None, *, max_makespan: float | None = None) -> Point:
        """One point of the front.

        Args:
            rule: "makespan" or "tardiness" for the least of it, or "knee" for the best compromise.
                Default: the knee, or under a cap the least tardiness.
            max_makespan: choose among the points whose makespan is at most this.

        Raises:
            NoScheduleError: no point meets the cap.
        """
        if rule is None:
            rule = "knee" if max_makespan is None else "tardiness"
        if rule not in PICKING_RULES:
            raise unknown("picking rule", rule, PICKING_RULES)
        points = self.front if max_makespan is None else self._under(within("max_makespan", max_makespan, 0))
        if rule == "knee":
            return points[knee([point.schedule.pair for point in points])]
        return points[0 if rule == "makespan" else -1]

    def _under(self, cap: float) -> Sequence[Point]:
        if points := [point for point in self.front if point.makespan <= cap]:
            return points
        impossible = self.complete or (self.bounds and self.bounds.makespan > cap)
        raise NoScheduleError(
            f"no schedule {'exists' if impossible else 'was found'} with a makespan of at most {number(cap)}; "
            f"the least found is {number(self.front[0].makespan)}",
            proven=bool(impossible),
        )

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the result as JSON. An existing file is replaced only by a whole new one."""
        write_text(path, format_document(result_to_document(self)))

    def __repr__(self) -> str:
        proven = sum(point.proven for point in self.front)
        return f"<Result of {self.algorithm}: {len(self.front)} points, {proven} proven, complete={self.complete}>"

    def __str__(self) -> str:
        return f"{self._listing().text()}\n{verdict(self)}"

    def _repr_html_(self) -> str:
        heading = f"{self.instance.name or 'Result'}: {size_of(self.instance)}"
        return self._listing().html(heading, f"{verdict(self)} Run: {run_of(self)}.")

    def _listing(self) -> Listing:
        rows = [
            (str(k), number(point.makespan), number(point.tardiness), "yes" if point.proven else "no")
            for k, point in enumerate(self.front, 1)
        ]
        return Listing(("point", "makespan", "tardiness", "proven"), rows)


def result_to_document(result: Result) -> dict[str, Any]:
    certificates = result.bounds.certificates if result.bounds else ()
    return {
        "format": FORMAT,
        "version": VERSION,
        "instance": result.instance.name,
        "instance_hash": result.instance.fingerprint,
        "unit": result.instance.unit,
        "job_names": result.instance.job_names,
        "machine_names": result.instance.machine_names,
        "algorithm": result.algorithm,
        "seed": result.seed,
        "parameters": dict(result.parameters),
        "versions": dict(result.versions),
        "evaluations": result.evaluations,
        "seconds": result.seconds,
        "stopped": result.stopped,
        "complete": result.complete,
        "bounds": bounds_to_entry(result.bounds) if result.bounds else None,
        "front": [
            {
                "makespan": point.makespan,
                "tardiness": point.tardiness,
                "proven": point.proven,
                "machines": [[list(jobs) if jobs else () for jobs in windows] for windows in point.schedule.machines],
            }
            for point in result.front
        ],
        "history": [snapshot._asdict() for snapshot in result.history],
    } | ({"certificates": certificates_to_entry(certificates)} if certificates else {})


def knee(pairs: Sequence[tuple[float, float]]) -> int:
    """The index of the pair furthest below the line between the two ends. Of equals, the first."""
    (least_makespan, most_tardiness), (most_makespan, least_tardiness) = pairs[0], pairs[-1]
    width, height = most_makespan - least_makespan, most_tardiness - least_tardiness
    return min(range(len(pairs)), key=lambda k: pairs[k][0] * height + pairs[k][1] * width)


def schedule_of(choice: Point | Schedule) -> Schedule:
    """The schedule of what a user passed for one."""
    if isinstance(choice, Point):
        return choice.schedule
    if isinstance(choice, Schedule):
        return choice
    raise InputError(f"expected a Point or a Schedule, not {brief(choice)}; result.pick() chooses a point")


def standing(point: Point) -> str:
    """What is proven of a point, in words."""
    return "Proven Pareto optimal." if point.proven else "Not proven optimal."


def run_of(result: Result) -> str:
    """How a result came about, in words."""
    parts = [
        result.algorithm,
        "" if result.seed is None else f"seed {result.seed}",
        counted(result.evaluations, "evaluation") if result.evaluations else "",
        f"{result.seconds:.2f} s" if result.seconds else "",
        "" if result.stopped == "finished" else f"stopped: {result.stopped}",
    ]
    return ", ".join(filter(None, parts))


def verdict(result: Result) -> str:
    """What is proven of a result, in words."""
    scope = " This holds for the model that was swept, with any constraints added to it."
    return _proofs(result) + (scope if result.parameters.get("extended") else "")


def _proofs(result: Result) -> str:
    if result.complete:
        return "Proven: this is the whole Pareto front."
    proven = sum(point.proven for point in result.front)
    text = (
        f"Proven Pareto optimal: {proven} of {len(result.front)} points. The front may not be whole."
        if proven
        else "Not proven: better schedules may exist."
    )
    return " ".join([text, *front_gaps(result.bounds, [point.schedule for point in result.front])])
