"""The problem's data."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import InputError, brief
from upmsp.instances.limits import MAX_DUE, MAX_DURATION, MAX_NAME_LENGTH, check_size
from upmsp.instances.tables import Table, as_sequence, sized
from upmsp.instances.ticks import CANNOT, NEVER, Floats, Ticks, Windows

Times = Sequence[Any] | NDArray[Any]


class Instance:
    """Jobs, machines, setups and maintenance. It checks its data when made and cannot be changed afterwards.

    Args:
        processing: `[machine][job]`. A blank (None, NaN or infinity) means that the machine cannot run the job.
        setup: `[machine][previous][job]`, with jobs numbered from 1 and 0 for maintenance. Default: no setups.
        due: `[job]`. A job with a blank is never late. Default: all blank.
        window: `[machine]`, the working time between maintenances. A blank means no maintenance. Default: all blank.
        maintenance: `[machine]`, how long each maintenance takes. Needed where there is a window.
        name, job_names, machine_names, unit: text that is carried to every output.

    The attributes of the same names give the times back as read-only arrays, with infinity for a blank.
    """

    name: str | None
    unit: str | None
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None
    job_count: int
    machine_count: int
    scale: int
    """Ticks to one unit of time: 1, 10, 100 or 1000."""
    ticks: Ticks

    def __init__(
        self,
        processing: Times,
        setup: Times | None = None,
        due: Times | None = None,
        window: Times | None = None,
        maintenance: Times | None = None,
        *,
        name: str | None = None,
        job_names: Sequence[str] | None = None,
        machine_names: Sequence[str] | None = None,
        unit: str | None = None,
    ) -> None:
        rows = as_sequence(processing, "processing")
        machines = len(rows)
        jobs = len(as_sequence(rows[0], "processing[0]")) if machines else 1
        check_size(jobs, machines)
        scale, ticks = _to_ticks(jobs, machines, rows, setup, due, window, maintenance)
        self.__setstate__(
            {
                "name": None if name is None else _text(name, "name"),
                "unit": None if unit is None else _text(unit, "unit"),
                "job_names": _names(job_names, "job", jobs),
                "machine_names": _names(machine_names, "machine", machines),
                "job_count": jobs,
                "machine_count": machines,
                "scale": scale,
                "ticks": ticks,
            }
        )

    @property
    def processing(self) -> Floats:
        return self._in_units(self.ticks.processing[:, 1:])

    @cached_property
    def setup(self) -> NDArray[Any]:
        # Whole setups are shared with the engines, since a copy can take a gigabyte.
        return self.ticks.setup if self.scale == 1 else self._in_units(self.ticks.setup)

    @property
    def due(self) -> Floats:
        return self._in_units(self.ticks.due[1:])

    @property
    def window(self) -> Floats:
        return self._in_units(self.ticks.window)

    @property
    def maintenance(self) -> Floats:
        return self._in_units(self.ticks.period - self.ticks.window)

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 hash of the times. Names are no part of it."""
        digest = hashlib.sha256(f"{self.job_count} {self.machine_count} {self.scale}".encode())
        for array in self.ticks[:5]:
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).data)
        return digest.hexdigest()

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        return Instance(**{key: getattr(self, key) for key in _TIMES + _TEXTS} | changes)

    def job_name(self, job: int) -> str:
        """The name of a job numbered from 1, or its number where jobs have no names."""
        return self.job_names[job - 1] if self.job_names else str(job)

    def machine_name(self, machine: int) -> str:
        """The name of a machine numbered from 1, or its number where machines have no names."""
        return self.machine_names[machine - 1] if self.machine_names else str(machine)

    def time(self, ticks: int) -> float:
        """Ticks in the user's unit. An instance of whole numbers gives an int."""
        return int(ticks) if self.scale == 1 else int(ticks) / self.scale

    def _in_units(self, ticks: NDArray[Any]) -> Floats:
        times = np.where(ticks >= NEVER, np.inf, ticks / self.scale)
        times.flags.writeable = False
        return times

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "setup"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for array in (*state["ticks"][:-1], *state["ticks"].windows):
            array.flags.writeable = False
        vars(self).update(state)

    def __setattr__(self, key: str, value: object = None) -> NoReturn:
        raise AttributeError("an Instance cannot be changed; use replace() for a changed copy")

    def __delattr__(self, key: str) -> NoReturn:
        self.__setattr__(key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and all(
            getattr(self, key) == getattr(other, key) for key in (*_TEXTS, "fingerprint")
        )

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        named = f" {self.name!r}" if self.name else ""
        return f"<Instance{named}: {self.job_count} jobs × {self.machine_count} machines>"


def require_instance(value: object, function: str) -> None:
    if not isinstance(value, Instance):
        raise InputError(f"{function} needs an Instance, not {brief(value)}; upmsp.read makes one from a file")


_TIMES = ("processing", "setup", "due", "window", "maintenance")
_TEXTS = ("name", "job_names", "machine_names", "unit")


def _to_ticks(
    jobs: int, machines: int, processing: Any, setup: Any, due: Any, window: Any, maintenance: Any
) -> tuple[int, Ticks]:
    by_job, by_machine = (jobs, "each job"), (machines, "each machine")
    by_node = (jobs + 1, "maintenance and one for each job")

    def optional(values: Any, place: str, axis: tuple[int, str], limit: int = MAX_DURATION) -> Table:
        return Table.checked([None] * axis[0] if values is None else values, place, [axis], limit, blanks=True)

    runs = Table.checked(processing, "processing", [by_machine, by_job], MAX_DURATION, blanks=True)
    dues = optional(due, "due", by_job, MAX_DUE)
    windows, stops = optional(window, "window", by_machine), optional(maintenance, "maintenance", by_machine)
    # A table for each machine keeps the temporary arrays small.
    setups = [
        Table.checked(matrix, f"setup[{i}]", [by_node, by_node], MAX_DURATION, blanks=False)
        for i, matrix in enumerate([] if setup is None else sized(setup, "setup", by_machine))
    ]
    scale = 10 ** max(table.decimals() for table in [runs, dues, windows, stops, *setups])

    window_ticks = windows.to_ticks(scale, np.int64, NEVER)
    for i in range(machines):
        if window_ticks[i] == 0:
            raise InputError(f"window[{i}] is 0, but a window must be positive, or empty for no maintenance")
        if window_ticks[i] < NEVER and np.isinf(stops.values[i]):
            raise InputError(f"maintenance[{i}] is empty, but that machine has a window, so it needs a duration")
    setup_ticks = np.zeros((machines, jobs + 1, jobs + 1), np.int32)
    for i, table in enumerate(setups):
        setup_ticks[i] = table.to_ticks(scale, np.int32)
    period = window_ticks + stops.to_ticks(scale, np.int64)
    return scale, Ticks(
        processing=np.ascontiguousarray(np.pad(runs.to_ticks(scale, np.int64, CANNOT), ((0, 0), (1, 0)))),
        setup=setup_ticks,
        due=np.insert(dues.to_ticks(scale, np.int64, NEVER), 0, NEVER),
        window=window_ticks,
        period=period,
        windows=Windows(
            np.zeros(machines, np.int64), window_ticks, np.arange(machines + 1), period * (window_ticks < NEVER)
        ),
    )


def _text(value: object, place: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{place} must be text, not {brief(value)}")
    if len(value) > MAX_NAME_LENGTH:
        raise InputError(f"{place} has {len(value):,} characters; the limit is {MAX_NAME_LENGTH:,}")
    if any("\ud800" <= character <= "\udfff" for character in value):
        raise InputError(f"{place} is {brief(value)}, which is not valid Unicode")
    return str(value)


def _names(values: Sequence[str] | None, kind: str, count: int) -> tuple[str, ...] | None:
    if values is None:
        return None
    place = f"{kind}_names"
    names = tuple(_text(name, f"{place}[{k}]") for k, name in enumerate(sized(values, place, (count, f"each {kind}"))))
    uses = Counter(names)
    for k, name in enumerate(names):
        if not name.strip():
            raise InputError(f"{place}[{k}] is empty")
        if uses[name] > 1:
            raise InputError(f"{place} has {brief(name)} more than once")
    return names
