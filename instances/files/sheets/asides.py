"""Tells the sums and remarks in a sheet from its data. Where the signs are weak, a row stays."""

from collections.abc import Container, Sequence

import numpy as np

from upmsp.instances.errors import brief
from upmsp.instances.files.sheets.cells import Unusable, as_text, unmerged
from upmsp.instances.files.sheets.parsing import is_date, rough_number
from upmsp.instances.files.sheets.sheet import Sheet
from upmsp.instances.files.sheets.sums import Line, find_sums
from upmsp.instances.files.sheets.words import folded, has_total, is_sentence, is_summary, shape_of, words_in
from upmsp.instances.ticks import Floats


def leave_out_remarks(sheet: Sheet, names: Container[str] | None = None) -> None:
    """Drop lone remarks from a sheet other than the jobs. Where rows have `names`, those stay, and sums go."""
    remarks, sums = [], []
    for k, row in sheet.rows.items():
        first = row[min(row)]
        if isinstance(first, str) and not is_date(first) and folded(first) not in (names or ()):
            if names is not None and is_summary(first):
                sums.append(k)
            elif len(unmerged(row)) == 1 and (is_sentence(first) or (names is not None and _is_apart(sheet, k))):
                remarks.append(k)
    sheet.leave_out(remarks, "remark")
    sheet.leave_out(sums, "sum")


def _is_apart(sheet: Sheet, row: int) -> bool:
    return row - 1 not in sheet.rows and row > next(iter(sheet.rows))


class JobRows:
    """Finds the `sums` and `remarks` among the rows of the sheet `jobs`, and the `doubts`, which stay jobs."""

    def __init__(self, sheet: Sheet, name: int, times: Sequence[int], dates: Sequence[int], in_setups: Container[str]):
        """`times` and `dates` are the columns of processing times and of due dates. `in_setups` has folded names."""
        self._sheet, self._dates, self._in_setups = sheet, dates, in_setups
        self._name, self._numeric = name, [*times, *dates]
        self._rows = {k: unmerged(row) for k, row in sheet.rows.items()}
        self._names = {k: as_text(row.get(name, "")) for k, row in self._rows.items()}
        lines = {k: line for k in self._rows if (line := self._line(k, times))}
        timed = list(lines)
        self.sums, self.doubts = ([timed[k] for k in places] for places in find_sums(list(lines.values())))
        jobs = [self._names[k] for k in lines.keys() - self.sums]
        self._longest, self._shapes = max((len(job.split()) for job in jobs), default=0), set(map(shape_of, jobs))
        self._groups = {word for k in self.sums for word in words_in(self._names[k])}
        self.remarks = [k for k in self._rows if k not in lines and self._is_remark(k)]

    def leave_out(self) -> None:
        sheet = self._sheet
        for row in self.doubts[:5]:
            sheet.note(row, None, f"{brief(self._names[row])} is read as a job; delete the row if it is a sum")
        for rows, kind in ((self.sums, "sum"), (self.remarks, "remark")):
            if rows and sheet.settings.allow(f"leave out row {rows[0]} of the sheet {brief(sheet.title)} as a {kind}"):
                sheet.leave_out(rows, kind)

    def _line(self, k: int, columns: Sequence[int]) -> Line | None:
        """The row's numbers, if it has a processing time."""
        row = self._rows[k]
        times = np.array([rough_number(row.get(column)) for column in columns], float).clip(-1e30, 1e30)
        if self._repeats_header(k) or (
            np.isnan(times).all() and not any(isinstance(row.get(c), Unusable) for c in columns)
        ):
            return None
        formula = any((k, column) in self._sheet.sums for column in columns)
        apart, in_setups = _is_apart(self._sheet, k), folded(self._names[k]) in self._in_setups
        return Line(self._names[k], times, self._dates_of(k), apart, formula, in_setups)

    def _dates_of(self, k: int) -> Floats:
        cells = [self._rows[k].get(column) for column in self._dates]
        return np.array([np.inf if is_date(cell) else rough_number(cell) for cell in cells], float)

    def _repeats_header(self, k: int) -> bool:
        row = self._rows[k]
        return len(row) > 1 and all(self._sheet.header.get(column) == as_text(cell) for column, cell in row.items())

    def _is_remark(self, k: int) -> bool:
        """For a row with no processing time, which may also be an order whose times were forgotten."""
        name, apart = self._names[k], _is_apart(self._sheet, k)
        if self._repeats_header(k):
            return True
        if name and (folded(name) in self._in_setups or shape_of(name) in self._shapes or name.isdecimal()):
            return False
        beside = [cell for column, cell in self._rows[k].items() if column != self._name]
        has_date = not np.isnan(self._dates_of(k)).all()
        if not has_date and (not name or has_total(name)):
            return True
        if any(is_date(cell) or rough_number(cell) is not None for cell in beside):
            return name.endswith(":") or (apart and len(name.split()) > self._longest and "0" not in shape_of(name))
        heads_group = bool(self._groups) and self._groups.issuperset(words_in(name))
        spills = any(is_sentence(as_text(self._rows[k].get(column, ""))) for column in self._numeric)
        return apart or heads_group or spills or is_sentence(name, self._longest)
