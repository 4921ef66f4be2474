"""From a schedule to its arcs, and back."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

import networkx as nx

from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_batches
from upmsp.models.compact.network import Arc, Network, Window

Chains = dict[Window, Sequence[int]]


def arcs_of(schedule: Schedule) -> set[Arc]:
    return {arc for i, b, jobs in schedule.batches for arc in _path((i + 1, b + 1), jobs)}


def chains_of(arcs: Iterable[Arc]) -> Chains:
    """The jobs of each window, in the order that its arcs lead through them from maintenance."""
    graphs: dict[Window, nx.DiGraph] = defaultdict(nx.DiGraph)
    for machine, window, previous, following in arcs:
        graphs[machine, window].add_edge(previous, following)
    return {window: list(nx.dfs_preorder_nodes(graph, 0))[1:] for window, graph in graphs.items() if 0 in graph}


def schedule_of(instance: Instance, chains: Chains) -> Schedule:
    return from_batches(instance, ((machine - 1, window - 1, jobs) for (machine, window), jobs in chains.items()))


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
    causes, ticks = [], network.instance.ticks
    for window, jobs in chains.items():
        path, opening = _path(window, jobs), network.opening(*window)
        ends = enumerate(zip(jobs, _ends(network, path), strict=True), 1)
        late = [count for count, (job, end) in ends if opening + end > ticks.due[job] and ticks.weight[job]]
        causes += path[: max(late, default=0)]
    return causes


def _path(window: Window, jobs: Sequence[int]) -> list[Arc]:
    return [(*window, previous, following) for previous, following in pairwise([0, *jobs, 0])]


def _ends(network: Network, path: Sequence[Arc]) -> Iterator[int]:
    """After the window opens. No job ends before its earliest, which is how a release holds it back."""
    end = 0
    for arc in path[:-1]:
        end = max(end + network.duration(arc), network.earliest[*arc[:2], arc[3]])
        yield end
