"""The windows that a schedule within a cap can use, as the labelling sees them."""

import functools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.feasibility import shortest_tails
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import BANNED, CANNOT, NEVER, Flags, Ints, Ticks
from upmsp.instances.windows import spans
from upmsp.models.horizon import latest_ends, useful_windows

MAX_JOBS = 255
"""A pattern keeps each job in a byte."""

BUCKETS = 2048
"""The most steps of time in a table of completion bounds. More would be tighter, and take longer to fill."""


class Slot(NamedTuple):
    """One window of one machine. Times count from its opening, and index 0 is maintenance.

    A pattern costs the weighted tardiness of its jobs, plus `load` × (its end + `closing`).
    """

    step: Ints  # [previous, job]: setup plus processing, or CANNOT
    earliest: Ints  # [job]: its earliest end
    latest: Ints  # [job]: its latest end, or -1 if it cannot be here
    latest_last: Ints  # [job]: the same if it closes the window
    due: Ints  # [job]
    weight: Ints  # [job]
    load: int
    closing: Ints  # [job]: the room that closing the window after it takes
    shift: int  # a bucket of time is 2**shift ticks
    brief: Flags  # [job]: whether it can take less than a bucket
    hops: NDArray[np.int32]  # [previous, rank]: whole buckets × (jobs + 1) + job for each next job, rising

    @property
    def jobs(self) -> Ints:
        """Those that can be here."""
        return np.flatnonzero(self.latest >= 0)


class Slots:
    """Every window of every machine that a schedule within `cap` and `most_tardiness` can use, numbered from 0."""

    def __init__(
        self,
        instance: Instance,
        cap: int,
        most_tardiness: int | None = None,
        *,
        windows: Sequence[Ints] | None = None,
        by_load: bool = False,
    ) -> None:
        """`windows` names each machine's, in place of the useful ones. `by_load` costs time in place of tardiness."""
        ticks, windows = instance.ticks, windows or useful_windows(instance, cap, most_tardiness)
        self.instance, self.cap, self.by_load = instance, cap, by_load
        self.machine: Ints = np.repeat(np.arange(instance.machine_count), [numbers.size for numbers in windows])
        self.window: Ints = np.concatenate(windows)
        self.opening, self._closes = np.hstack([spans(ticks.windows, i, numbers) for i, numbers in enumerate(windows)])
        self.room: Ints = np.minimum(self._closes, cap) - self.opening
        self._latest = np.minimum(latest_ends(ticks, most_tardiness), cap)
        self._slots = [slot for machine in np.unique(self.machine).tolist() for slot in self._of(machine)]

    def __len__(self) -> int:
        return self.machine.size

    def __getitem__(self, slot: int) -> Slot:
        return self._slots[slot]

    def restricted(self, slot: int, allowed: Flags, earliest: Ints, latest: Ints) -> Slot:
        """With only these jobs, and with these limits on their ends, from time 0."""
        whole, opening = self[slot], self.opening[slot]
        earliest, latest = np.maximum(whole.earliest, earliest - opening), np.minimum(whole.latest, latest - opening)
        latest[~allowed | (latest < earliest)] = -1
        return whole._replace(earliest=earliest, latest=latest, brief=whole.brief & (latest >= 0))

    def leads(self) -> Ints:
        """[slot]: the first window of its machine that takes the same patterns at the same cost, often itself.

        It can be another only without tardiness. Searching such windows apart would try every order of them.
        """
        if not self.by_load:
            return np.arange(len(self))
        firsts: dict[tuple[int, int, bytes], int] = {}
        leads = []
        for k, slot in enumerate(self._slots):
            limits = np.array([slot.step[0], slot.earliest, slot.latest, slot.latest_last, slot.closing])[:, slot.jobs]
            likeness = self.machine.item(k), self.room.item(k), slot.jobs.tobytes() + limits.tobytes()
            leads.append(firsts.setdefault(likeness, k))
        return np.array(leads, np.int64)

    def table(self, field: str) -> Ints:
        """[slot, job]: a field of every slot."""
        rows = np.array([getattr(slot, field) for slot in self._slots], np.int64)
        return rows.reshape(-1, self.instance.job_count + 1)

    def ends(self, slot: Ints, jobs: NDArray[np.uint8], earliest: Ints | None = None) -> Ints:
        """[pattern, position]: when each job ends, from time 0, or past NEVER after a ban. Padding repeats the last."""
        ticks, machine = self.instance.ticks, self.machine[slot, None]
        setups = ticks.setup[machine, np.pad(jobs[:, :-1], ((0, 0), (1, 0))), jobs]
        setups[:, :1] = np.where(self.window[slot, None] == 0, ticks.initial[machine, jobs[:, :1]], setups[:, :1])
        processing = ticks.processing[machine, jobs]
        busy = (np.where(setups == BANNED, CANNOT, setups + processing) * (jobs > 0)).cumsum(axis=1)
        ready = np.maximum(ticks.release[machine, jobs] + processing, 0 if earliest is None else earliest[jobs])
        starts = np.maximum((ready - busy) * (jobs > 0), self.opening[slot, None])
        ends: Ints = busy + np.maximum.accumulate(starts, axis=1)
        return ends

    def _of(self, machine: int) -> Iterator[Slot]:
        ticks, own = self.instance.ticks, self.machine == machine
        steps = functools.cache(lambda first: _steps(ticks, machine, first))
        hops = functools.cache(lambda first, shift: _hops(steps(first), shift))
        tails, released = shortest_tails(ticks, machine), ticks.release[machine] + ticks.processing[machine]
        closings = np.where(ticks.setup[machine, :, 0] == BANNED, CANNOT, ticks.setup[machine, :, 0].astype(np.int64))
        for k in np.flatnonzero(own).tolist():
            first, opening, length = self.window.item(k) == 0, self.opening.item(k), self._closes[k] - self.opening[k]
            step, finite = steps(first), self._closes[k] < NEVER
            shortest, in_time_to_close = step.min(axis=0), length - finite * closings
            earliest = np.maximum(shortest, released - opening)
            earliest[0] = 0
            all_done = (
                earliest.max(where=earliest < NEVER, initial=0) + step.max(0, where=step < NEVER, initial=0).sum()
            )
            latest = np.minimum(np.minimum(self._latest - opening, length - finite * tails), all_done)
            latest[(latest < earliest) | (shortest >= NEVER)] = -1
            shift = (max(0, int(latest.max())) // BUCKETS).bit_length()
            yield Slot(
                step=step,
                earliest=earliest,
                latest=latest,
                latest_last=np.minimum(latest, in_time_to_close),
                due=ticks.due - opening,
                weight=ticks.weight * ((latest >= 0) & (not self.by_load)),
                load=int(self.by_load),
                closing=(self.room[k] - in_time_to_close).clip(0, self.room[k]),
                shift=shift,
                brief=(shortest < 1 << shift) & (latest >= 0),
                hops=hops(first, shift),
            )


def _steps(ticks: Ticks, machine: int, first: bool) -> Ints:
    setup = ticks.setup[machine].astype(np.int64)
    if first:
        setup[0] = ticks.initial[machine]
    step = np.where(setup == BANNED, CANNOT, setup + ticks.processing[machine])
    np.fill_diagonal(step, CANNOT)
    step[:, 0] = CANNOT
    return step


def _hops(step: Ints, shift: int) -> NDArray[np.int32]:
    """A brief job would let time stand still, so the hops pass through those, by the shortest way in and out."""
    shortest = step.min(axis=0)
    brief = shortest < 1 << shift
    if brief.any():
        step = np.minimum(step, step[:, brief].min(axis=1)[:, None] + step[brief].min(axis=0))
        np.fill_diagonal(step, CANNOT)
    jobs = np.flatnonzero(~brief & (shortest < NEVER))
    offsets = np.minimum(step[:, jobs] >> shift, BUCKETS) * len(step) + jobs
    return np.ascontiguousarray(np.sort(offsets, axis=1), np.int32)
