"""A first schedule, made without a kernel, so that even the shortest run has an answer."""

import heapq
from typing import NamedTuple

import numpy as np

from upmsp.heuristics.shop import Shop, place, shop_of
from upmsp.instances.ticks import CANNOT, Ints, Ticks
from upmsp.instances.windows import window_at

# A job that would break a rule lets this many others try first. More would cost time where it is hopeless.
_PATIENCE = 8


class Guess(NamedTuple):
    row: Ints
    broken: int
    """How many of its jobs break a rule."""


class _Offer(NamedTuple):
    breach: int
    price: int
    machine: int
    end: int
    closes: int
    tardiness: int


def first_guess(ticks: Ticks) -> Guess:
    """The most urgent of the released jobs goes to the end of the machine that suits it best, until none is left."""
    shop, machines = shop_of(ticks, plain=False), ticks.window.size
    states = [(0, opens, closes) for opens, closes in shop.first_window.tolist()]
    release = earliest_releases(ticks).tolist()
    urgency = list(zip(ticks.deadline.tolist(), ticks.due.tolist(), (-ticks.weight).tolist(), strict=True))
    coming = sorted(range(1, len(release)), key=release.__getitem__, reverse=True)
    waiting: list[tuple[tuple[int, int, int], int]] = []
    placed: list[tuple[int, _Offer]] = []
    while coming or waiting:
        now = placed[-1][1].end if placed else 0
        while coming and (not waiting or release[coming[-1]] <= now):
            job = coming.pop()
            now = max(now, release[job])
            heapq.heappush(waiting, (urgency[job], job))
        tried: list[tuple[int, _Offer]] = []
        while waiting and len(tried) <= _PATIENCE and (not tried or tried[-1][1].breach):
            job = heapq.heappop(waiting)[1]
            tried.append((job, _best_offer(shop, states, job)))
        # Waiting longer cannot mend a missed deadline.
        is_overdue = tried[0][1].end > ticks.deadline[tried[0][0]]
        job, offer = tried.pop(0 if is_overdue or tried[-1][1].breach else -1)
        for other, _ in tried:
            heapq.heappush(waiting, (urgency[other], other))
        states[offer.machine] = job, offer.end, offer.closes
        placed.append((job, offer))
    order, offers = zip(*placed, strict=True)
    pair = max(offer.end for offer in offers), sum(offer.tardiness for offer in offers)
    slots = [window_at(ticks.windows, offer.machine, offer.closes) * machines + offer.machine for offer in offers]
    return Guess(np.array([*pair, *order, *slots], np.int64), sum(offer.breach > 0 for offer in offers))


def earliest_releases(ticks: Ticks) -> Ints:
    """[job]: when the first of the machines that can run it may start it."""
    releases: Ints = ticks.release.min(axis=0, where=ticks.processing < CANNOT, initial=ticks.release.max())
    return releases


def _best_offer(shop: Shop, states: list[tuple[int, int, int]], job: int) -> _Offer:
    """The price is the job's end plus its work, since work also holds up the jobs that are to come."""
    best = _Offer(CANNOT, CANNOT, 0, 0, 0, 0)
    for duration, machine in sorted(zip(shop.processing[:, job].tolist(), range(len(states)), strict=True)):
        last, clock, closes = states[machine]
        if duration < CANNOT and (best.breach or clock + 2 * duration < best.price):
            end, closes, tardiness, breach = map(int, place(shop, machine, last, job, clock, closes))
            best = min(best, _Offer(breach, end + duration, machine, end, closes, tardiness))
    return best
