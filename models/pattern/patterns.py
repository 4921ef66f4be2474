"""Ways to fill a window, many at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.schedule import Schedule
from upmsp.instances.ticks import Flags, Ints
from upmsp.models.pattern.slots import Slots

Jobs = NDArray[Any]
Place = tuple[int, int, tuple[int, ...]]
"""(machine, window, jobs), with machines and windows from 0."""


@dataclass(frozen=True)
class Patterns:
    """Arrays with an entry for each pattern."""

    slot: Ints
    jobs: Jobs
    """[pattern, position], padded with zeros."""
    end: Ints
    """When the last job ends, counted from time 0."""
    cost: Ints
    """Its tardiness, unless the slots are costed by load."""

    def __len__(self) -> int:
        return self.slot.size

    def __getitem__(self, chosen: Any) -> "Patterns":
        return Patterns(self.slot[chosen], self.jobs[chosen], self.end[chosen], self.cost[chosen])

    def holds(self, job: int) -> Flags:
        holding: Flags = (self.jobs == job).any(axis=1)
        return holding

    def members(self, job_count: int) -> Jobs:
        """[pattern, job]: how often the pattern holds the job. Column 0 is zero."""
        cells = np.arange(len(self))[:, None] * (job_count + 1) + self.jobs
        counts = np.bincount(cells[self.jobs > 0], minlength=len(self) * (job_count + 1))
        return counts.astype(np.int16).reshape(-1, job_count + 1)

    def repeats(self) -> Flags:
        """[pattern]: whether it holds a job twice, as those of a relaxed labelling may."""
        ordered = np.sort(self.jobs, axis=1)
        repeating: Flags = ((ordered[:, 1:] == ordered[:, :-1]) & (ordered[:, 1:] > 0)).any(axis=1)
        return repeating

    def sequences(self) -> list[tuple[int, ...]]:
        return [tuple(job for job in row if job) for row in self.jobs.tolist()]

    def within(self, allowed: Flags) -> "Patterns":
        """Those whose jobs are all `allowed[slot, job]`."""
        return self[(allowed[self.slot[:, None], self.jobs] | (self.jobs == 0)).all(axis=1)]


def joined(parts: Iterable[Patterns]) -> Patterns:
    parts = [NO_PATTERNS, *parts]
    slot = np.concatenate([part.slot for part in parts])
    jobs, row = np.zeros((slot.size, max(part.jobs.shape[1] for part in parts)), np.uint8), 0
    for part in parts:
        jobs[row : row + len(part), : part.jobs.shape[1]] = part.jobs
        row += len(part)
    return Patterns(
        slot, jobs, np.concatenate([part.end for part in parts]), np.concatenate([part.cost for part in parts])
    )


NO_PATTERNS = Patterns(np.zeros(0, np.int64), np.zeros((0, 1), np.uint8), np.zeros(0, np.int64), np.zeros(0, np.int64))


def timed(slots: Slots, places: Iterable[Place]) -> Patterns:
    """The patterns for these places, whose jobs must fit a window. Those past the cap are left out."""
    numbers = {place: k for k, place in enumerate(zip(slots.machine.tolist(), slots.window.tolist(), strict=True))}
    kept = [(numbers[machine, window], jobs) for machine, window, jobs in places if (machine, window) in numbers]
    if not kept:
        return NO_PATTERNS
    slot = np.array([number for number, _ in kept])
    width = max(len(jobs) for _, jobs in kept)
    jobs = np.array([(*jobs, *[0] * (width - len(jobs))) for _, jobs in kept])
    ends = slots.ends(slot, jobs)
    jobs_type = np.min_scalar_type(slots.instance.job_count)
    patterns = Patterns(slot, jobs.astype(jobs_type), ends[:, -1], slots.costs(slot, jobs, ends))
    return patterns[patterns.end <= slots.cap]


def places_of(schedules: Iterable[Schedule]) -> list[Place]:
    """The distinct windows of these schedules."""
    places = (
        (i, b, jobs)
        for schedule in schedules
        for i, windows in enumerate(schedule.machines)
        for b, jobs in enumerate(windows)
        if jobs
    )
    return list(dict.fromkeys(places))


def places_in(slots: Slots, patterns: Patterns) -> list[Place]:
    machines, windows = slots.machine[patterns.slot].tolist(), slots.window[patterns.slot].tolist()
    return list(zip(machines, windows, patterns.sequences(), strict=True))


def assembled(slots: Slots, chosen: Patterns, groups: Sequence[tuple[int, ...]]) -> Schedule:
    """The schedule of these patterns, with empty windows closed up.

    The slots of the first machine of a group stand for those of all its machines.
    """
    instance = slots.instance
    peers = {group[0]: group for group in groups}
    machines: list[list[tuple[int, ...]]] = [[] for _ in range(instance.machine_count)]
    taken = [0] * len(slots)
    for slot, jobs in sorted(zip(chosen.slot.tolist(), chosen.sequences(), strict=True)):
        machines[peers[slots.machine.item(slot)][taken[slot]]].append(jobs)
        taken[slot] += 1
    return Schedule(instance, machines)
