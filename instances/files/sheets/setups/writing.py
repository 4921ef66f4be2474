"""Lays setups out as one matrix, in which what families and machines share stands once."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.errors import InputError
from upmsp.instances.files.plain_text import from_text_cell
from upmsp.instances.files.sheets.cells import Rows, Value
from upmsp.instances.files.sheets.escapes import protected_name
from upmsp.instances.files.sheets.names import loosely
from upmsp.instances.files.sheets.sheet import MAINTENANCE
from upmsp.instances.instance import Instance
from upmsp.instances.limits import MAX_TABLE_CELLS
from upmsp.instances.ticks import BANNED

_BLANK = -1
Table = NDArray[np.int32]
"""[machine][column], in ticks."""


class SetupLayout:
    """The columns are maintenance, the families, and the jobs that have no family or differ from theirs."""

    def __init__(self, instance: Instance, jobs: Sequence[str], machines: Sequence[str]) -> None:
        self._instance, self._machines, self._setup = instance, machines, instance.ticks.setup
        self._nodes = [MAINTENANCE, *jobs]
        self._group_by(instance.families)
        if (
            instance.families
            and 2 * sum(np.count_nonzero(self._own(job) >= 0) for job in self._members) > self._setup.size
        ):
            self._group_by(None)
        taken = {loosely(name) for name in (*jobs, *self._families)}
        self._start = next(name for k in range(len(taken) + 1) if (name := f"(start{'′' * k})") not in taken)
        self.states = [self._state(machine) for machine in range(len(machines))]
        """What each machine is set up for."""

    def _group_by(self, families: Sequence[str | None] | None) -> None:
        names = [family and protected_name(family) for family in families or ()]
        # A family whose name is like a job's, or another family's, would take its setups too.
        alike = Counter(loosely(family) for family in set(families or ()) if family)
        alike.update({loosely(from_text_cell(name)) for name in ("maintenance", *self._nodes)})
        if max(alike.values()) > 1:
            names = []
        members = defaultdict(list)
        for job, name in enumerate(names, 1):
            if name:
                members[name].append(job)
        self._families = list(members)
        self._members = [job for jobs in members.values() for job in jobs]
        alone = sorted(set(range(1, len(self._nodes))) - set(self._members))
        groups = [[0], *members.values(), *([job] for job in alone)]
        self._labels = [MAINTENANCE, *members, *(self._nodes[job] for job in alone)]
        self._group = np.zeros(len(self._nodes), np.intp)
        for k, jobs in enumerate(groups):
            self._group[jobs] = k
        # One pair stands for two groups. Within a family it is its first job and its last.
        self._firsts, self._lasts = ([jobs[end] for jobs in groups] for end in (0, -1))

    def _shared(self, group: int) -> Table:
        """The row of a group."""
        table = self._setup[:, self._firsts[group], self._lasts]
        if 0 < group <= len(self._families) and self._firsts[group] == self._lasts[group]:
            table[:, group] = _BLANK
        return table

    def _own(self, node: int) -> Table:
        """[machine][node]: the setups from a node that are not those of its group."""
        expected = self._shared(self._group[node])[:, self._group]
        expected[:, node] = 0 if 0 < self._group[node] <= len(self._families) else self._setup[:, node, node]
        return np.where(self._setup[:, node] == expected, _BLANK, self._setup[:, node])

    def _state(self, machine: int) -> str | None:
        initial = self._instance.ticks.initial[machine]
        if (initial == self._setup[machine, 0]).all():
            return None
        for group, name in enumerate(self._families, 1):
            if (self._setup[machine, self._firsts[group], self._lasts][self._group] == initial)[
                1:
            ].all() and self._firsts[group] != self._lasts[group]:
                return name
        return self._start

    def _tables(self) -> Iterator[tuple[str, Table]]:
        """Each row's label and its table, with a column for each group and then for each job in a family."""
        columns = self._group.copy()
        columns[self._members] = len(self._labels) + np.arange(len(self._members))

        def spread(by_node: Table) -> Table:
            table = np.full((len(self._machines), len(self._labels) + len(self._members)), _BLANK, np.int32)
            table[:, columns] = by_node
            return table

        for group, label in enumerate(self._labels):
            table = np.pad(self._shared(group), ((0, 0), (0, len(self._members))), constant_values=_BLANK)
            if not 0 < group <= len(self._families) and self._members:
                table = np.maximum(table, spread(self._own(self._firsts[group])))
            yield label, table
        for job in self._members:
            yield self._nodes[job], spread(self._own(job))
        starts = np.array([state == self._start for state in self.states])
        table = spread(np.where(starts[:, None], self._instance.ticks.initial, _BLANK))
        table[:, 0] = _BLANK
        yield self._start, table

    def rows(self, *, lists: bool) -> Rows:
        """With `lists`, machines that share a row stand in one cell, which version 1 cannot read."""
        rows, cells = [], 0
        lists = lists and not any("," in name for name in self._machines)
        for label, table in self._tables():
            for machines, row in _shared_rows(table, lists=lists):
                rows.append((", ".join(self._machines[k] for k in machines) or None, label, row))
                cells += 2 + (len(row) + int(np.count_nonzero(row >= 0))) // 2  # A blank counts half, as in CSV.
            if cells > MAX_TABLE_CELLS:
                raise InputError(f"the setups need more than {MAX_TABLE_CELLS:,} cells of sheets; use .npz")
        labels = [*self._labels, *(self._nodes[job] for job in self._members)]
        used = np.flatnonzero(
            np.any([row >= 0 for *_, row in rows], axis=0) | (np.arange(len(labels)) < len(self._labels))
        )
        body = ([machine, label, *map(self._cell, row[used].tolist())] for machine, label, row in rows)
        return [["machine", "from", *(labels[k] for k in used)], *body]

    def _cell(self, ticks: int) -> Value:
        return None if ticks == _BLANK else "x" if ticks == BANNED else plain(self._instance.time(ticks))


def _shared_rows(table: Table, *, lists: bool) -> Iterator[tuple[list[int], NDArray[np.int32]]]:
    """A row for all machines, if that saves cells, and then what is left for each machine."""
    commonest = np.frombuffer(Counter(row.tobytes() for row in table).most_common(1)[0][0], np.int32)
    base = np.where((table >= 0).all(axis=0), commonest, _BLANK)
    agree = (table == base) & (base >= 0)
    if len(table) > 1 and agree.sum() > max(1.5, len(table) / 4) * np.count_nonzero(base >= 0):
        yield [], base
        table = np.where(agree, _BLANK, table)
    sharers = defaultdict(list)
    for machine in np.flatnonzero((table >= 0).any(axis=1)).tolist():
        sharers[table[machine].tobytes() if lists else machine].append(machine)
    for machines in sharers.values():
        yield machines, table[machines[0]]


def plain(time: float) -> float | None:
    return None if time == np.inf else int(time) if time == int(time) else float(time)
