"""The pattern MILP of an instance."""

import numpy as np

from upmsp.instances.instance import Instance
from upmsp.models.budget import Stopped
from upmsp.models.epsilon import Findings, Formulation
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import places_of, timed
from upmsp.models.pattern.slots import MAX_JOBS, Slots, identical_machines
from upmsp.models.pattern.tree import Tree


class PatternModel(Formulation):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._useful: list[tuple[int, int, tuple[int, ...]]] = []

    def _settle(self, cap: int, findings: Findings) -> None:
        if self.instance.job_count > MAX_JOBS:
            raise Stopped("too large")
        worst = int(np.maximum(cap - self.instance.ticks.due[1:], 0).sum())
        slots = Slots(self.instance, cap, min(worst, findings.ceiling(cap) - 1))
        groups = identical_machines(self.instance)
        first = {machine: group[0] for group in groups for machine in group}
        allowed = slots.possible() & np.isin(slots.machine, list(first.values()))[:, None]
        places = [(first[i], b, jobs) for i, b, jobs in places_of(findings.front)] + self._useful
        tree = Tree(slots, findings, worst)
        tree.search(Node(tuple(groups), allowed, timed(slots, places).within(allowed), findings.floor(cap)))
        if found := tree.root_patterns:
            machines, windows = slots.machine[found.slot].tolist(), slots.window[found.slot].tolist()
            self._useful = list(zip(machines, windows, found.sequences(), strict=True))
