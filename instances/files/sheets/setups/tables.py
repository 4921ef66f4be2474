"""Makes each machine's setups from the entries of the sheets and the defaults."""

from collections.abc import Sequence
from itertools import product
from typing import Any

import numpy as np

from upmsp.instances.errors import InputError, brief
from upmsp.instances.files.notes import warn
from upmsp.instances.files.sheets.durations import Blanks, Durations
from upmsp.instances.files.sheets.names import Names
from upmsp.instances.files.sheets.setups.entries import SetupSheet
from upmsp.instances.files.sheets.setups.nodes import Nodes
from upmsp.instances.ticks import Floats, Ints

Flags = np.typing.NDArray[np.bool_]


class Setups:
    def __init__(self, nodes: Nodes, machines: Names) -> None:
        self._nodes, self._machines = nodes, machines
        self.given: dict[int | None, Floats] = {}
        """[node, node] for each machine, or None for all. NaN where nothing is given."""
        self.defaulted = False
        """Whether a default stands for some pair that a schedule could use."""
        self.omitted: set[int] = set()
        """The jobs that take the default from, or to, every other job on some machine that has setups."""

    def add(self, sheet: SetupSheet, durations: Durations) -> None:
        shape = (self._nodes.nowhere + 1,) * 2
        for machines, pair, time, row, column in sheet.entries(durations):
            for machine in machines:
                if machine not in self.given:
                    self.given[machine] = np.full(shape, np.nan)
                if (before := self.given[machine][pair]) >= 0 and before != time:
                    raise sheet.sheet.error(row, column, f"this setup was given before, as {before:g}")
                self.given[machine][pair] = time

    def keywords(
        self, defaults: Blanks, of_jobs: Blanks, states: Sequence[str], processing: Sequence[Blanks]
    ) -> dict[str, Any]:
        """`setup` and `initial_setup` for Instance. `of_jobs` has the setup before each job, whatever it follows."""
        nodes, by_job = self._nodes, np.array([None, *of_jobs], float)
        if not self.given and not any(defaults) and np.isnan(by_job).all():
            if any(states):
                warn("there are no setups, so 'set up for' is not used")
            return {}
        matrices, initial = [], []
        for machine, (default, state) in enumerate(zip(defaults, states, strict=True)):
            sources = np.array([*range(nodes.first_group), *nodes.named(state)[:1]])
            table = self._looked_up(machine, sources)
            used = np.array([True, *(time is not None for time in processing[machine]), True])
            needed = used[: len(sources), None] & used[:-1]
            needed[nodes.first_group :, 0] = False
            if state and sources[-1] >= nodes.first_group + nodes.family_count and np.isnan(table[-1]).all():
                self._tell_of_state(machine, state, default)
            np.copyto(table, by_job, where=np.isnan(table))
            if default is not None:
                self._note_defaults(machine, np.isnan(table) & needed, needed)
                table[np.isnan(table)] = default
            self._settle_gaps(machine, sources, np.isnan(table) & needed, quiet=not self.given)
            table[np.isnan(table)] = 0
            matrices.append(table[: nodes.first_group])
            initial.append(table[-1, 1:] if state else None)
        return {"setup": matrices, "initial_setup": initial}

    def _looked_up(self, machine: int, sources: Ints) -> Floats:
        """[source, job or maintenance]. Jobs go before their families, then a machine's own before those for all."""
        nodes, targets = self._nodes, np.arange(self._nodes.first_group)
        table = np.full((len(sources), len(targets)), np.nan)
        levels = list(product((nodes.family[sources], sources), (nodes.family[targets], targets)))
        for rows, columns in levels if nodes.family_count else levels[-1:]:
            if rows is sources and columns is targets:
                table[sources[:, None] == targets] = 0
            for given in (self.given[key] for key in (None, machine) if key in self.given):
                found = given[np.ix_(rows, columns)]
                np.copyto(table, found, where=~np.isnan(found))
        return table

    def _note_defaults(self, machine: int, missing: Flags, needed: Flags) -> None:
        self.defaulted |= bool(missing.any())
        if machine in self.given or None in self.given or not self.given:
            jobs = slice(1, self._nodes.first_group)
            pairs = needed[jobs, jobs] & ~np.eye(jobs.stop - 1, dtype=bool)
            for axis in (0, 1):
                whole = pairs.any(axis) & (missing[jobs, jobs] == pairs).all(axis)
                self.omitted.update((np.flatnonzero(whole) + 1).tolist())

    def _tell_of_state(self, machine: int, state: str, default: float | None) -> None:
        problem = f"{brief(self._machines.names[machine])} is set up for {brief(state)}, which has no row of setups"
        if default is None:
            raise InputError(f"{problem}; correct it in the sheet 'machines', or add that row")
        warn(f"{problem}, so the default is taken")

    def _settle_gaps(self, machine: int, sources: Ints, missing: Flags, *, quiet: bool) -> None:
        """Setups to and from maintenance and within a family are 0 if nothing gives them. Others are needed."""
        nodes = self._nodes
        if (missing[0].any() or missing[:, 0].any()) and not quiet:
            warn("setups to and from maintenance that are not given are taken as 0")
        missing[0] = missing[:, 0] = False
        families = nodes.family[: nodes.first_group]
        within = (nodes.family[sources, None] == families) & (families != nodes.nowhere)
        if (missing & within).any():
            warn("setups within a family that are not given are taken as 0")
        if (missing := missing & ~within).any():
            row, column = divmod(int(missing.argmax()), missing.shape[1])
            source, target = (self._described(node) for node in (int(sources[row]), column))
            raise InputError(
                f"no setup from {source} to {target} on {brief(self._machines.names[machine])};"
                " give it, or a 'default setup' in the sheet 'machines' or 'about'"
            )

    def _described(self, node: int) -> str:
        nodes, family = self._nodes, self._nodes.family[node]
        return brief(nodes.names[node]) + (
            "" if family in (node, nodes.nowhere) else f" (family {brief(nodes.names[family])})"
        )
