"""Lays an instance out as sheets."""

import contextlib
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta

import numpy as np

from upmsp.instances.calendar import WEEKDAYS, Calendar
from upmsp.instances.errors import InputError
from upmsp.instances.files.sheets.asides import JobRows
from upmsp.instances.files.sheets.cells import Row, Rows, Value
from upmsp.instances.files.sheets.escapes import disguised, protected, protected_name, protected_value
from upmsp.instances.files.sheets.headings import heading, spelling
from upmsp.instances.files.sheets.jobs import OPTIONAL
from upmsp.instances.files.sheets.leftovers import is_misspelt
from upmsp.instances.files.sheets.moments import look_like_dates, total_work
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.settings import NEWEST_VERSION, NONE
from upmsp.instances.files.sheets.setups.writing import SetupLayout, plain
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import UNIT_HEADINGS, folded
from upmsp.instances.instance import Instance
from upmsp.instances.limits import MAX_DECIMALS, MAX_TABLE_CELLS, check_amount

Columns = dict[str, Sequence[Value]]


def instance_to_sheets(instance: Instance) -> dict[str, Rows]:
    """Version 1 if that can hold the instance, so that older releases read it."""
    check_amount(instance.processing.size, MAX_TABLE_CELLS, "cells of sheets (use .npz)")
    if instance.plain and not (instance.families or instance.columns or instance.calendar):
        with contextlib.suppress(InputError):
            return _Writer(instance, 1).sheets()
    return _Writer(instance, NEWEST_VERSION).sheets()


class _Writer:
    def __init__(self, instance: Instance, version: int) -> None:
        self._instance, self._version = instance, version
        self._jobs = [protected_name(instance.job_name(k + 1)) for k in range(instance.job_count)]
        self._machines = [protected_name(instance.machine_name(k + 1)) for k in range(instance.machine_count)]
        self._work = total_work(instance.processing)
        self._about: dict[str, Value] = {"setting": "value", "version": version}
        self._about |= {key: protected(text) for key in ("name", "unit") if (text := getattr(instance, key))}
        for key, names in (("job names", instance.job_names), ("machine names", instance.machine_names)):
            if names and Names(names, key).numbered:
                self._about[key] = "as given"

    def sheets(self) -> dict[str, Rows]:
        instance, ticks = self._instance, self._instance.ticks
        setups = SetupLayout(instance, self._jobs, self._machines) if ticks.setup.any() or ticks.initial.any() else None
        sheets = {"jobs": self._job_sheet(), "machines": self._machine_sheet(setups.states if setups else [])}
        if setups:
            sheets["setups"] = setups.rows(lists=self._version > 1)
        if "downtime" in instance.rules:
            names = [name for name, stops in zip(self._machines, instance.downtime, strict=True) for _ in stops]
            firsts, lasts = np.concatenate(instance.downtime).T
            moments = [("from", self._moments(firsts)), ("to", self._moments(lasts, end=True))]
            sheets["downtime"] = _rows([("machine", names), *moments])
        if instance.calendar:
            self._about["start"] = instance.calendar.start
            sheets |= _calendar_sheets(instance.calendar)
        sheets["about"] = list(map(list, self._about.items()))
        cells = sum(len(row) - row.count(None) for rows in sheets.values() for row in rows)
        check_amount(cells, MAX_TABLE_CELLS, "cells of sheets (use .npz)")
        return sheets

    def _job_sheet(self) -> Rows:
        instance, rules = self._instance, self._instance.rules
        ours: Columns = {"job": self._jobs}
        if instance.families:
            ours["family"] = [family and protected_name(family) for family in instance.families]
        if "release" in rules:
            release = np.where(instance.release > 0, instance.release, np.inf)
            labels = ["release"] if release.ndim == 1 else [f"release {name}" for name in self._machines]
            ours |= dict(zip(labels, map(self._moments, np.atleast_2d(release)), strict=True))
        ours["due"] = self._moments(instance.due, end=True)
        if "deadline" in rules:
            ours["hard deadline"] = self._moments(instance.deadline, end=True)
        if "weight" in rules:
            ours["lateness weight"] = list(map(plain, instance.weight))
        labels = [disguised(name) if spelling(name) in ours else name for name in self._machines]
        self._about |= {f"column {key}": key for key in map(spelling, self._machines) if key in ours}
        runs = [(label, list(map(plain, row))) for label, row in zip(labels, instance.processing, strict=True)]
        if self._version > 1 and self._has_asides(runs):
            self._about["job rows"] = "as given"
        return _rows([*ours.items(), *runs, *self._own_columns(ours)])

    def _has_asides(self, runs: Sequence[tuple[str, Sequence[Value]]]) -> bool:
        """Whether reading would take a job for a sum or a remark."""
        table = np.vstack([self._instance.due, self._instance.processing]).T.tolist()
        rows: dict[int, Row] = {
            k: {0: name} | {column: size for column, size in enumerate(sizes, 1) if size < np.inf}
            for k, (name, sizes) in enumerate(zip(self._jobs, table, strict=True))
        }
        found = JobRows(Sheet("jobs", rows), 0, range(2, 2 + len(runs)), [1], ())
        return bool(found.sums or found.remarks)

    def _own_columns(self, ours: Columns) -> list[tuple[str, Sequence[Value]]]:
        """The user's columns, with the settings that keep them from being taken for ours."""
        columns, machines, taken = [], Names(self._machines, "machine"), {*map(folded, ours), *UNIT_HEADINGS}
        for title, values in self._instance.columns.items():
            label = protected_name(title)
            clashes = spelling(label) in taken or machines.heads(label) or machines.heads(label.partition(" ")[2])
            columns.append((disguised(title) if clashes else label, list(map(protected_value, values))))
        for key in OPTIONAL if columns else ():
            unread_due = key == "due" and not any(ours["due"])
            if unread_due or any(heading(label) == key or is_misspelt(label, key) for label, _ in columns):
                self._about[f"column {key}"] = key if key in ours else NONE
        return list(columns)

    def _machine_sheet(self, states: Sequence[str | None]) -> Rows:
        instance = self._instance
        columns: Columns = {"machine": self._machines}
        columns |= {key: list(map(plain, getattr(instance, key))) for key in ("window", "maintenance")}
        if "first_maintenance" in instance.rules:
            columns["first maintenance"] = self._moments(instance.first_maintenance)
        if any(states):
            columns["set up for"] = states
        return _rows(columns.items())

    def _moments(self, times: Iterable[float], *, end: bool = False) -> list[Value]:
        """Dates where they are read back as the same times, and else numbers."""
        calendar = self._instance.calendar
        cells = [_moment(calendar, time, end) if calendar and time < np.inf else plain(time) for time in times]
        if self._version > 1 and look_like_dates([cell for cell in cells if isinstance(cell, int | float)], self._work):
            self._about["numbers"] = "as given"
        return cells


def _moment(calendar: Calendar, working_time: float, end: bool) -> Value:
    def means_it(moment: datetime) -> bool:
        return round(calendar.working_time(moment), MAX_DECIMALS) == working_time

    moment = calendar.moment(working_time, end)
    if not 1902 < moment.year < 9999 or not means_it(moment):
        return plain(working_time)
    midnight = datetime.combine((moment - timedelta.resolution).date(), time()) + timedelta(days=1)
    return _end(midnight if means_it(midnight) else moment) if end else moment


def _end(moment: datetime) -> date:
    """A date alone stands for the end of its day."""
    return moment if moment.time() != time() else moment.date() - timedelta(days=1)


def _calendar_sheets(calendar: Calendar) -> dict[str, Rows]:
    shifts: Rows = [[", ".join(WEEKDAYS[day] for day in days), *hours] for days, *hours in calendar.shifts]
    closed = [[first if first.time() != time() else first.date(), _end(last)] for first, last in calendar.closed]
    sheets: dict[str, Rows] = {"shifts": [["days", "from", "to"], *shifts], "closed": [["from", "to"], *closed]}
    return {title: rows for title, rows in sheets.items() if rows[1:]}


def _rows(columns: Iterable[tuple[str, Sequence[Value]]]) -> Rows:
    return list(zip(*([label, *cells] for label, cells in columns), strict=True))
