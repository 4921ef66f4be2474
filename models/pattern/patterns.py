"""Ways to fill a window, many at a time."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.schedule import Schedule, from_batches
from upmsp.instances.ticks import Flags, Ints
from upmsp.models.findings import Place
from upmsp.models.horizon import can_close_up
from upmsp.models.pattern.slots import Slots

Jobs = NDArray[Any]


@dataclass(frozen=True)
class Patterns:
    """Arrays with an entry for each pattern."""

    slot: Ints
    jobs: Jobs
    """[pattern, position], padded with zeros."""
    end: Ints
    """When the last job ends, counted from time 0."""
    cost: Ints
    """Its weighted tardiness, unless the slots are costed by load."""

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


def timed(slots: Slots, places: Iterable[Place], leads: Ints | None = None) -> Patterns:
    """The patterns for those of the places that the slots allow. With `leads`, each goes to its slot's lead."""
    windows = zip(slots.machine.tolist(), slots.window.tolist(), strict=True)
    numbers = dict(zip(windows, range(len(slots)) if leads is None else leads.tolist(), strict=True))
    kept = [(numbers[i, b], jobs) for i, b, jobs in dict.fromkeys(places) if (i, b) in numbers and jobs]
    if not kept:
        return NO_PATTERNS
    slot = np.array([number for number, _ in kept])
    width = max(len(jobs) for _, jobs in kept)
    jobs = np.array([(*jobs, *[0] * (width - len(jobs))) for _, jobs in kept], np.uint8)
    ends, last = slots.ends(slot, jobs), np.array([jobs[-1] for _, jobs in kept])
    times, cells = ends - slots.opening[slot, None], (slot[:, None], jobs)
    fits = ((times <= slots.table("latest")[cells]) | (jobs == 0)).all(axis=1)
    fits &= times[:, -1] <= slots.table("latest_last")[slot, last]
    costs = (slots.table("weight")[cells] * (times - slots.table("due")[cells]).clip(0)).sum(axis=1)
    costs += slots.by_load * (times[:, -1] + slots.table("closing")[slot, last])
    return Patterns(slot, jobs, ends[:, -1], costs)[fits]


def places_in(slots: Slots, patterns: Patterns) -> list[Place]:
    machines, windows = slots.machine[patterns.slot].tolist(), slots.window[patterns.slot].tolist()
    return list(zip(machines, windows, patterns.sequences(), strict=True))


def assembled(slots: Slots, chosen: Patterns, groups: Sequence[tuple[int, ...]], leads: Ints) -> Schedule:
    """The schedule of these patterns, with empty windows closed up where that cannot hurt.

    The slots of the first machine of a group stand for those of all its machines, and a lead for its followers.
    """
    instance, peers = slots.instance, {group[0]: group for group in groups}
    free = {
        slot: itertools.product(slots.window[leads == slot].tolist(), peers[slots.machine.item(slot)])
        for slot in chosen.slot.tolist()
    }
    placed = [
        (next(free[slot]), jobs) for slot, jobs in sorted(zip(chosen.slot.tolist(), chosen.sequences(), strict=True))
    ]
    batches, filled = [], [0] * instance.machine_count
    for (window, i), jobs in sorted(placed):
        batches.append((i, filled[i] if can_close_up(instance.ticks, i) else window, jobs))
        filled[i] += 1
    return from_batches(instance, batches)
