"""The compact MILP of an instance."""

import os
from collections.abc import Sequence
from typing import Any

from upmsp.instances.checks import whole
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.limits import MAX_JOBS
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER
from upmsp.models.budget import Budget, Stopped
from upmsp.models.compact.admission import allows
from upmsp.models.compact.extension import Parts, parts_of, require_only_additions
from upmsp.models.compact.formulation import build
from upmsp.models.compact.network import Network
from upmsp.models.compact.search import settle
from upmsp.models.compact.terms import add_terms, idle_only_for_releases
from upmsp.models.compact.windows import held_windows, no_gaps, usable_windows
from upmsp.models.epsilon import IMPOSSIBLE, Findings, Formulation
from upmsp.models.export import write_model


class CompactModel(Formulation):
    """A binary for each machine, window and arc. Add constraints to `model`, then sweep it or write it.

    Args:
        windows: the model holds so many of each machine's first windows. Default: one for each job, and any later
            ones that releases and stops call for. That loses nothing unless your constraints make delay pay.
    """

    def __init__(self, instance: Instance, *, windows: int | None = None) -> None:
        require_instance(instance, "CompactModel")
        self.instance = instance
        self._windows = held_windows(instance, None if windows is None else whole("windows", windows, 1, MAX_JOBS))
        self._model: Any = None
        self._grain: int | None = None
        self._original: Parts = {}
        if windows is not None:
            self._build_whole()

    @property
    def model(self) -> Any:
        """The Pyomo model of least total tardiness. Machines, windows and jobs count from 1, and node 0 is maintenance.

        Binaries: `arc[machine, window, previous, next]`, `runs[machine, window, job]` and `used[machine, window]`,
        where possible at all. In the instance's unit: `completion[job]`, `tardiness[job]`, the weighted
        `total_tardiness` and `makespan`, of which the last three are slow to bound from below.
        `assigned[machine, job]` is 0 or 1.
        """
        if self._model is None:
            self._build_whole()
        return self._model

    def write(self, path: str | os.PathLike[str]) -> None:
        """Write the model as a .lp or .mps file."""
        write_model(self.model, path)

    def _build_whole(self) -> None:
        budget = Budget()
        try:
            network = Network(self.instance, self._windows, NEVER, IMPOSSIBLE, budget)
            model = build(network)
            add_terms(model, network)
            idle_only_for_releases(model, network)
        except Stopped:
            raise InputError(
                f"the compact model of {self.instance.job_count:,} jobs and {sum(map(len, self._windows)):,} windows "
                f"would take more than {budget.memory_limit:,} MB; fewer windows or jobs make it smaller"
            ) from None
        self._model, self._grain, self._original = model, network.grain, parts_of(model)

    def _scope(self) -> dict[str, Any]:
        """What sets a sweep's proofs apart from those of the plain instance. Empty if nothing can."""
        return {} if self._model is None else {"extended": True, "windows": max(map(len, self._windows))}

    def settle(self, cap: int, findings: Findings) -> None:
        ceiling = findings.ceiling(cap)
        if self._model is None:
            # Nobody has seen the model, so it has no further constraints and can be built to fit each step.
            network = Network(self.instance, usable_windows(self.instance, cap, ceiling), cap, ceiling, findings.budget)
            model = build(network)
            no_gaps(model, network)
        else:
            network, model = self._network(cap, ceiling, findings.budget), self._model
        settle(model, network, cap, findings, extended=self._model is not None)

    def admitted(self, schedules: Sequence[Schedule], budget: Budget) -> Sequence[Schedule]:
        if self._model is None:
            return schedules
        require_only_additions(self._model, self._original)
        network = self._network(NEVER, IMPOSSIBLE, budget)
        return [schedule for schedule in schedules if allows(self._model, network, schedule, budget)]

    def first_cap(self, known: Sequence[Schedule]) -> int:
        return super().first_cap(known) if self._model is None else NEVER

    def _network(self, cap: int, tardiness: int, budget: Budget) -> Network:
        return Network(self.instance, self._windows, cap, tardiness, budget, self._grain)
