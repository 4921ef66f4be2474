"""Schedules as archive rows: the objectives, the jobs window by window, and the slot of each of those jobs.

A slot is window × machines + machine.
"""

import numpy as np

from upmsp.heuristics.annealing.chain import NODE, WINDOW, Records
from upmsp.heuristics.archive import BODY, MAKESPAN, TARDINESS
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.instances.ticks import NEVER, Ints, Ticks


def row_of(schedule: Schedule) -> Ints:
    machines = len(schedule.machines)
    placed = [
        (job, b * machines + i)
        for i, windows in enumerate(schedule.machines)
        for b, jobs in enumerate(windows)
        for job in jobs
    ]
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


def first_guess(ticks: Ticks) -> Ints:
    """A row to start from when no schedule is known: each job alone in a window, which it may overrun."""
    alone = (ticks.processing + ticks.setup[:, 0, :] + ticks.setup[:, :, 0])[:, 1:]
    machine = np.lexsort((alone, np.maximum(0, alone - ticks.window[:, None])), axis=0)[0]
    window, makespan = np.zeros_like(machine), 0
    for i in np.unique(machine).tolist():
        if ticks.window[i] < NEVER:
            window[machine == i] = np.arange((machine == i).sum())
        makespan = max(makespan, window[machine == i].max() * ticks.period[i] + alone[i, machine == i].sum())
    return np.concatenate([[makespan, 0], 1 + np.arange(machine.size), window * ticks.window.size + machine])


def rings_of(ticks: Ticks, row: Ints) -> tuple[Records, Records]:
    """The nodes and windows of a row, linked but not timed. Each machine gets a window beyond the makespan."""
    order, slots = row[BODY:].reshape(2, -1)
    jobs, machines = order.size, ticks.window.size
    counts = np.where(ticks.window == NEVER, 1, np.minimum(jobs, row[MAKESPAN] // ticks.period + 2))
    np.maximum.at(counts, slots % machines, slots // machines + 1)
    machine = np.repeat(np.arange(machines), counts)
    number = np.arange(machine.size) - np.repeat(np.cumsum(counts) - counts, counts)
    # By opening time, so that the windows in use come first.
    by_time = np.argsort(number * ticks.period[machine], kind="stable")
    machine, number = machine[by_time], number[by_time]

    windows, nodes = np.zeros(machine.size, WINDOW), np.zeros(1 + jobs + machine.size, NODE)
    heads = 1 + jobs + np.arange(machine.size)
    windows["head"], windows["machine"], windows["slot"] = heads, machine, number * machines + machine
    windows["opens"] = number * ticks.period[machine]
    windows["closes"] = windows["opens"] + ticks.window[machine]
    nodes["job"][: jobs + 1], nodes["due"][: jobs + 1] = np.arange(jobs + 1), ticks.due
    nodes["window"][heads], nodes["machine"][heads], nodes["end"][heads] = heads - heads[0], machine, windows["opens"]

    members, ring = np.concatenate([heads, order]), np.concatenate([windows["slot"], slots])
    by_ring = np.argsort(ring, kind="stable")
    members, followers = members[by_ring], np.roll(members[by_ring], -1)
    followers[followers > jobs] = members[members > jobs]
    nodes["after"][members], nodes["before"][followers] = followers, members
    return nodes, windows
