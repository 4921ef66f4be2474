"""What a function is tried on, as plain lists that can be cut down and written as code."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.instance_json import instance_to_document
from upmsp.instances.instance import RULES, TIMES, Instance


class Trial(NamedTuple):
    """The arguments of an Instance, and for a decoder its two strings."""

    data: dict[str, Any]
    order: Sequence[int] = ()
    machines: Sequence[int] = ()

    @classmethod
    def of(cls, instance: Instance, order: Sequence[int] = (), machines: Sequence[int] = ()) -> "Trial":
        document = instance_to_document(instance)
        return cls({key: document[key] for key in TIMES + RULES if key in document}, order, machines)

    @property
    def jobs(self) -> range:
        return range(1, len(self.data["due"]) + 1)

    def instance(self) -> Instance:
        return Instance(**self.data)

    def with_jobs(self, jobs: Sequence[int]) -> "Trial":
        """Only these jobs, numbered anew in this order."""

        def picked(row: Any) -> Any:
            if row and isinstance(row[0], list):
                return [picked(inner) for inner in row]
            return row and [row[job - 1] for job in jobs]

        data = self.data | {key: picked(self.data[key]) for key in _BY_JOB if key in self.data}
        data["setup"] = [[[matrix[j][k] for k in (0, *jobs)] for j in (0, *jobs)] for matrix in data["setup"]]
        if "initial_setup" in data:
            data["initial_setup"] = [picked(row) for row in data["initial_setup"]]
        return Trial(data, [jobs.index(job) + 1 for job in self.order if job in jobs], picked(self.machines))

    def with_machines(self, machines: Sequence[int]) -> "Trial":
        """Only these machines, numbered anew. The jobs of the others go to the first."""
        by_machine = [*_BY_MACHINE, *["release"] * isinstance(self.data.get("release", [0])[0], list)]
        data = {key: [rows[i - 1] for i in machines] if key in by_machine else rows for key, rows in self.data.items()}
        return Trial(data, self.order, [machines.index(i) + 1 if i in machines else 1 for i in self.machines])

    def code(self) -> str:
        arguments = "".join(f"    {key}={value},\n" for key, value in self.data.items())
        strings = f"order, machines = {list(self.order)}, {list(self.machines)}\n" if self.order else ""
        return f"import upmsp\n\ninstance = upmsp.Instance(\n{arguments})\n{strings}"


class Failure(NamedTuple):
    kind: str
    """Shrinking keeps to one kind of failure."""
    message: str


def listed(function: object, instances: Iterable[Instance]) -> list[Instance]:
    """The instances to try a function on. An assertion on none would pass whatever the function did."""
    if not callable(function):
        raise InputError(f"give the function to test, not {brief(function)}")
    found = list(instances) if isinstance(instances, Iterable) else []
    if not found or not all(isinstance(instance, Instance) for instance in found):
        raise InputError(f"instances must be a list of at least one Instance, not {brief(instances)}")
    return found


def raised(error: Exception) -> Failure:
    return Failure(type(error).__name__, f"It raises {type(error).__name__}: {error}")


_BY_JOB = ("processing", "due", "release", "weight", "deadline")
_BY_MACHINE = ("processing", "setup", "window", "maintenance", "downtime", "first_maintenance", "initial_setup")
