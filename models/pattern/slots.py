"""The windows that a schedule within a cap can use, as the labelling sees them."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from upmsp.instances.feasibility import shortest_tails
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import CANNOT, Flags, Ints
from upmsp.models.horizon import window_counts

MAX_JOBS = 255
"""A pattern keeps each job in a byte."""

BUCKETS = 1024
"""Longer windows are cut into this many steps of time for the completion bounds."""


class Slot(NamedTuple):
    """One window of one machine. Times count from its opening, and index 0 is maintenance."""

    step: Ints  # [previous, job]: setup plus processing
    due: Ints  # [job]
    latest: Ints  # [job]: its latest end, or -1 if it cannot be here
    latest_last: Ints  # [job]: the same if it closes the window
    bucket: int  # ticks to a step of time
    brief: Flags  # [job]: whether it can take less than a bucket


class Slots:
    """Every window of every machine that a schedule within `cap` and `most_tardiness` can use, numbered from 0."""

    def __init__(
        self, instance: Instance, cap: int, most_tardiness: int | None = None, counts: list[int] | None = None
    ) -> None:
        """`counts` says how many windows each machine has, in place of those that it can need."""
        self.instance, self.cap = instance, cap
        self._most_late = cap if most_tardiness is None else most_tardiness
        self._counts = counts or window_counts(instance, cap, most_tardiness)
        self.machine: Ints = np.repeat(np.arange(instance.machine_count), self._counts)
        self.window: Ints = np.concatenate([np.arange(count) for count in self._counts])
        self.opening: Ints = self.window * instance.ticks.period[self.machine]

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

    @cached_property
    def _slots(self) -> list[Slot]:
        return [slot for machine, count in enumerate(self._counts) if count for slot in self._of(machine, count)]

    def _of(self, machine: int, count: int) -> list[Slot]:
        ticks = self.instance.ticks
        window, period = ticks.window.item(machine), ticks.period.item(machine)
        step = ticks.setup[machine] + ticks.processing[machine]
        longest = int(step.max(axis=0)[1:][ticks.processing[machine, 1:] < CANNOT].sum())
        np.fill_diagonal(step, CANNOT)
        step[:, 0] = CANNOT
        shortest, room = step.min(axis=0), window - shortest_tails(ticks, machine)
        slots = []
        for opening in range(0, count * period, period):
            latest = np.minimum(room, np.minimum(ticks.due + self._most_late, self.cap) - opening).clip(max=longest)
            latest[latest < shortest] = -1
            latest_last = np.minimum(latest, window - ticks.setup[machine, :, 0].astype(np.int64))
            bucket = max(0, int(latest.max())) // BUCKETS + 1
            slots.append(Slot(step, ticks.due - opening, latest, latest_last, bucket, shortest < bucket))
        return slots


def identical_machines(instance: Instance) -> list[tuple[int, ...]]:
    """The machines, from 0, in groups that have the same times."""
    ticks = instance.ticks
    groups: dict[bytes, list[int]] = {}
    for i in range(instance.machine_count):
        times = (ticks.processing[i], ticks.setup[i], ticks.window[i], ticks.period[i])
        groups.setdefault(b"".join(part.tobytes() for part in times), []).append(i)
    return [tuple(group) for group in groups.values()]
