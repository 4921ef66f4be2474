"""A CP-SAT model for the sweep, with a circuit for each machine and window.

It gets what the compact MILP gets: the same arc elimination, bounds and symmetry breaking at each step of the sweep.
"""

from collections import defaultdict

from ortools.sat.python import cp_model

from upmsp.instances.instance import Instance
from upmsp.models.budget import Stopped
from upmsp.models.compact.chains import chains_of, schedule_of
from upmsp.models.compact.network import Arc, Network, Window
from upmsp.models.compact.windows import gapless_pairs, usable_windows
from upmsp.models.epsilon import Findings, Formulation


class CircuitModel(Formulation):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def settle(self, cap: int, findings: Findings) -> None:
        """Only schedules better than the incumbent are sought, so "infeasible" proves the incumbent."""
        budget, most = findings.budget, findings.ceiling(cap) - 1
        step = _Step(Network(self.instance, usable_windows(self.instance, cap, most), cap, most, budget), cap, most)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = budget.workers
        solver.parameters.max_time_in_seconds = budget.seconds_left
        status = solver.solve(step.model)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            findings.add(schedule_of(self.instance, chains_of(a for a, on in step.arc.items() if solver.value(on))))
        if status == cp_model.MODEL_INVALID:
            raise ValueError(step.model.validate())
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise Stopped("time limit")
        findings.raise_floor(cap, findings.ceiling(cap))


class _Step:
    """The least tardiness within a cap, and at most `most`."""

    def __init__(self, network: Network, cap: int, most: int) -> None:
        self.network, self.model = network, cp_model.CpModel()
        self.arc = {arc: self.model.new_bool_var("") for arc in network.slack}
        self.runs = {visit: self.model.new_bool_var("") for visit in network.earliest}
        self.used = {window: self.model.new_bool_var("") for window in network.windows}
        self.end = {job: self.model.new_int_var(0, cap, "") for job in network.jobs}
        for window, arcs in network.windows.items():
            self._circuit(window, arcs)
            self._timing(window, arcs)
        for earlier, later in gapless_pairs(network):
            self.model.add_implication(self.used[later], self.used[earlier])
        self._each_job_once()
        self._tardiness(cap, most)

    def _circuit(self, window: Window, arcs: list[Arc]) -> None:
        skips = [(visit[2], visit[2], ~runs) for visit, runs in self.runs.items() if visit[:2] == window]
        self.model.add_circuit([(0, 0, ~self.used[window]), *skips, *((*arc[2:], self.arc[arc]) for arc in arcs)])
        for _, _, skipped in skips:
            self.model.add_implication(~self.used[window], skipped)

    def _timing(self, window: Window, arcs: list[Arc]) -> None:
        network, opening = self.network, self.network.opening(*window)
        for arc in arcs:
            previous, job = arc[2:]
            if job:
                start = self.end[previous] if previous else opening
                idling = self.end[job] - start - network.duration(arc)
                may_wait = (*window, job) in network.waiting
                self.model.add(idling >= 0 if may_wait else idling == 0).only_enforce_if(self.arc[arc])
            if previous:
                self.model.add(self.end[previous] <= opening + network.latest(arc)).only_enforce_if(self.arc[arc])
        # The loads are implied, and give the linear relaxation its hold on the window and the cap.
        loads = {arc: network.duration(arc) * self.arc[arc] for arc in arcs}
        self.model.add(sum(loads.values()) <= network.length(*window))
        self.model.add(sum(load for arc, load in loads.items() if arc[3]) <= network.room(window))
        least = {v: min(map(network.duration, network.entering[v]), default=0) for v in network.visits(window)}
        self.model.add(sum(load * self.runs[visit] for visit, load in least.items()) <= network.room(window))

    def _each_job_once(self) -> None:
        network, places, soonest = self.network, defaultdict(list), defaultdict(list)
        for visit, runs in self.runs.items():
            places[visit[2]].append(runs)
        for arc, taken in self.arc.items():
            if arc[3]:
                offset = network.earliest[*arc[:2], arc[3]] + max(0, network.detour(arc))
                soonest[arc[3]].append((network.opening(*arc[:2]) + offset) * taken)
        for job in network.jobs:
            self.model.add_exactly_one(places[job])
            self.model.add(self.end[job] >= sum(soonest[job]))

    def _tardiness(self, cap: int, most: int) -> None:
        ticks, costs = self.network.instance.ticks, []
        for job, end in self.end.items():
            due = min(cap, int(ticks.due[job]))
            lateness = self.model.new_int_var(0, cap - due, "")
            self.model.add(lateness >= end - due)
            costs.append(int(ticks.weight[job]) * lateness)
        self.model.add(sum(costs) <= most)
        self.model.minimize(sum(costs))
