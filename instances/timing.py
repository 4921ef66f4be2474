"""Works out when each job of a schedule runs, and refuses a schedule that breaks a rule."""

from collections.abc import Iterator
from typing import NamedTuple

from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, NEVER
from upmsp.instances.windows import last_window, span


class Slot(NamedTuple):
    """A job's place, numbered from 1, and its times in ticks. It waits for its release from `setup_end` to `start`."""

    job: int
    machine: int
    window: int
    setup_start: int
    setup_end: int
    start: int
    end: int


def window_slots(instance: Instance, i: int, b: int, jobs: tuple[int, ...]) -> Iterator[Slot]:
    """The slots of the jobs in window b of machine i, both from 0."""
    ticks, machine, name = instance.ticks, instance.machine_name(i + 1), instance.job_name
    (clock, closes), previous = map(int, span(ticks.windows, i, b)), 0
    if clock > closes:
        last = last_window(ticks.windows, i)
        has = f"has {last + 1} windows" if last else "is never maintained, so it has one window"
        raise InputError(f"machine {machine} {has}, not {b + 1}")
    for job in jobs:
        setup = ticks.setup.item(i, previous, job) if previous or b else ticks.initial.item(i, job)
        if (duration := ticks.processing.item(i, job)) == CANNOT:
            raise InputError(f"machine {machine} cannot run job {name(job)}")
        if setup == BANNED:
            place = f"follow job {name(previous)} on" if previous else f"be the first in window {b + 1} of"
            raise InputError(f"job {name(job)} may not {place} machine {machine}")
        start = max(clock + setup, ticks.release.item(i, job))
        if start + duration > (deadline := ticks.deadline.item(job)):
            ends, limit = instance.time(start + duration), instance.time(deadline)
            raise InputError(f"job {name(job)} ends at {ends}, after its deadline of {limit}")
        yield Slot(job, i + 1, b + 1, clock, clock + setup, start, start + duration)
        clock, previous = start + duration, job
    if closes == NEVER:
        return
    if (closing := ticks.setup.item(i, previous, 0)) == BANNED:
        raise InputError(f"job {name(previous)} may not be the last before a stop of machine {machine}")
    if clock + closing > closes:
        stop = "next stop" if "downtime" in instance.rules else "maintenance"
        raise InputError(f"the jobs in window {b + 1} of machine {machine} run into its {stop}")
