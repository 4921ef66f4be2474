"""Belief propagation between the windows: each weighs all its sequences, and tells the others how much it wants a job.

A window values a job by what the others offer for it. Unlike a common price, that leaves out the window's own wish, so
the windows come to agree on a schedule where an LP would stay split among several.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Floats, Ints
from upmsp.models.prices.graph import Graph, Records, record
from upmsp.runtime.jit import helper, inline, kernel, unsigned

# All the sequences that end with one node at about one time. `forward` is their total weight and `backward` that of
# the ways on. `time`, `parent` and the bits of the nodes taken are those of the heaviest, which weighs `top`.
_STATE = record("node time parent queued low_bits high_bits", "forward backward top own")
# `value` and `habit` are logarithms of weights. `share` is the part of the slot's weight that takes the node.
# `position` is its place in the slot's heaviest sequence, counted from the end, or 0.
BELIEF = record("position", "value habit factor share offer heaviest")
# Keeps the value of a job that no other window wants finite, however long it has been left out.
_LEAST_OFFER = 1e-40


class Mood(NamedTuple):
    """The settings of one sweep."""

    cap: int  # on the makespan, at most the graph's
    lateness: float  # the logarithm of weight that a tick of tardiness loses
    habit: float  # how much a window clings to the jobs that it took before
    pace: float  # the part of the way to their new values that messages go
    doubt: float  # no window is surer of a job than all but this
    cut: float  # sequences that weigh less than this share of sooner ones with the same last job are dropped
    shift: int  # times that differ only in this many bits share a state


class Beliefs(NamedTuple):
    nodes: Records
    holders: Ints  # the nodes, by job
    first_holder: Ints  # [job]
    idle_offer: Floats  # [job]: the weight of leaving it out
    tardiness: Floats  # [slot]: of its heaviest sequence
    ends: Ints  # [slot]: when that ends, or 0 if it is empty
    states: Records
    state_at: NDArray[np.int32]  # [bucket × nodes + node], all 0 between calls
    queues: Ints  # [bucket]: the last state to arrive in it
    moves: NDArray[np.uint32]  # [move]: from which state, and to which

    @classmethod
    def of(cls, graph: Graph, values: Floats, idle_offer: Floats, shift: int) -> "Beliefs":
        nodes, jobs = np.zeros(graph.nodes.size, BELIEF), graph.nodes["job"]
        nodes["value"], nodes["offer"] = values, np.exp(-values) / np.bincount(jobs)[jobs]
        holders, size = np.argsort(jobs, kind="stable"), graph.slots["count"].max()
        # A job shorter than a bucket still takes one.
        buckets = (graph.slots["room"].max() >> shift) + size + 2
        arcs = np.add.reduceat(graph.nodes["count"], graph.slots["first"]).max()
        return cls(
            nodes=nodes,
            holders=holders,
            first_holder=np.searchsorted(jobs[holders], np.arange(idle_offer.size + 1)),
            idle_offer=idle_offer,
            tardiness=np.zeros(graph.slots.size),
            ends=np.zeros(graph.slots.size, np.int64),
            states=np.empty(buckets * size, _STATE),
            state_at=np.zeros(buckets * size, np.int32),
            queues=np.zeros(buckets, np.int64),
            moves=np.empty((buckets * arcs, 2), np.uint32),
        )


@kernel
def sweep(graph: Graph, beliefs: Beliefs, order: Ints, mood: Mood) -> int:
    """Have each of these slots listen, weigh its sequences and speak. Returns the steps of work."""
    work, nodes = 0, beliefs.nodes
    for k in order:
        slot = graph.slots[k]
        for node in range(slot.first + 1, slot.first + slot.count):
            job, belief = graph.nodes[node].job, nodes[node]
            others = beliefs.idle_offer[job]
            for place in range(beliefs.first_holder[job], beliefs.first_holder[job + 1]):
                holder = beliefs.holders[unsigned(place)]
                others += nodes[unsigned(holder)].offer if holder != node else 0.0
            work += beliefs.first_holder[job + 1] - beliefs.first_holder[job]
            belief.value += mood.pace * (-math.log(max(others, _LEAST_OFFER)) - belief.value)
            belief.factor = math.exp(belief.value + belief.habit)
        work += _weigh(graph, k, beliefs, mood) + 100 * slot.count
        for node in range(slot.first + 1, slot.first + slot.count):
            belief = nodes[node]
            belief.offer = belief.share / (1 + mood.doubt - belief.share) * math.exp(-belief.value)
            belief.habit += mood.pace * (mood.habit * belief.share - belief.habit)
    return work


@helper
def _weigh(graph: Graph, k: int, beliefs: Beliefs, mood: Mood) -> int:
    """Set the shares of the slot's nodes and its heaviest sequence, by summing forwards in time and then backwards."""
    slot, states, state_at, moves = graph.slots[k], beliefs.states, beliefs.state_at, beliefs.moves
    nodes, limits, queues = beliefs.nodes, graph.nodes, beliefs.queues
    for node in range(slot.first, slot.first + slot.count):
        nodes[node].share, nodes[node].heaviest, nodes[node].position = 0.0, 0.0, 0
    start, nodes[slot.first].factor = states[1], 1.0
    start.node = start.time = start.queued = start.low_bits = start.high_bits = 0
    start.parent, start.forward, start.top, queues[0] = 1, 1.0, 1.0, 1
    room = min(slot.room, mood.cap - slot.opens)
    made, count, total, top, best = 2, 0, 0.0, 0.0, 1
    for now in range(queues.size):
        while queues[now]:
            index = queues[now]
            state = states[unsigned(index)]
            queues[now], state_at[unsigned(now * slot.count + state.node)] = state.queued, 0
            here, belief = limits[unsigned(slot.first + state.node)], nodes[unsigned(slot.first + state.node)]
            state.own, state.backward = belief.factor, 0.0
            if state.time > here.due:
                state.own *= math.exp(-mood.lateness * here.weight * (state.time - here.due))
            forward, heaviest, time = state.forward * state.own, state.top * state.own, state.time
            # Written so as to drop a weight that has overflowed into no number.
            if not forward > mood.cut * belief.heaviest:
                continue
            belief.heaviest = max(belief.heaviest, forward)
            low, high = _with(states[unsigned(state.parent)], state.node)
            state.low_bits, state.high_bits = low, high
            if index == 1 or time <= here.latest_last:
                state.backward, total = 1.0, total + forward
                if heaviest > top:
                    top, best = heaviest, index
            for place in range(here.first, here.first + here.count):
                arc = graph.arcs[unsigned(place)]
                head, end = arc.head, time + arc.step
                if end > room:
                    break
                ahead = limits[unsigned(slot.first + head)]
                end = max(end, ahead.earliest)
                if ((high if head & 64 else low) >> (head & 63) & 1) | (end > min(room, ahead.latest)):
                    continue
                then = max(end >> mood.shift, now + 1)
                target = state_at[unsigned(then * slot.count + head)]
                if not target:
                    target = state_at[unsigned(then * slot.count + head)] = made
                    new = states[unsigned(made)]
                    new.node, new.queued, new.forward, new.top = head, queues[unsigned(then)], 0.0, 0.0
                    new.parent, new.time = index, end
                    queues[unsigned(then)], made = made, made + 1
                following = states[unsigned(target)]
                following.forward += forward
                if heaviest > following.top:
                    following.top, following.parent, following.time = heaviest, index, end
                moves[unsigned(count), 0], moves[unsigned(count), 1] = index, target
                count += 1
    for move in range(count - 1, -1, -1):
        following = states[moves[move, 1]]
        states[moves[move, 0]].backward += following.backward * following.own
    for index in range(2, made):
        state = states[index]
        belief = nodes[unsigned(slot.first + state.node)]
        belief.share = min(1.0, belief.share + state.forward * state.own * state.backward / total)
    position, beliefs.tardiness[k] = 0, 0.0
    beliefs.ends[k] = (slot.opens + states[best].time) * (best > 1)
    while best > 1:
        state, position = states[best], position + 1
        here = limits[slot.first + state.node]
        nodes[slot.first + state.node].position, best = position, state.parent
        beliefs.tardiness[k] += here.weight * max(0, state.time - here.due)
    return 16 * (count + made)


@inline
def _with(state: Any, node: int) -> tuple[int, int]:
    """The state's bits and the node's. Past 128 nodes two share a bit, and so cannot share a sequence."""
    bit = np.int64(node > 0) << (node & 63)
    return (state.low_bits, state.high_bits | bit) if node & 64 else (state.low_bits | bit, state.high_bits)
