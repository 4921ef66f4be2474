"""Hands whole windows of jobs back to their machines, which undoes any swap among machines that are alike."""

from collections import defaultdict

import numpy as np
from scipy.optimize import linear_sum_assignment

from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import BANNED, NEVER, Flags, Ints, Ticks
from upmsp.instances.windows import span
from upmsp.replanning.rows import Rows


def relabelled(schedule: Schedule, homes: Ints) -> Rows:
    """The schedule with the machines' b-th windows, for each b, dealt out anew so that most jobs are at home.

    No window's jobs become more tardy or end after the makespan.
    """
    ticks, rows = schedule.instance.ticks, Rows.empty(schedule.instance)
    machines = np.arange(schedule.instance.machine_count)
    by_window: dict[int, list[tuple[int, list[int]]]] = defaultdict(list)
    for machine, window, batch in schedule.batches:
        by_window[window].append((machine, list(batch)))
    for window, blocks in sorted(by_window.items()):
        opens, closes = np.array([span(ticks.windows, machine, window) for machine in machines.tolist()]).T
        timings = [_on_every_machine(ticks, window, opens, closes, jobs) for _, jobs in blocks]
        gains = []
        for (machine, jobs), (fits, end, tardiness) in zip(blocks, timings, strict=True):
            # Staying breaks ties, and counts for less than one job at home over all blocks together.
            gain = (homes[jobs, None] == machines).sum(axis=0) + (machines == machine) / (len(blocks) + 1)
            gains.append(np.where(fits & (end <= schedule.pair[0]) & (tardiness <= tardiness[machine]), gain, -np.inf))
        _, targets = linear_sum_assignment(gains, maximize=True)
        for (_, jobs), (_, end, tardiness), machine in zip(blocks, timings, targets, strict=True):
            first = rows.length[machine]
            rows.jobs[machine, first : first + len(jobs)], rows.length[machine] = jobs, first + len(jobs)
            rows.end[machine] = end[machine]
            rows.tardiness[machine] += tardiness[machine]
            rows.machine[jobs], rows.window[jobs] = machine, window
    return rows


def _on_every_machine(
    ticks: Ticks, window: int, opens: Ints, closes: Ints, jobs: list[int]
) -> tuple[Flags, Ints, Ints]:
    """For each machine: whether these jobs keep the rules in its window of this number, their end and tardiness."""
    fits, clock, tardiness, previous = np.ones(opens.size, np.bool_), opens, np.zeros_like(opens), 0
    for job in jobs:
        setup = ticks.setup[:, previous, job] if previous or window else ticks.initial[:, job]
        clock = np.maximum(clock + setup, ticks.release[:, job]) + ticks.processing[:, job]
        fits &= (setup != BANNED) & (clock <= np.minimum(closes, ticks.deadline[job]))
        clock, previous = np.where(fits, clock, 0), job
        tardiness += ticks.weight[job] * np.maximum(0, clock - ticks.due[job])
    closing = ticks.setup[:, previous, 0]
    return fits & ((closes == NEVER) | ((closing != BANNED) & (clock + closing <= closes))), clock, tardiness
