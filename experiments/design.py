"""What a study runs, and what it compares."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from upmsp.instances.instance import Instance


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
    """One run. With no entrant, it proves the instance's reference front."""

    instance: int
    entrant: int | None
    seed: int


@dataclass(frozen=True)
class Design:
    name: str
    instances: Sequence[Instance]
    entrants: Sequence[Entrant]
    parts: Sequence[Part]
    seeds: Sequence[int]
    exact_up_to: int = 12
    exact_time_limit: float = 60.0
    """For each proof. It is no part of the identity, so that a study can go on with a longer one."""
    from_paper: bool = False

    def tasks(self) -> list[Task]:
        """Every run once, however many parts use it. Those of one instance are adjacent, so workers can keep it."""
        tasks = []
        for i, instance in enumerate(self.instances):
            entrants = sorted({entrant for part in self.parts if i in part.instances for entrant in part.entrants})
            if instance.job_count <= self.exact_up_to:
                tasks.append(Task(i, None, 1))
            tasks += [Task(i, entrant, seed) for seed in self.seeds for entrant in entrants]
        return tasks

    def entrant(self, task: Task) -> Entrant:
        if task.entrant is None:
            return Entrant("proven front", "exact", {"time_limit": self.exact_time_limit})
        return self.entrants[task.entrant]

    def label(self, instance: int) -> str:
        """A name that no other instance has, so that rows can be grouped by it."""
        name, numbered = self.instances[instance].name, f"instance {instance + 1}"
        return numbered if not name else name if self._name_counts[name] == 1 else f"{name} ({numbered})"

    @cached_property
    def _name_counts(self) -> Counter[str | None]:
        return Counter(each.name for each in self.instances)

    def identity(self) -> dict[str, Any]:
        """What tells this study from any other."""
        return {
            "name": self.name,
            "seeds": list(self.seeds),
            "exact_up_to": self.exact_up_to,
            "instances": [{"name": each.name, "fingerprint": each.fingerprint} for each in self.instances],
            "algorithms": [
                {"name": each.name, "algorithm": _name_of(each.algorithm), "options": dict(each.options)}
                for each in self.entrants
            ],
            "parts": [
                dataclasses.asdict(part) | {"entrants": list(part.entrants), "instances": list(part.instances)}
                for part in self.parts
            ],
        }


def _name_of(algorithm: str | Callable[..., Any]) -> str:
    if isinstance(algorithm, str):
        return algorithm
    return "function " + getattr(algorithm, "__name__", type(algorithm).__name__)
