"""Where in a window's chain an arc can stand, for the position inequalities."""

import itertools
from collections.abc import Iterator

from upmsp.models.compact.network import Arc, Network, Window

MOST_POSITIONS = 10_000
"""Their number grows with the cube of the jobs. Past this they slow each LP by more than they gain."""


def positions(network: Network) -> Iterator[tuple[Window, list[list[Arc]]]]:
    """For each machine's first window, as far as they are affordable: [q], the arcs that can leave q jobs to run."""
    left = MOST_POSITIONS
    for _, own in itertools.groupby(network.windows, lambda window: window[0]):
        window = next(own)
        if layers := _layers(network, network.windows[window], left):
            left -= sum(map(len, layers))
            yield window, layers


def _layers(network: Network, arcs: list[Arc], most: int) -> list[list[Arc]]:
    """Works back from the closing arcs, with the latest that each job can end. Empty if there are more than `most`."""
    layers: list[list[Arc]] = []
    latest: dict[int, int] = {}
    for _ in network.watched(range(len(network.jobs) + 1)):
        layer = []
        before: dict[int, int] = {}
        for arc in arcs:
            if arc[3] not in (latest if layers else [0]):
                continue
            end = min(network.latest(arc), latest[arc[3]] - network.duration(arc)) if layers else network.latest(arc)
            if end >= network.earliest.get(arc[:3], 0):
                layer.append(arc)
                before[arc[2]] = max(before.get(arc[2], 0), end)
        most -= len(layer)
        if most < 0:
            return []
        if not layer:
            break
        layers.append(layer)
        latest = {job: end for job, end in before.items() if job}
    return layers
