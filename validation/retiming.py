"""Times a schedule in plain Python. It shares no timing code with the solvers or with Schedule, on purpose."""

from collections import Counter
from collections.abc import Iterator, Sequence

from upmsp.instances.errors import brief
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Pair
from upmsp.validation.uptime import uptimes

Machines = Sequence[Sequence[Sequence[int]]]
Fault = tuple[str, str]
"""A rule, and how it is broken."""
Batch = tuple[int, int, Sequence[int]]


def retime(instance: Instance, machines: Machines) -> tuple[Pair | None, list[Fault]]:
    """A schedule's makespan and weighted tardiness in ticks, or None and its faults."""
    if len(machines) != instance.machine_count:
        return None, [("known machines", f"the number of machines is {instance.machine_count}, not {len(machines)}")]
    return retime_batches(
        instance, [(i, b, jobs) for i, windows in enumerate(machines) for b, jobs in enumerate(windows) if jobs]
    )


def retime_batches(instance: Instance, batches: Sequence[Batch]) -> tuple[Pair | None, list[Fault]]:
    """`retime` for the (machine, window, jobs) of the windows that are in use."""
    ends: dict[int, int] = {}
    faults = list(_placement_faults(instance, batches))
    faults = faults or [fault for batch in batches for fault in _run_window(instance, *batch, ends)]
    if faults:
        return None, faults
    due, weight = instance.ticks.due.tolist(), instance.ticks.weight.tolist()
    return (max(ends.values()), sum(weight[job] * max(0, end - due[job]) for job, end in ends.items())), []


def _placement_faults(instance: Instance, batches: Sequence[Batch]) -> Iterator[Fault]:
    known = range(1, instance.job_count + 1)
    uses = Counter(job for _, _, jobs in batches for job in jobs)
    for job in sorted(uses.keys() - known):
        yield "known jobs", f"there is no job {brief(job)}; jobs are numbered 1 to {instance.job_count}"
    for job in known:
        if uses[job] != 1:
            fate = f"runs {uses[job]} times" if uses[job] else "is left out"
            yield "each job once", f"job {instance.job_name(job)} {fate}"
    uptime = uptimes(instance)
    for i, b in {i: b for i, b, _ in batches}.items():
        machine, count = f"machine {instance.machine_name(i + 1)}", len(uptime[i].listed)
        if uptime[i].window(b) is None and count == 1:
            yield "no maintenance", f"{machine} is never maintained, so all its jobs belong in one window"
        elif uptime[i].window(b) is None:
            yield "known windows", f"{machine} has {count} windows, not {b + 1}"
    for i, _, jobs in batches:
        for job in (job for job in jobs if job in known and instance.ticks.processing[i, job] == CANNOT):
            yield "eligibility", f"machine {instance.machine_name(i + 1)} cannot run job {instance.job_name(job)}"


def _run_window(instance: Instance, i: int, b: int, jobs: Sequence[int], ends: dict[int, int]) -> Iterator[Fault]:
    """Enter each job's end in `ends`, and yield what is wrong."""
    ticks, time, name = instance.ticks, instance.time, instance.job_name
    place = f"window {b + 1} of machine {instance.machine_name(i + 1)}"
    opens, closes = uptimes(instance)[i].window(b) or (0, 0)
    clock, previous = opens, 0
    for job in jobs:
        setup = int(ticks.initial[i, job] if b == previous == 0 else ticks.setup[i, previous, job])
        if setup == BANNED:
            position = f"follow job {name(previous)}" if previous else "come first"
            yield "banned changeover", f"job {name(job)} may not {position} in {place}"
            return
        ends[job] = clock = max(clock + setup, int(ticks.release[i, job])) + int(ticks.processing[i, job])
        if clock > ticks.deadline[job]:
            yield "deadline", f"job {name(job)} must end by {time(ticks.deadline[job])}, but ends at {time(clock)}"
        previous = job
    if closes == NEVER:
        return
    closing, lasts = int(ticks.setup[i, previous, 0]), f"{place} lasts {time(closes - opens)}"
    if clock > closes:
        yield "window length", f"{lasts}, but its jobs take {time(clock - opens)}"
    elif closing == BANNED:
        yield "banned changeover", f"job {name(previous)} may not come last in {place}"
    elif clock + closing > closes:
        yield "closing setup", f"{lasts}, but its closing setup ends at {time(clock + closing - opens)}"
