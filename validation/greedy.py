"""The paper's decoder in plain Python, on the checker's own windows."""

from collections.abc import Sequence

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, NEVER
from upmsp.validation.retiming import Batch
from upmsp.validation.uptime import uptimes


def greedy_batches(instance: Instance, order: Sequence[int], machines: Sequence[int]) -> list[Batch] | None:
    """The windows that two strings fill, or None if a job finds no window or misses its deadline."""
    batches: list[Batch] = []
    ticks = instance.ticks
    for i, uptime in enumerate(uptimes(instance)):
        windows: dict[int, list[int]] = {}
        b, clock, previous = 0, uptime.listed[0][0], 0
        for job in (job for job in order if machines[job - 1] == i + 1):
            release, closing = int(ticks.release[i, job]), int(ticks.setup[i, job, 0])
            # Once it is released and the windows repeat, one more window tells all.
            last = max(b, len(uptime.listed) - 1, uptime.reaching(release)) + 1
            while True:
                if b > last or not (window := uptime.window(b)):
                    return None
                setup = int(ticks.initial[i, job] if b == previous == 0 else ticks.setup[i, previous, job])
                end = max(max(clock, window[0]) + setup, release) + int(ticks.processing[i, job])
                tail = 0 if window[1] == NEVER else closing
                if BANNED not in (setup, tail) and end + tail <= window[1]:
                    break
                b, previous = max(b + 1, uptime.reaching(release)), 0
            if end > ticks.deadline[job]:
                return None
            windows.setdefault(b, []).append(job)
            clock, previous = end, job
        batches += [(i, b, jobs) for b, jobs in windows.items()]
    return batches
