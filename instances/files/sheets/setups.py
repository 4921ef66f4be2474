"""Setups from sheets: lists or matrices, for one machine or for all."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np

from upmsp.instances.errors import InputError, brief, unknown
from upmsp.instances.files.sheets.headings import folded, remark_in, unit_named
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.sheet import MAINTENANCE, Sheet, as_text
from upmsp.instances.ticks import Floats

Blanks = Sequence[float | None]

_SETUPS = re.compile(r"(?i)^\s*setups?[\s_-]*|[\s_-]*setups?\s*$")
_FILLER = re.compile(r"(?i)^(times?|matrix|list|table)(?![^\W_])[\s_-]*")
_TO_FIRST = re.compile(r"(to|next)\b")
_ONLY_AXES = re.compile(r"(\W|from|to|previous|next|jobs?|setups?|times?)*")


class Setups:
    def __init__(self, jobs: Names, machines: Names) -> None:
        self._jobs, self._machines = jobs, machines
        self._shape = (len(jobs.names) + 1,) * 2
        self._given: dict[int | None, Floats] = {}  # By machine, or None for all. NaN where nothing is given.

    def add(self, sheet: Sheet) -> None:
        corner = self._fill_corner(sheet)
        source, machine_column, target = sheet.find_header("from"), sheet.column("machine"), sheet.column("to")
        owner = self._owner(sheet, corner, source, has_column=machine_column is not None)
        if target is None:
            columns = self._matrix_columns(sheet)
        else:
            time_column = sheet.required("setup")
            sheet.ignore_rest({"machine": machine_column})
        for row in sheet.rows:
            named = sheet.text(row, machine_column)
            machine = self._machines.require(named, sheet, row, machine_column) if named else owner
            if machine not in self._given:
                self._given[machine] = np.full(self._shape, np.nan)
            previous = self._node(sheet, row, source)
            times = self._given[machine][previous]
            if target is not None:
                columns = {self._node(sheet, row, target): time_column}
            for node, column in columns.items():
                if node == previous and sheet.is_dash(row, column):
                    continue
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

    def _fill_corner(self, sheet: Sheet) -> str:
        """Give a matrix the heading `from` if it has none, and return what its corner held."""
        for row in [] if sheet.rows_headed("from") else sheet.rows.values():
            named = [column for column, cell in row.items() if self._jobs.find(as_text(cell)) is not None]
            if len(named) >= min(2, len(self._jobs.names)):
                if min(named) == 0:
                    break
                corner = as_text(row.get(min(named) - 1, ""))
                row[min(named) - 1] = "from"
                return corner
        return ""

    def _owner(self, sheet: Sheet, corner: str, source: int, *, has_column: bool) -> int | None:
        """The machine that the sheet's name or a matrix's corner gives, or None for all."""
        named = _SETUPS.sub("", sheet.title, count=1).strip()
        if self._machines.find(named) is None:
            named = _FILLER.sub("", named).strip()
        if named and self._machines.find(named) is None:
            raise InputError(
                f"the name of the sheet {brief(sheet.title)}: {unknown('machine', named, self._machines.names)}"
            )
        owners = {self._machines.find(named), self._read_corner(sheet, corner, source)} - {None}
        if len(owners) > 1:
            raise sheet.error(sheet.header_row, source, f"{brief(corner)} is not the machine in the sheet's name")
        if not owners and not has_column:
            self._refuse_machine_in_title(sheet)
        return next(iter(owners), None)

    def _read_corner(self, sheet: Sheet, corner: str, column: int) -> int | None:
        """The machine in a matrix's corner. Other words there may change what the matrix means."""
        if (machine := self._machines.find(corner)) is not None:
            return machine
        if _TO_FIRST.match(folded(corner)):
            reason = "a matrix has the job before in its rows and the job after in its columns; head it 'from'"
            raise sheet.error(sheet.header_row, column, reason)
        if _ONLY_AXES.fullmatch(folded(corner)):
            return None
        if meant := self._machine_among(corner) or next(iter(get_close_matches(corner, self._machines.names)), None):
            reason = f"if these setups are for {brief(meant)} alone, write just that here; if not, write 'from'"
            raise sheet.error(sheet.header_row, column, reason)
        if unit := unit_named(remark_in(corner) or corner):
            sheet.units[column] = unit
        else:
            sheet.note(sheet.header_row, column, f"{brief(corner)} is no machine, and is not used")
        return None

    def _refuse_machine_in_title(self, sheet: Sheet) -> None:
        for k, row in sheet.above.items():
            if name := self._machine_among(" ".join(map(as_text, row.values()))):
                reason = f"if these setups are for {brief(name)} alone, add a column 'machine'; if not, drop this title"
                raise sheet.error(k, None, reason)

    def _machine_among(self, text: str) -> str | None:
        words = " ".join(re.findall(r"\w+", folded(text)))
        for name in self._machines.names:
            wanted = ["machine", name] if name.isdecimal() else re.findall(r"\w+", folded(name))
            if wanted and f" {' '.join(wanted)} " in f" {words} ":
                return name
        return None

    def _matrix_columns(self, sheet: Sheet) -> dict[int, int]:
        columns = {job + 1: column for job, column in self._jobs.claim_columns(sheet).items()}
        if len(columns) < self._shape[0]:  # Then a spare column may be a misspelt job.
            for column, label in sheet.labels.items():
                self._jobs.require(label, sheet, sheet.header_row, column)
        sheet.ignore_rest({})
        return columns

    def _node(self, sheet: Sheet, row: int, column: int) -> int:
        return self._jobs.require(sheet.text(row, column), sheet, row, column) + 1
