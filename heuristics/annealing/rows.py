"""Schedules as archive rows: the objectives, the jobs window by window, and the slot of each of those jobs."""

import numpy as np

from upmsp.heuristics.annealing.chain import NODE, RULED_NODE, RULED_WINDOW, WINDOW, Records
from upmsp.heuristics.annealing.slots import Slots
from upmsp.heuristics.archive import BODY, MAKESPAN, TARDINESS
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.instances.ticks import CANNOT, NEVER, Ints, Ticks


def row_of(schedule: Schedule) -> Ints:
    machines = schedule.instance.machine_count
    placed = [(job, b * machines + i) for i, b, jobs in schedule.batches for job in jobs]
    return np.concatenate([schedule.pair, *np.transpose(placed)], dtype=np.int64)


def schedule_of(instance: Instance, row: Ints) -> Schedule:
    order, slots = row[BODY:].reshape(2, -1)
    windows, machines = np.divmod(slots, instance.machine_count)
    return from_places(instance, zip(order.tolist(), machines.tolist(), windows.tolist(), strict=True))


def front_of(archives: list[Ints]) -> Ints:
    """The non-dominated rows, by rising makespan. Of equals the last is kept, so that reheats drift along plateaus."""
    rows = np.concatenate(archives)[::-1]
    rows = rows[np.lexsort((rows[:, TARDINESS], rows[:, MAKESPAN]))]
    keep = np.ones(len(rows), np.bool_)
    keep[1:] = rows[1:, TARDINESS] < np.minimum.accumulate(rows[:-1, TARDINESS])
    return rows[keep]


def rings_of(ticks: Ticks, slots: Slots, row: Ints, spare: int, ban: float | None) -> tuple[Records, Records]:
    """The nodes and windows of a row, linked but not timed. Under the paper's rules `ban` is None."""
    order, used = row[BODY:].reshape(2, -1)
    chosen = np.flatnonzero(slots.near(row, spare))
    # By opening time, so that the windows in use come first.
    chosen = chosen[np.argsort(slots.opens[chosen], kind="stable")]
    jobs, machine = order.size, slots.machine[chosen]
    windows = np.zeros(chosen.size, WINDOW if ban is None else RULED_WINDOW)
    nodes = np.zeros(1 + jobs + chosen.size, NODE if ban is None else RULED_NODE)
    heads = 1 + jobs + np.arange(chosen.size)
    windows["head"], windows["machine"], windows["slot"] = heads, machine, slots.slot[chosen]
    windows["opens"], windows["closes"] = slots.opens[chosen], slots.closes[chosen]
    nodes["job"][: jobs + 1], nodes["due"][: jobs + 1] = np.arange(jobs + 1), ticks.due
    nodes["window"][heads], nodes["machine"][heads], nodes["end"][heads] = heads - heads[0], machine, windows["opens"]
    if ban is not None:
        nodes["weight"][: jobs + 1], nodes["deadline"][: jobs + 1] = ticks.weight, ticks.deadline
        nodes["leeway"] = nodes["least_leeway"] = nodes["slack"] = CANNOT
        # An endless window needs no closing setup.
        nodes["ban"][: jobs + 1], nodes["ban"][heads] = ban, ban * (windows["closes"] < NEVER)

    members, ring = np.concatenate([heads, order]), np.concatenate([slots.slot[chosen], used])
    by_ring = np.argsort(ring, kind="stable")
    members, followers = members[by_ring], np.roll(members[by_ring], -1)
    followers[followers > jobs] = members[members > jobs]
    nodes["after"][members], nodes["before"][followers] = followers, members
    return nodes, windows
