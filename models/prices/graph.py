"""The windows within a cap as graphs: a node for each job, and an arc for each job that can come next."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Flags, Ints, Ticks
from upmsp.instances.windows import spans, window_at

Records = NDArray[Any]


def record(whole: str, real: str = "") -> np.dtype[Any]:
    fields = [(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()]
    return np.dtype((np.record, np.dtype(fields)))


# Times count in ticks from the window's opening. `first` and `count` give a slot's nodes, or a node's arcs.
SLOT = record("machine window opens closes room first count")
# A slot's first node is its opening. The others have limits on their end: `latest_last` if they close the window.
NODE = record("job first count earliest latest latest_last due weight")
# `head` counts from the slot's first node. `step` is setup plus processing, and `hop` at most that, in grains.
ARC = record("head step hop")


class Graph(NamedTuple):
    """A node's arcs are in rising order of their steps."""

    slots: Records
    nodes: Records
    arcs: Records
    grain: int


class Network:
    """Every arc of every machine, with time in steps of `grain` ticks, as a certificate counts it."""

    def __init__(self, ticks: Ticks, grain: int) -> None:
        self.ticks, self.grain = ticks, grain
        # One more row of setups holds those of a machine's first window.
        setup = np.concatenate([ticks.setup, ticks.initial[:, None]], axis=1)
        self.steps: Ints = np.where(setup == BANNED, CANNOT, setup + ticks.processing[:, None])
        jobs = np.arange(setup.shape[2])
        self.steps[:, jobs, jobs] = self.steps[:, :, 0] = CANNOT
        self.steps[:, 1:-1][ticks.processing[:, 1:] == CANNOT] = CANNOT
        self._closing = np.where(ticks.setup[:, :, 0] == BANNED, CANNOT, ticks.setup[:, :, 0].astype(np.int64))
        # Time would stand still in a brief job, so walks may skip those, and their prices are held at 0 or less.
        brief = self.steps.min(axis=1) < grain
        self.brief: Flags = brief.any(axis=0)
        self._into_brief = self.steps.min(axis=2, where=brief[:, None], initial=CANNOT)
        out_of_brief = self.steps[:, :-1].min(axis=1, where=brief[:, :, None], initial=CANNOT)
        self._shortest = np.minimum(self.steps, self._into_brief[:, :, None] + out_of_brief[:, None])
        self._shortest[:, jobs, jobs] = CANNOT
        heads = np.argsort(self._shortest, axis=2, kind="stable")
        self._arcs = self._arcs_of(heads, np.take_along_axis(self._shortest, heads, axis=2))

    def whole(self, cap: int, *, open_ended: bool = False) -> Graph:
        """All windows and arcs within the cap. If `open_ended`, a window that outlasts it needs no closing setup."""
        ticks, size = self.ticks, self.ticks.due.size
        slots = slots_within(ticks, cap)
        machine, opens = slots["machine"], slots["opens"]
        slots["first"], slots["count"] = size * np.arange(slots.size), size

        nodes, rows, opens = np.zeros((slots.size, size), NODE), self.rows(slots), opens[:, None]
        nodes["job"], nodes["due"], nodes["weight"] = np.arange(size), ticks.due - opens, ticks.weight
        nodes["first"] = (machine[:, None] * (size + 1) + rows) * size
        nodes["count"] = (self._shortest < CANNOT).sum(axis=2)[machine[:, None], rows]
        nodes["earliest"] = np.maximum(ticks.release[machine] + ticks.processing[machine] - opens, 0)
        nodes["latest"] = np.minimum(slots["room"][:, None], ticks.deadline - opens)
        closing = np.minimum(self._closing, self._into_brief[:, :-1])
        nodes["latest_last"] = _latest_last(slots, closing, cap if open_ended else NEVER - 1)
        return Graph(slots, nodes.ravel(), self._arcs, self.grain)

    def thinned(self, whole: Graph, kept: Flags, *, true_steps: bool = False) -> Graph:
        """The graph with only the arcs `kept[slot, job, next]`, and only the jobs that those lead to.

        With `true_steps` it takes no short cuts past brief jobs, so its sequences can be put in a schedule.
        """
        size = kept.shape[1]
        slot, tail, head = np.unravel_index(np.flatnonzero(kept), kept.shape)
        places = whole.slots["machine"][slot], self.rows(whole.slots)[slot, tail], head
        steps = (self.steps if true_steps else self._shortest)[places]
        reached = np.zeros(kept.shape[:2], np.bool_)
        reached[slot, head] = reached[:, 0] = True
        order = np.lexsort((steps, tail, slot))
        order = order[(reached[slot, tail] & (steps < CANNOT))[order]]
        slots, nodes = whole.slots.copy(), whole.nodes[reached.ravel()]
        if true_steps:
            nodes["latest_last"] = _latest_last(slots, self._closing, NEVER - 1)[reached]
        slots["count"] = reached.sum(axis=1)
        nodes["count"] = np.bincount((slot * size + tail)[order], minlength=reached.size)[reached.ravel()]
        for table in (slots, nodes):
            table["first"] = table["count"].cumsum() - table["count"]
        heads = (reached.cumsum(axis=1) - 1)[slot, head]
        return Graph(slots, nodes, self._arcs_of(heads[order], steps[order]), self.grain)

    def rows(self, slots: Records) -> Ints:
        """[slot, job]: the row of `steps` that leads on from the job, or from the opening."""
        size = self.ticks.due.size
        rows = np.tile(np.arange(size), (slots.size, 1))
        rows[slots["window"] == 0, 0] = size
        return rows

    def _arcs_of(self, heads: Ints, steps: Ints) -> Records:
        arcs = np.empty(heads.size, ARC)
        arcs["head"], arcs["step"], arcs["hop"] = (
            heads.ravel(),
            steps.ravel(),
            np.maximum(steps // self.grain, 1).ravel(),
        )
        return arcs


def _latest_last(slots: Records, closing: Ints, until: int) -> Ints:
    """[slot, job]: the latest end that leaves time to close the window, which those that outlast `until` need not."""
    closes = slots["closes"][:, None]
    latest: Ints = closes - slots["opens"][:, None] - closing[slots["machine"]] * (closes <= until)
    return latest


def slots_within(ticks: Ticks, cap: int) -> Records:
    """The windows that open by the cap, and do not close before their machine's first release. They have no nodes."""
    parts = []
    for machine, numbers in enumerate(windows_within(ticks, cap)):
        part = np.zeros(len(numbers), SLOT)
        part["machine"], part["window"] = machine, numbers
        part["opens"], part["closes"] = spans(ticks.windows, machine, part["window"])
        part["room"] = np.minimum(part["closes"], cap) - part["opens"]
        parts.append(part[part["room"] >= 0])
    return np.concatenate(parts, dtype=SLOT)


def windows_within(ticks: Ticks, cap: int) -> list[range]:
    """[machine]: its windows from the first release to the cap. The last may open later."""
    return [
        range(window_at(ticks.windows, machine, release), window_at(ticks.windows, machine, cap + 1) + 1)
        for machine, release in enumerate(ticks.release[:, 1:].min(axis=1).tolist())
    ]
