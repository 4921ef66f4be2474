"""What a study runs, and what it compares."""

import math
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from upmsp.instances.instance import Instance

KNOWN, OWN, PAPER = REFERENCES = ("known", "own", "paper")
"""What the reference front draws on besides the runs: the shipped fronts and proofs, proofs only, or nothing."""

_FUNCTION_GRACE, _FUNCTION_TIMEOUT = 5.0, 3600.0
_SOLVER_GRACE = 60.0
"""Longer, since a solver imports its libraries before its own clock starts."""


@dataclass(frozen=True)
class Entrant:
    """An algorithm under the name it has in tables. `options` go to `solve`, or to the user's own function."""

    name: str
    algorithm: str | Callable[..., Any]
    options: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Part:
    """Entrants compared on instances, both by their place in the design. The first is tested against the others."""

    name: str
    entrants: Sequence[int]
    instances: Sequence[int]
    factorial: bool = False


class Task(NamedTuple):
    """One run. With no entrant, it stands for a reference front."""

    instance: int
    entrant: int | None
    seed: int


def proof_of(instance: int) -> Task:
    return Task(instance, None, 1)


def shipped_front_of(instance: int) -> Task:
    """It is looked up, never run."""
    return Task(instance, None, 0)


@dataclass(frozen=True)
class Design:
    name: str
    instances: Sequence[Instance]
    entrants: Sequence[Entrant]
    parts: Sequence[Part]
    seeds: Sequence[int]
    exact_up_to: int = 12
    exact_time_limit: float = 60.0
    """For each proof."""
    reference: str | None = None
    """One of `REFERENCES`, or None to leave it to the folder."""
    timeout: float | None = None
    from_paper: bool = False

    def tasks(self) -> list[Task]:
        """Every run once, however many parts use it. Those of one instance are adjacent, so workers can keep it."""
        tasks = []
        for i, instance in enumerate(self.instances):
            if instance.job_count <= self.exact_up_to and self.reference != PAPER:
                tasks.append(proof_of(i))
            tasks += self.runs_on(i)
        return tasks

    def runs_on(self, instance: int) -> list[Task]:
        entrants = sorted({entrant for part in self.parts if instance in part.instances for entrant in part.entrants})
        return [Task(instance, entrant, seed) for seed in self.seeds for entrant in entrants]

    def entrant(self, task: Task) -> Entrant:
        if task.entrant is None:
            return Entrant("proven front", "exact", {"time_limit": self.exact_time_limit})
        return self.entrants[task.entrant]

    def timeout_of(self, task: Task) -> float:
        """The seconds, compilation aside, after which the run is ended."""
        if self.timeout is not None and task.entrant is not None:
            return self.timeout
        entrant = self.entrant(task)
        limit: float = entrant.options.get("time_limit", math.inf)
        if isinstance(entrant.algorithm, str):
            return 2 * limit + _SOLVER_GRACE
        return 2 * limit + _FUNCTION_GRACE if limit < math.inf else _FUNCTION_TIMEOUT

    def label(self, instance: int) -> str:
        """A name that no other instance has, so that rows can be grouped by it."""
        name, numbered = self.instances[instance].name, f"instance {instance + 1}"
        return numbered if not name else name if self._name_counts[name] == 1 else f"{name} ({numbered})"

    @cached_property
    def _name_counts(self) -> Counter[str | None]:
        return Counter(each.name for each in self.instances)
