"""From a schedule to its arcs, and back."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise

import networkx as nx

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule
from upmsp.models.compact.network import Arc, Network, Window

Chains = dict[Window, Sequence[int]]


def arcs_of(schedule: Schedule) -> set[Arc]:
    return {
        arc
        for machine, windows in enumerate(schedule.machines, 1)
        for window, jobs in enumerate(windows, 1)
        if jobs
        for arc in _path((machine, window), jobs)
    }


def chains_of(arcs: Iterable[Arc]) -> Chains:
    """The jobs of each window, in the order that its arcs lead through them from maintenance."""
    graphs: dict[Window, nx.DiGraph] = defaultdict(nx.DiGraph)
    for machine, window, previous, following in arcs:
        graphs[machine, window].add_edge(previous, following)
    return {window: list(nx.dfs_preorder_nodes(graph, 0))[1:] for window, graph in graphs.items() if 0 in graph}


def schedule_of(instance: Instance, chains: Chains) -> Schedule:
    last = max(window for _, window in chains)
    machines = range(1, instance.machine_count + 1)
    return Schedule(instance, [[chains.get((i, b), []) for b in range(1, last + 1)] for i in machines])


def overrun(network: Network, arcs: Sequence[Arc]) -> Sequence[Arc]:
    """Arcs that pass for part of a schedule only within the solver's tolerances. Empty if all is well."""
    chains = chains_of(arcs)
    if sum(map(len, chains.values())) < len(network.jobs):
        return arcs
    for window, jobs in chains.items():
        path = _path(window, jobs)
        for count, (arc, end) in enumerate(zip(path[1:], _ends(network, path), strict=True), 2):
            if end > network.latest(arc):
                return path[:count]
    return []


def causes_of_tardiness(network: Network, chains: Chains) -> list[Arc]:
    """The arcs up to each window's last late job. Any schedule that has them all is at least as late."""
    causes = []
    for window, jobs in chains.items():
        path, opening = _path(window, jobs), network.opening(*window)
        ends = enumerate(zip(jobs, _ends(network, path), strict=True), 1)
        late = [count for count, (job, end) in ends if opening + end > network.instance.ticks.due[job]]
        causes += path[: max(late, default=0)]
    return causes


def _path(window: Window, jobs: Sequence[int]) -> list[Arc]:
    return [(*window, previous, following) for previous, following in pairwise([0, *jobs, 0])]


def _ends(network: Network, path: Sequence[Arc]) -> Iterable[int]:
    return accumulate(map(network.duration, path[:-1]))
