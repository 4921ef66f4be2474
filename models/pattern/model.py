"""The pattern MILP of an instance: to sweep, to write out, or to time a schedule with."""

import os
from collections.abc import Iterator

import numpy as np

from upmsp.instances.checks import within
from upmsp.instances.errors import InputError, NoScheduleError
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Point, schedule_of
from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import NEVER
from upmsp.models.budget import Stopped
from upmsp.models.epsilon import Findings, Formulation
from upmsp.models.horizon import horizon
from upmsp.models.pattern.goals import Goal, goals_for
from upmsp.models.pattern.node import Node
from upmsp.models.pattern.patterns import places_in, timed
from upmsp.models.pattern.slots import MAX_JOBS
from upmsp.models.pattern.tree import Tree
from upmsp.models.symmetry import identical_machines


class PatternModel(Formulation):
    """A binary for each way to fill one window of one machine.

    A sweep makes only the patterns that it needs, so there is no Pyomo model to add constraints to: CompactModel is
    the one to extend.
    """

    concurrent = True

    def __init__(self, instance: Instance) -> None:
        require_instance(instance, "PatternModel")
        self.instance = instance

    def write(self, path: str | os.PathLike[str], *, max_makespan: float | None = None) -> None:
        """Write the model of least tardiness with all its patterns, as LP or MPS by the file's ending.

        The variable `makespan` and the objective are in the instance's unit. `max_makespan` leaves out the patterns
        that end later, which makes the file much smaller.
        """
        from upmsp.models.export import write_model  # A sweep needs no Pyomo, which is slow to import.
        from upmsp.models.pattern.whole import whole_milp

        cap = horizon(self._small_instance())
        if max_makespan is not None:
            cap = min(cap, int(min(within("max_makespan", max_makespan, 0) * self.instance.scale + 1e-6, NEVER)))
        write_model(whole_milp(self.instance, cap), path)

    def evaluate(self, schedule: Schedule | Point) -> tuple[float, float]:
        """The makespan and the tardiness that HiGHS gives with the variables fixed to a schedule's windows.

        Only the order of the jobs is taken from the schedule. Raises NoScheduleError if the model does not allow it.
        """
        from upmsp.models.pattern.whole import fixed_values

        batches, instance = schedule_of(schedule).batches, self._small_instance()
        other = schedule_of(schedule).instance
        if (other.job_count, other.machine_count) != (instance.job_count, instance.machine_count):
            raise InputError("the schedule is for another number of jobs or machines than the model")
        pair = fixed_values(instance, batches)
        if pair is None:
            raise NoScheduleError("the pattern model does not allow this schedule")
        return instance.time(pair[0]), instance.lateness(pair[1])

    def _small_instance(self) -> Instance:
        if self.instance.job_count > MAX_JOBS:
            raise InputError(f"the pattern model takes up to {MAX_JOBS} jobs, not {self.instance.job_count:,}")
        return self.instance

    def settle(self, cap: int, findings: Findings) -> None:
        for _ in self.steps(cap, findings):
            findings.budget.report("proving", ())

    def steps(self, cap: int, findings: Findings) -> Iterator[None]:
        if self.instance.job_count > MAX_JOBS:
            raise Stopped("too large to prove")
        for goal in goals_for(self.instance, cap, findings):
            tree = Tree(goal, findings.budget)
            yield from tree.search(self._root(goal, findings))
            findings.hints = findings.hints | {cap: places_in(goal.slots, tree.root_patterns)}

    def _root(self, goal: Goal, findings: Findings) -> Node:
        slots = goal.slots
        groups = identical_machines(self.instance)
        first = {machine: group[0] for group in groups for machine in group}
        leads = slots.leads()
        stands = np.isin(slots.machine, list(first.values())) & (leads == np.arange(len(slots)))
        allowed = (slots.table("latest") >= 0) & stands[:, None]
        nearest = min(findings.hints, key=lambda cap: (abs(cap - slots.cap), cap), default=0)
        known = [batch for schedule in findings.front for batch in schedule.batches] + findings.hints.get(nearest, [])
        places = [(first[i], b, jobs) for i, b, jobs in known]
        earliest = np.zeros(self.instance.job_count + 1, np.int64)
        patterns = timed(slots, places, leads).within(allowed)
        return Node(tuple(groups), leads, allowed, earliest, earliest + slots.cap, patterns, goal.floor)
