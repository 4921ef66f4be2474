"""The windows that a schedule within a cap can use, as the labelling sees them."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from upmsp.instances.feasibility import shortest_tails
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, NEVER, Flags, Ints
from upmsp.models.horizon import window_counts

MAX_JOBS = 255
"""A pattern keeps each job in a byte."""

BUCKETS = 1024
"""Longer windows are cut into this many steps of time for the completion bounds."""


class Slot(NamedTuple):
    """One window of one machine. Times count from its opening, and index 0 is maintenance.

    A pattern costs the tardiness of its jobs, or `by_load` the time from the opening to its end plus `closing`.
    """

    step: Ints  # [previous, job]: setup plus processing
    due: Ints  # [job]
    latest: Ints  # [job]: its latest end, or -1 if it cannot be here
    latest_last: Ints  # [job]: the same if it closes the window
    closing: Ints  # [job]: what it costs to close the window after it
    by_load: bool
    bucket: int  # ticks to a step of time
    brief: Flags  # [job]: whether it can take less than a bucket


class Slots:
    """Every window of every machine that a schedule within `cap` and `most_tardiness` can use, numbered from 0."""

    def __init__(
        self,
        instance: Instance,
        cap: int,
        most_tardiness: int | None = None,
        *,
        counts: list[int] | None = None,
        by_load: bool = False,
    ) -> None:
        """`counts` says how many windows each machine has, in place of those that it can need."""
        self.instance, self.cap, self.by_load = instance, cap, by_load
        self._most_late = cap if most_tardiness is None else most_tardiness
        self._counts = counts or window_counts(instance, cap, most_tardiness)
        self.machine: Ints = np.repeat(np.arange(instance.machine_count), self._counts)
        self.window: Ints = np.concatenate([np.arange(count) for count in self._counts])
        self.opening: Ints = self.window * instance.ticks.period[self.machine]
        self.room: Ints = np.minimum(instance.ticks.window[self.machine], cap - self.opening)

    def __len__(self) -> int:
        return self.machine.size

    def __getitem__(self, slot: int) -> Slot:
        return self._slots[slot]

    def restricted(self, slot: int, allowed: Flags) -> Slot:
        whole = self[slot]
        return whole._replace(latest=np.where(allowed, whole.latest, -1), brief=whole.brief & allowed)

    def possible(self) -> Flags:
        """[slot, job]: False where the job cannot be in the slot."""
        return np.array([slot.latest >= 0 for slot in self._slots], bool).reshape(-1, self.instance.job_count + 1)

    def ends(self, slot: Ints, jobs: Ints) -> Ints:
        """[pattern, position]: when each job ends, from time 0. Padding repeats the last end."""
        ticks, machine = self.instance.ticks, self.machine[slot, None]
        previous = np.pad(jobs[:, :-1], ((0, 0), (1, 0)))
        steps = (ticks.setup[machine, previous, jobs] + ticks.processing[machine, jobs]) * (jobs > 0)
        ends: Ints = self.opening[slot, None] + steps.cumsum(axis=1)
        return ends

    def costs(self, slot: Ints, jobs: Ints, ends: Ints) -> Ints:
        """[pattern], given the jobs and their `ends`."""
        costs: Ints = np.maximum(ends - self.instance.ticks.due[jobs], 0).sum(axis=1)
        if self.by_load:
            last = jobs[np.arange(slot.size), np.count_nonzero(jobs, axis=1) - 1]
            costs = ends[:, -1] - self.opening[slot] + np.array([each.closing for each in self._slots])[slot, last]
        return costs

    @cached_property
    def _slots(self) -> list[Slot]:
        return [slot for machine, count in enumerate(self._counts) if count for slot in self._of(machine)]

    def _of(self, machine: int) -> Iterator[Slot]:
        ticks, own = self.instance.ticks, self.machine == machine
        window, step = ticks.window.item(machine), ticks.setup[machine] + ticks.processing[machine]
        longest = int(step.max(axis=0)[1:][ticks.processing[machine, 1:] < CANNOT].sum())
        np.fill_diagonal(step, CANNOT)
        step[:, 0] = CANNOT
        shortest = step.min(axis=0)
        in_time = np.minimum(window - shortest_tails(ticks, machine), longest)
        in_time_to_close = window - ticks.setup[machine, :, 0].astype(np.int64)
        for opening, room in zip(self.opening[own].tolist(), self.room[own].tolist(), strict=True):
            latest = np.minimum(in_time, np.minimum(ticks.due - opening + self._most_late, room))
            latest[latest < shortest] = -1
            bucket = max(0, int(latest.max())) // BUCKETS + 1
            yield Slot(
                step=step,
                due=np.full_like(ticks.due, NEVER) if self.by_load else ticks.due - opening,
                latest=latest,
                latest_last=np.minimum(latest, in_time_to_close),
                closing=self.by_load * np.maximum(room - in_time_to_close, 0),
                by_load=self.by_load,
                bucket=bucket,
                brief=shortest < bucket,
            )


def identical_machines(instance: Instance) -> list[tuple[int, ...]]:
    """The machines, from 0, in groups that have the same times."""
    ticks = instance.ticks
    groups: dict[bytes, list[int]] = {}
    for i in range(instance.machine_count):
        times = (ticks.processing[i], ticks.setup[i], ticks.window[i], ticks.period[i])
        groups.setdefault(b"".join(part.tobytes() for part in times), []).append(i)
    return [tuple(group) for group in groups.values()]
