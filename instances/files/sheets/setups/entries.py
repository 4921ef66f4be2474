"""Reads the entries of a sheet of setups."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from upmsp.instances.errors import brief
from upmsp.instances.files.sheets.durations import Durations
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.settings import UPGRADE
from upmsp.instances.files.sheets.setups.layout import layout_of
from upmsp.instances.files.sheets.setups.nodes import Nodes
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.words import BANS, NOTHING, folded


class Entry(NamedTuple):
    machines: Sequence[int | None]
    """None for all."""
    pair: tuple[int, int]
    time: float
    """Infinity for a ban."""
    row: int
    column: int


class SetupSheet:
    def __init__(self, sheet: Sheet, owner: int | None, nodes: Nodes, machines: Names) -> None:
        self.sheet, self._nodes, self._machines = sheet, nodes, machines
        self._layout = layout_of(sheet, owner, nodes, machines)
        self.is_list = self._layout.target is not None
        self.absent: dict[str, tuple[int, int]] = {}
        """The names that are no job or family today, with the row and column of each."""
        self.named: set[int] = set()
        """The nodes that it names."""

    def entries(self, durations: Durations) -> Iterator[Entry]:
        sheet, layout = self.sheet, self._layout
        durations.take_units(sheet, list(layout.times))
        targets = {k: self._nodes_of(name, sheet.header_row, k) for k, name in layout.times.items() if name}
        for row, cells in sheet.rows.items():
            machines: Sequence[int | None] = self._machines.several(sheet, row, layout.machine) or (layout.owner,)
            heads = self._nodes_of(sheet.text(row, layout.source), row, layout.source)
            if layout.target is not None:
                targets = dict.fromkeys(
                    layout.times, self._nodes_of(sheet.text(row, layout.target), row, layout.target)
                )
            for column in sorted(cells.keys() & targets.keys()):
                for head, target in product(heads, targets[column]):
                    if (time := self._time(row, column, head, target, durations)) is not None:
                        yield Entry(
                            machines, (target, head) if layout.transposed else (head, target), time, row, column
                        )

    def described(self) -> str:
        by = "family" if max(self.named) >= self._nodes.first_group else "job"
        side = "after" if self._layout.transposed else "before"
        return f"the sheet {brief(self.sheet.title)} (by {by}{'' if self.is_list else f'; rows are the {by} {side}'})"

    def _nodes_of(self, text: str, row: int, column: int) -> list[int]:
        if not text:
            raise self.sheet.error(row, column, "the job is missing")
        if not (nodes := self._nodes.named(text)):
            self.absent.setdefault(text, (row, column))
        self.named.update(nodes)
        return nodes

    def _time(self, row: int, column: int, source: int, target: int, durations: Durations) -> float | None:
        sheet, cell = self.sheet, self.sheet.rows[row][column]
        if not isinstance(cell, str) or cell.isdecimal() or (word := folded(cell)) not in (*BANS, *NOTHING):
            return durations.read(sheet, row, column)
        if source == target < self._nodes.first_group:  # No job follows itself.
            return None
        if word not in BANS:
            if source == target:
                return 0
            reason = f"for {brief(cell)}, write 0 if no setup is needed, or x if this changeover is banned"
            raise sheet.error(row, column, reason)
        if sheet.settings.version == 1:
            raise sheet.error(row, column, f"to ban a changeover, {UPGRADE}")
        if source == target:
            sheet.note(row, column, "this bans two jobs of the family in a row; for no setup between them, write 0")
        return math.inf
