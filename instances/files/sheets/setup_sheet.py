"""Reads the entries of a sheet of setups, which is a list or a matrix."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.sheets.cells import Merged, as_text
from upmsp.instances.files.sheets.durations import Durations
from upmsp.instances.files.sheets.header import find_header, ignore_rest, take_header, top_rows
from upmsp.instances.files.sheets.headings import OURS, spelling, split_unit
from upmsp.instances.files.sheets.names import Names, refuse_unread_machines
from upmsp.instances.files.sheets.parsing import rough_number
from upmsp.instances.files.sheets.settings import UPGRADE
from upmsp.instances.files.sheets.setup_axes import is_transposed, machine_in_corner, refuse_machine_in_title
from upmsp.instances.files.sheets.setup_nodes import Nodes
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import BANS, NOTHING, folded, units_in


class Entry(NamedTuple):
    machines: list[int] | None
    """None for all."""
    source: int
    target: int
    time: float
    """Infinity for a ban."""
    row: int
    column: int


class SetupSheet:
    def __init__(self, sheet: Sheet, owner: int | None, nodes: Nodes, machines: Names) -> None:
        """`owner` is the machine that the sheet's title names."""
        self.sheet, self._owner, self._nodes, self._machines = sheet, owner, nodes, machines
        self.absent: dict[str, tuple[int, int]] = {}
        """The names that are no job or family today, with the row and column of each."""
        self.sources: set[int] = set()
        self.targets: set[int] = set()
        self.transposed, self._target = False, None
        self._times: dict[int, list[int]] = {}  # The columns of times. In a matrix, each with the nodes that head it.
        self.is_list = any(self._heads_list(row) for row in top_rows(sheet))
        if self.is_list:
            self._lay_out_list()
        else:
            self._lay_out_matrix()
        if self._owner is None and self._machine is None:
            refuse_machine_in_title(sheet, machines)

    def _heads_list(self, row: int) -> bool:
        labels = [as_text(cell) for cell in self.sheet.rows[row].values()]
        return len(labels) > 2 and all(any(self._heads(label, key) for label in labels) for key in ("from", "to"))

    def _heads(self, label: str, key: str) -> bool:
        """A job may be called "Start" or "End", which are other words for our headings."""
        return self.sheet.means(label, key) and (spelling(label) in OURS[key] or not self._nodes.named(label))

    def _lay_out_list(self) -> None:
        sheet = self.sheet
        self._source, self._target = find_header(sheet, "from"), sheet.required("to")
        self._machine, time = sheet.column("machine"), sheet.column("setup")
        self._leave_out_remarks()
        numeric = [k for k in sheet.labels if any(rough_number(cell) is not None for cell in sheet.cells(k).values())]
        if time is None and len(numeric) == 1 and not self._machines.heads(label := sheet.labels[numeric[0]]):
            time = sheet.claim(numeric[0])
            sheet.units |= dict.fromkeys([time], *units) if len(units := units_in(f"in {label}")) == 1 else {}
        self._times = {sheet.required("setup") if time is None else time: []}
        refuse_unread_machines(sheet, self._machine, self._machines)
        ignore_rest(sheet, {"machine": self._machine})

    def _lay_out_matrix(self) -> None:
        sheet = self.sheet
        take_header(sheet, self._matrix_header())
        self._leave_out_remarks()
        self._source = self._column_of_names()
        corner = sheet.labels.pop(self._source, "")
        sheet.header[self._source] = corner
        sheet.labels, headings = (
            {k: v for k, v in sheet.labels.items() if (k > self._source) == right} for right in (False, True)
        )
        self._machine = sheet.column("machine")
        for column, label in headings.items():
            name, unit = (label, None) if self._nodes.named(label) else split_unit(label)
            if self._machine is None and sheet.means(label, "machine") and not self._nodes.named(label):
                self._machine = column
            elif nodes := self._named(name if name not in headings.values() else label, sheet.header_row, column):
                self._times[column] = nodes
                sheet.units |= {column: unit} if unit else {}
        refuse_unread_machines(sheet, self._machine, self._machines)
        ignore_rest(sheet, {})
        self.transposed = is_transposed(sheet, corner, self._source)
        owners = {self._owner, machine_in_corner(sheet, corner, self._source, self._machines)} - {None}
        if len(owners) > 1:
            raise sheet.error(sheet.header_row, self._source, f"{brief(corner)} is not the machine in the sheet's name")
        self._owner = next(iter(owners), None)
        if self._machines.find(corner) is None:  # Then it is read like a title.
            sheet.above[sheet.header_row] = {self._source: f"({corner})" if len(corner) == 1 else corner}

    def _matrix_header(self) -> int:
        """The row with the most names that are ours or that recur at the head of a row."""
        sheet, top = self.sheet, top_rows(self.sheet)
        left = min(min(row) for row in sheet.rows.values())

        def likeness(k: int) -> tuple[bool, int]:
            labels = {as_text(cell) for column, cell in top[k].items() if column > left}
            below = {as_text(cell) for j, row in sheet.rows.items() if j > k for cell in islice(row.values(), 1)}
            names = sum(
                bool(self._nodes.named(split_unit(label)[0]) or self._nodes.named(label)) or label in below
                for label in labels
            )
            return names > 0 and any(sheet.means(as_text(cell), "from") for cell in top[k].values()), names

        if not likeness(row := max(top, key=likeness))[1]:
            raise InputError(
                f"sheet {brief(sheet.title)} needs a header row: 'from', 'to' and 'setup' for a list, or 'from' and the"
                " jobs or families for a matrix. For other headings, set `column from` and so on in 'about'"
            )
        return row

    def _column_of_names(self) -> int:
        sheet = self.sheet
        columns = sorted(set().union(*sheet.rows.values()) | sheet.labels.keys())
        for column, label in sheet.labels.items():
            if self._heads(label, "from"):
                return column
        free = [k for k in columns if not sheet.means(sheet.labels.get(k, ""), "machine")]
        filled = [k for k in free if any(self._nodes.named(as_text(cell)) for cell in sheet.cells(k).values())]
        first_name = min((k for k, label in sheet.labels.items() if self._nodes.named(label)), default=math.inf)
        if not (found := [k for k in (*filled[:1], *free) if k < first_name]):
            raise sheet.error(sheet.header_row, None, "a matrix needs a first column 'from', with the job before")
        return found[0]

    def _leave_out_remarks(self) -> None:
        lone = {
            k: cells[0]
            for k, row in self.sheet.rows.items()
            if len(cells := [c for c in row.values() if not isinstance(c, Merged)]) == 1
        }
        self.sheet.leave_out(
            [k for k, cell in lone.items() if isinstance(cell, str) and not self._nodes.named(cell)], "remark"
        )

    def _named(self, text: str, row: int, column: int) -> list[int]:
        if not text:
            raise self.sheet.error(row, column, "the job is missing")
        if not (nodes := self._nodes.named(text)):
            self.absent.setdefault(text, (row, column))
        return nodes

    def entries(self, durations: Durations) -> Iterator[Entry]:
        sheet = self.sheet
        durations.take_units(sheet, list(self._times))
        for row, cells in sheet.rows.items():
            machines = self._machines.several(sheet, row, self._machine) or (
                None if self._owner is None else [self._owner]
            )
            heads = self._named(sheet.text(row, self._source), row, self._source)
            listed = [] if self._target is None else self._named(sheet.text(row, self._target), row, self._target)
            self.sources.update(heads)
            self.targets.update(listed)
            for column in cells.keys() & self._times.keys():
                for head in heads:
                    for node in listed or self._times[column]:
                        if (time := self._time(row, column, head, node, durations)) is not None:
                            yield Entry(
                                machines, *((node, head) if self.transposed else (head, node)), time, row, column
                            )
        self.targets.update(*self._times.values())

    def described(self) -> str:
        by = "family" if max(self.sources | self.targets) >= self._nodes.first_group else "job"
        layout = "a list" if self.is_list else f"rows are the {by} {'after' if self.transposed else 'before'}"
        return f"the sheet {brief(self.sheet.title)} (by {by}; {layout})"

    def _time(self, row: int, column: int, source: int, target: int, durations: Durations) -> float | None:
        sheet, cell = self.sheet, self.sheet.rows[row][column]
        if not isinstance(cell, str) or (word := folded(cell)) not in (*BANS, *NOTHING):
            return durations.read(sheet, row, column)
        if source == target and (source < self._nodes.first_group or word not in BANS):
            return 0 if source >= self._nodes.first_group else None
        if word not in BANS:
            raise sheet.error(
                row, column, f"for {brief(cell)}, write 0 if no setup is needed, or x if this changeover is banned"
            )
        if sheet.settings.version == 1:
            raise sheet.error(row, column, f"to ban a changeover, {UPGRADE}")
        if source == target:
            sheet.note(row, column, "this bans two jobs of the family in a row; for no setup between them, write 0")
        return math.inf
