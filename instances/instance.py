"""The problem's data."""

import copy
import hashlib
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.calendar import Calendar
from upmsp.instances.errors import InputError, brief
from upmsp.instances.names import Cell, checked_columns, checked_families, checked_names, checked_text
from upmsp.instances.reach import check_reach
from upmsp.instances.tables import as_sequence
from upmsp.instances.ticks import BANNED, NEVER, Floats, Ticks
from upmsp.instances.times import Times, checked_times

Numbers = Sequence[Any] | NDArray[Any]

TIMES = ("processing", "due", "window", "maintenance", "setup")
RULES = ("release", "weight", "deadline", "downtime", "first_maintenance", "initial_setup")
TEXTS = ("name", "unit", "job_names", "machine_names")
DISPLAY = ("families", "columns", "calendar")


class Instance:
    """Jobs, machines, setups and maintenance. It checks its data when made and cannot be changed afterwards.

    Args:
        processing: `[machine][job]`. A blank (None, NaN or infinity) means that the machine cannot run the job.
        setup: `[machine][previous][job]`, with jobs numbered from 1 and 0 for maintenance. A blank bans the changeover.
        due: `[job]`, possibly negative. A job with a blank is never late.
        window: `[machine]`, the working time between maintenances. A blank means no maintenance.
        maintenance: `[machine]`, how long each maintenance takes. Needed where there is a window.
        release: `[job]` or `[machine][job]`. Processing starts no sooner; the setup may be done ahead.
        weight: `[job]`, what its tardiness is multiplied by. A blank is 1.
        deadline: `[job]`, when it must have ended.
        downtime: `[machine]` lists of `[from, to]`: stops that act like maintenance.
        first_maintenance: `[machine]`, when its first maintenance starts. A blank is after one window.
        initial_setup: `[machine]` rows of `[job]`, or None: the first setup in its first window. A blank bans it.
        name, job_names, machine_names, unit: text that is carried to every output.
        families, columns, calendar, notes: shown in outputs only. `columns` maps a heading to a value for each job.

    The attributes of the same names give the times back as read-only arrays, with infinity for a blank.
    """

    name: str | None
    unit: str | None
    job_names: tuple[str, ...] | None
    machine_names: tuple[str, ...] | None
    families: tuple[str | None, ...] | None
    calendar: Calendar | None
    notes: tuple[str, ...]
    """Sentences on what was read, left out or assumed."""
    job_count: int
    machine_count: int
    scale: int
    """Ticks to one unit of time: 1, 10, 100 or 1000."""
    weight_scale: int
    """What a weight of 1 is in `ticks.weight`: 1, 10, 100 or 1000."""
    ticks: Ticks
    _times: Times
    _columns: dict[str, tuple[Cell, ...]]

    def __init__(
        self,
        processing: Numbers,
        setup: Numbers | None = None,
        due: Numbers | None = None,
        window: Numbers | None = None,
        maintenance: Numbers | None = None,
        *,
        release: Numbers | None = None,
        weight: Numbers | None = None,
        deadline: Numbers | None = None,
        downtime: Numbers | None = None,
        first_maintenance: Numbers | None = None,
        initial_setup: Numbers | None = None,
        name: str | None = None,
        job_names: Sequence[str | int] | None = None,
        machine_names: Sequence[str | int] | None = None,
        unit: str | None = None,
        families: Sequence[str | int | None] | None = None,
        columns: Mapping[str, Sequence[Any]] | None = None,
        calendar: Calendar | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        basics = (processing, due, window, maintenance, setup)
        rules = (release, weight, deadline, downtime, first_maintenance, initial_setup)
        times = checked_times(dict(zip(TIMES + RULES, basics + rules, strict=True)))
        check_reach(times.ticks)
        if not isinstance(calendar, Calendar | None):
            raise InputError(f"calendar must be a Calendar, not {brief(calendar)}")
        machines, jobs = times.ticks.processing[:, 1:].shape
        self.__setstate__(
            {
                "name": None if name is None else checked_text(name, "name"),
                "unit": None if unit is None else checked_text(unit, "unit"),
                "job_names": checked_names(job_names, "job", jobs),
                "machine_names": checked_names(machine_names, "machine", machines),
                "families": checked_families(families, jobs),
                "_columns": checked_columns(columns, jobs),
                "calendar": calendar,
                "notes": _notes(notes, *times.notes),
                "job_count": jobs,
                "machine_count": machines,
                "scale": times.scale,
                "weight_scale": times.weight_scale,
                "ticks": times.ticks,
                "_times": times,
            }
        )

    @property
    def processing(self) -> Floats:
        return self._in_units(self.ticks.processing[:, 1:])

    @cached_property
    def setup(self) -> NDArray[Any]:
        # Whole setups are shared with the engines, since a copy can take a gigabyte.
        shared = self.scale == 1 and "bans" not in self.rules
        return self.ticks.setup if shared else self._in_units(self.ticks.setup, BANNED)

    @property
    def due(self) -> Floats:
        return self._in_units(self.ticks.due[1:])

    @property
    def window(self) -> Floats:
        return self._in_units(self.ticks.window)

    @property
    def maintenance(self) -> Floats:
        return self._in_units(self.ticks.period - self.ticks.window)

    @property
    def release(self) -> Floats:
        """`[job]`, or `[machine][job]` if it was given so."""
        return self._in_units(
            self.ticks.release[:, 1:] if self._times.release_by_machine else self.ticks.release[0, 1:]
        )

    @property
    def weight(self) -> Floats:
        return _read_only(self.ticks.weight[1:] / self.weight_scale)

    @property
    def deadline(self) -> Floats:
        return self._in_units(self.ticks.deadline[1:])

    @property
    def downtime(self) -> tuple[Floats, ...]:
        """For each machine, its `[from, to]` rows in order."""
        return tuple(map(self._in_units, self._times.downtime))

    @property
    def first_maintenance(self) -> Floats:
        return self._in_units(self._times.first_maintenance)

    @property
    def initial_setup(self) -> tuple[Floats | None, ...]:
        rows = zip(self.ticks.initial, self._times.has_initial, strict=True)
        return tuple(self._in_units(row[1:], BANNED) if given else None for row, given in rows)

    @property
    def columns(self) -> dict[str, tuple[Cell, ...]]:
        return dict(self._columns)

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """What it uses beyond the paper's problem: keywords such as "release", and "bans" and "overdue"."""
        ticks, first = self.ticks, self._times.first_maintenance
        used = {
            "release": ticks.release.any(),
            "weight": (ticks.weight[1:] != self.weight_scale).any(),
            "deadline": (ticks.deadline < NEVER).any(),
            "downtime": any(map(len, self._times.downtime)),
            "first_maintenance": ((first < NEVER) & (first != ticks.window)).any(),
            "initial_setup": (ticks.initial != ticks.setup[:, 0]).any(),
            "bans": ticks.setup.max() == BANNED,
            "overdue": ticks.due.min() < 0,
        }
        return tuple(rule for rule, is_used in used.items() if is_used)

    @property
    def plain(self) -> bool:
        return not self.rules

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 hash of the times and weights. Names, families, columns and the calendar are no part of it."""
        ticks, first, downtime = self.ticks, self._times.first_maintenance, self._times.downtime
        digest = hashlib.sha256(f"{self.job_count} {self.machine_count} {self.scale}".encode())
        arrays: list[NDArray[Any]] = [ticks.processing, ticks.setup, ticks.due, ticks.window, ticks.period]
        if not self.plain:
            arrays += [ticks.release, ticks.weight, ticks.deadline, ticks.initial, *downtime]
            arrays += [np.where(first < NEVER, first, ticks.window), np.array([self.weight_scale, *map(len, downtime)])]
        for array in arrays:
            digest.update(array.astype(array.dtype.newbyteorder("<"), copy=False).ravel().data)
        return digest.hexdigest()

    def replace(self, **changes: Any) -> "Instance":
        """A copy with some of the constructor's arguments changed."""
        if changes.keys() == {"notes"}:
            noted = copy.copy(self)
            vars(noted)["notes"] = _notes(changes["notes"])
            return noted
        # Rules that were never given stay out, so that the number of jobs or machines can change without them.
        given = {
            "first_maintenance": (self._times.first_maintenance < NEVER).any(),
            "initial_setup": any(self._times.has_initial),
        }
        rules = [key for key in RULES if given.get(key, key in self.rules)]
        return Instance(**{key: getattr(self, key) for key in (*TIMES, *rules, *TEXTS, *DISPLAY, "notes")} | changes)

    def job_name(self, job: int) -> str:
        """The name of a job numbered from 1, or its number where jobs have no names."""
        return self.job_names[job - 1] if self.job_names else str(job)

    def machine_name(self, machine: int) -> str:
        """The name of a machine numbered from 1, or its number where machines have no names."""
        return self.machine_names[machine - 1] if self.machine_names else str(machine)

    def time(self, ticks: int) -> float:
        """Ticks in the user's unit. An instance of whole numbers gives an int."""
        return int(ticks) if self.scale == 1 else int(ticks) / self.scale

    def lateness(self, ticks: int) -> float:
        """A weighted tardiness in ticks, in the user's unit."""
        scale = self.scale * self.weight_scale
        return int(ticks) if scale == 1 else int(ticks) / scale

    def _in_units(self, ticks: NDArray[Any], blank: int = NEVER) -> Floats:
        return _read_only(np.where(ticks >= blank, np.inf, ticks / self.scale))

    def __getstate__(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key != "setup"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        for array in (*state["ticks"][:-1], *state["ticks"].windows):
            _read_only(array)
        vars(self).update(state)

    def __setattr__(self, key: str, value: object = None) -> NoReturn:
        raise AttributeError("an Instance cannot be changed; use replace() for a changed copy")

    def __delattr__(self, key: str) -> NoReturn:
        self.__setattr__(key)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and all(
            getattr(self, key) == getattr(other, key) for key in (*TEXTS, *DISPLAY, "fingerprint")
        )

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        named = f" {self.name!r}" if self.name else ""
        return f"<Instance{named}: {self.job_count} jobs × {self.machine_count} machines>"


def require_instance(value: object, function: str) -> None:
    if not isinstance(value, Instance):
        raise InputError(f"{function} needs an Instance, not {brief(value)}; upmsp.read makes one from a file")


def _notes(notes: Sequence[str], *more: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys([*map(str, as_sequence(notes, "notes")), *more]))


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array
