"""Searches by belief propagation, each under a cap of its own, for as long as they improve the front."""

import functools
import itertools
from collections.abc import Iterator, Sequence

import numpy as np

from upmsp.heuristics.annealing.mending import mended
from upmsp.heuristics.annealing.planner import Recipe
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, from_places
from upmsp.models.budget import Budget
from upmsp.models.findings import Findings
from upmsp.models.lanes import Piece, in_lanes
from upmsp.models.prices.agreement import agreements, random_temper
from upmsp.models.prices.guide import Guide

# The search ends when it has gone without a gain for this share of its budget, and for twice as long as its gains took.
_PATIENCE = 0.2
# Longer sequences are weighed too roughly for the windows ever to agree.
_MOST_JOBS_IN_A_WINDOW = 40
# One search in so many is for the makespan alone: at first, and once that many searches have not shortened it.
_MAKESPAN_TURN, _STALE_TURN, _STALE_AFTER = 3, 9, 12
# Mending takes this share of the work that the draft did. With more faults, it would take a fresh anneal.
_MENDING_SHARE, _MOST_FAULTS = 0.6, 6
_MENDING = Recipe(reheat=(0.002, 0.006), reheat_price=(1.0, 6.0))

WORK_OF_A_MOVE = 50
"""One of the annealer's evaluations, in the steps of `Budget.work`."""


def search_by_guides(instance: Instance, guides: Sequence[Guide], findings: Findings, budget: Budget) -> None:
    if max(len(jobs) for _, _, jobs in findings.front[0].batches) > _MOST_JOBS_IN_A_WINDOW:
        return
    last_gain, annealed = 0.0, _ends(findings)

    def searches() -> Iterator[Piece[Schedule]]:
        first_seen: dict[int, int] = {}
        for number in itertools.count():
            if findings.is_complete or budget.share_used > _PATIENCE + 3 * last_gain:
                return
            rng = np.random.default_rng([budget.seed, number])
            is_stale = number - first_seen.setdefault(_ends(findings)[0], number) > _STALE_AFTER
            shortens = number % (_STALE_TURN if is_stale else _MAKESPAN_TURN) == 0
            yield functools.partial(_search, instance, *_aim(guides, findings, rng, shortens=shortens), rng)

    for schedules in in_lanes(searches(), budget, "searching"):
        if any(schedule.pair[1] < findings.ceiling(schedule.pair[0]) for schedule in schedules):
            findings.add(*schedules)
            # Until it has beaten the annealer at an end, it only fills holes, which annealing does sooner.
            if _ends(findings) != annealed:
                last_gain = budget.share_used


def _ends(findings: Findings) -> tuple[int, int]:
    return findings.front[0].pair[0], findings.front[-1].pair[1]


def _search(instance: Instance, guide: Guide, cap: int, rng: np.random.Generator, budget: Budget) -> Iterator[Schedule]:
    """The windows' agreements, then what the annealer makes of their last draft."""
    draft = None
    for draft in agreements(instance, guide, cap, random_temper(rng), rng, budget):
        if not draft.faults:
            yield from_places(instance, draft.places)
    if draft and draft.faults <= _MOST_FAULTS:
        moves, budget.seed = 1 + int(_MENDING_SHARE * budget.work / WORK_OF_A_MOVE), int(rng.integers(1 << 62))
        yield from mended(instance, draft.places, draft.cap, moves, budget, _MENDING, guide.detours)
        budget.work += WORK_OF_A_MOVE * moves


def _aim(guides: Sequence[Guide], findings: Findings, rng: np.random.Generator, *, shortens: bool) -> tuple[Guide, int]:
    """The guide and the cap of a search. The front is steepest near its makespan end, so most caps lie there."""
    shortest, tardy = findings.front[0].pair[0], [guide for guide in guides if guide.tardy]
    untardy = [guide for guide in guides if not guide.tardy]
    below = shortest - 1
    is_open = below >= findings.least_makespan
    if untardy and (not tardy or findings.front[0].pair[1] == 0 or (is_open and shortens)):
        return untardy[0], below
    loosest = max(guide.cap for guide in tardy)
    cap = round(shortest + (loosest - shortest) * rng.random() ** 1.5)
    return min((guide for guide in tardy if guide.cap >= min(cap, loosest)), key=lambda guide: guide.cap), cap
