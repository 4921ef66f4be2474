"""A CP-SAT model for the sweep, with a circuit for each machine and window. It cannot share a process with HiGHS.

It gets what the compact MILP gets: the same arc elimination, bounds and symmetry breaking at each step of the sweep.
"""

from collections import defaultdict

from ortools.sat.python import cp_model

from upmsp.instances.instance import Instance
from upmsp.models.budget import Stopped
from upmsp.models.compact.chains import chains_of, schedule_of
from upmsp.models.compact.network import Arc, Network, Window
from upmsp.models.epsilon import Findings, Formulation
from upmsp.models.horizon import window_counts


class CircuitModel(Formulation):
    def __init__(self, instance: Instance) -> None:
        self.instance = instance

    def settle(self, cap: int, findings: Findings) -> None:
        """Only schedules better than the incumbent are sought, so "infeasible" proves the incumbent."""
        budget, most = findings.budget, findings.ceiling(cap) - 1
        step = _Step(Network(self.instance, window_counts(self.instance, cap, most), cap, most, budget), cap, most)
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
        self._each_job_once()
        self._tardiness(cap, most)

    def _circuit(self, window: Window, arcs: list[Arc]) -> None:
        skips = [(visit[2], visit[2], ~runs) for visit, runs in self.runs.items() if visit[:2] == window]
        self.model.add_circuit([(0, 0, ~self.used[window]), *skips, *((*arc[2:], self.arc[arc]) for arc in arcs)])
        for _, _, skipped in skips:
            self.model.add_implication(~self.used[window], skipped)
        if (before := (window[0], window[1] - 1)) in self.used:
            self.model.add_implication(self.used[window], self.used[before])

    def _timing(self, window: Window, arcs: list[Arc]) -> None:
        network, opening = self.network, self.network.opening(*window)
        for arc in arcs:
            previous, job = arc[2:]
            if job:
                start = self.end[previous] if previous else opening
                self.model.add(self.end[job] == start + network.duration(arc)).only_enforce_if(self.arc[arc])
            if previous:
                self.model.add(self.end[previous] <= opening + network.latest(arc)).only_enforce_if(self.arc[arc])
        # The loads are implied, and give the linear relaxation its hold on the window and the cap.
        loads = {arc: network.duration(arc) * self.arc[arc] for arc in arcs}
        self.model.add(sum(loads.values()) <= int(network.instance.ticks.window[window[0] - 1]))
        self.model.add(sum(load for arc, load in loads.items() if arc[3]) <= network.room(window))
        least = {v: min(map(network.duration, network.entering[v]), default=0) for v in network.visits(window)}
        self.model.add(sum(load * self.runs[visit] for visit, load in least.items()) <= network.room(window))

    def _each_job_once(self) -> None:
        network, places, soonest = self.network, defaultdict(list), defaultdict(list)
        for visit, runs in self.runs.items():
            places[visit[2]].append(runs)
        for arc, taken in self.arc.items():
            offset = network.earliest.get(arc[:3], 0) + network.duration(arc)
            soonest[arc[3]].append((network.opening(*arc[:2]) + offset) * taken)
        for job in network.jobs:
            self.model.add_exactly_one(places[job])
            self.model.add(self.end[job] >= sum(soonest[job]))

    def _tardiness(self, cap: int, most: int) -> None:
        late = [self.model.new_int_var(0, cap, "") for _ in self.end]
        for lateness, (job, end) in zip(late, self.end.items(), strict=True):
            self.model.add(lateness >= end - min(cap, int(self.network.instance.ticks.due[job])))
        self.model.add(sum(late) <= min(most, cap * len(late)))
        self.model.minimize(sum(late))
