"""Finds the jobs that can run nowhere, before any solver looks for a schedule."""

import numpy as np

from upmsp.instances.errors import NoScheduleError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, Ints, Ticks, fits_alone


def require_room_for_every_job(instance: Instance) -> None:
    """Raise NoScheduleError for a job that fits no window, whichever jobs it is put between."""
    ticks = instance.ticks
    doubtful = np.flatnonzero(~fits_alone(ticks).any(axis=0))[1:]
    if not doubtful.size:
        return
    needed = np.array([least_room(ticks, machine) for machine in range(instance.machine_count)])
    for job in doubtful.tolist():
        excess = needed[:, job] - ticks.window
        if excess.min() <= 0:
            continue
        problem = f"no schedule exists: job {instance.job_name(job)} fits nowhere"
        if ticks.processing[:, job].min() == CANNOT:
            raise NoScheduleError(f"{problem}, as no machine can run it", proven=True)
        nearest = int(excess.argmin())
        raise NoScheduleError(
            f"{problem}; on machine {instance.machine_name(nearest + 1)}, the nearest fit, it needs at least "
            f"{instance.time(needed[nearest, job])} with its setups and the window is "
            f"{instance.time(ticks.window[nearest])}",
            proven=True,
        )


def least_room(ticks: Ticks, machine: int) -> Ints:
    """[job]: a lower bound on the length of any window of this machine that holds the job."""
    room: Ints = earliest_ends(ticks, machine) + shortest_tails(ticks, machine)
    return room


def earliest_ends(ticks: Ticks, machine: int) -> Ints:
    """[job]: the soonest after a window opens that the job can end. A detour by other jobs may beat its own setup."""
    ends: Ints = _distances(ticks, machine, backwards=False) + ticks.processing[machine]
    return ends


def shortest_tails(ticks: Ticks, machine: int) -> Ints:
    """[job]: the least time from the job's end until the machine is ready for maintenance."""
    return _distances(ticks, machine, backwards=True)


def _distances(ticks: Ticks, machine: int, *, backwards: bool) -> Ints:
    """Dijkstra from maintenance over a dense matrix, paying for the jobs passed through."""
    setup = ticks.setup[machine].T if backwards else ticks.setup[machine]
    distance: Ints = setup[0].astype(np.int64)
    distance[0] = 0
    unsettled = np.ones(distance.size, np.bool_)
    for _ in range(distance.size):
        job = np.where(unsettled, distance, CANNOT).argmin()
        unsettled[job] = False
        np.minimum(distance, setup[job] + (distance[job] + ticks.processing[machine, job]), out=distance)
    return distance
