"""Setups from sheets: lists or matrices, for one machine or for all."""

import re
from collections.abc import Sequence

import numpy as np

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheet import MAINTENANCE, Sheet
from upmsp.instances.files.sheet_names import Names
from upmsp.instances.ticks import Floats

Blanks = Sequence[float | None]


class Setups:
    def __init__(self, jobs: Names, machines: Names) -> None:
        self._jobs, self._machines = jobs, machines
        self._shape = (len(jobs.names) + 1,) * 2
        self._given: dict[int | None, Floats] = {}  # By machine, or None for all. NaN where nothing is given.

    def add(self, sheet: Sheet) -> None:
        source, machine_column, target = sheet.find_header("from"), sheet.column("machine"), sheet.column("to")
        titled = re.sub(r"(?i)^\s*setups?[\s_-]*", "", sheet.title).strip()
        if target is None:
            columns = self._matrix_columns(sheet)
        else:
            time_column = sheet.required("setup")
            sheet.ignore_rest({"machine": machine_column})
        for row in sheet.rows:
            named = sheet.text(row, machine_column) or titled
            machine = self._machines.require(named, sheet, row, machine_column) if named else None
            if machine not in self._given:
                self._given[machine] = np.full(self._shape, np.nan)
            times = self._given[machine][self._node(sheet, row, source)]
            if target is not None:
                columns = {self._node(sheet, row, target): time_column}
            for node, column in columns.items():
                if (time := sheet.time(row, column)) is not None:
                    if times[node] >= 0:
                        raise sheet.error(row, column, "this setup was given before")
                    times[node] = time

    def matrices(self, defaults: Blanks, processing: Sequence[Blanks], window: Blanks) -> list[Floats] | None:
        """A machine's own setups come first, then those for all machines, then its default."""
        if not self._given and not any(defaults):
            return None
        matrices = []
        for machine, default in enumerate(defaults):
            matrix = np.full(self._shape, np.nan if default is None else default)
            np.fill_diagonal(matrix, 0)
            for key in (None, machine):
                if key in self._given:
                    np.copyto(matrix, self._given[key], where=~np.isnan(self._given[key]))
            used = np.array([time is not None for time in (window[machine], *processing[machine])])
            self._require_whole(machine, np.isnan(matrix) & used & used[:, None])
            matrices.append(np.nan_to_num(matrix, copy=False))
        return matrices

    def _require_whole(self, machine: int, missing: np.typing.NDArray[np.bool_]) -> None:
        if missing.any():
            names = [MAINTENANCE, *self._jobs.names]
            source, target = (brief(names[node]) for node in divmod(int(missing.argmax()), len(names)))
            raise InputError(
                f"no setup from {source} to {target} on {brief(self._machines.names[machine])};"
                " give it, or a 'default setup' in the sheet 'machines' or 'about'"
            )

    def _matrix_columns(self, sheet: Sheet) -> dict[int, int]:
        columns = {job + 1: column for job, column in self._jobs.claim_columns(sheet).items()}
        if len(columns) < self._shape[0]:  # Then a spare column may be a misspelt job.
            for column, label in sheet.labels.items():
                self._jobs.require(label, sheet, sheet.header_row, column)
        sheet.ignore_rest({})
        return columns

    def _node(self, sheet: Sheet, row: int, column: int) -> int:
        return self._jobs.require(sheet.text(row, column), sheet, row, column) + 1
