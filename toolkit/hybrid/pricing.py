"""Prices for both ends of the front and for some caps between, worked out side by side."""

import functools
from collections.abc import Callable, Iterator, Sequence

from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER
from upmsp.models.budget import Budget
from upmsp.models.certified import Floor
from upmsp.models.findings import Findings
from upmsp.models.lanes import Piece, in_lanes, lanes_of
from upmsp.models.prices.ascent import Ascent
from upmsp.models.prices.floors import makespan_floors, network_for, tardiness_floors
from upmsp.models.prices.guide import Guide, guide_from

# Of the budget that is left, for the two ends and then for the caps. The guides take the rest.
_ENDS_SHARE, _CAPS_SHARE = 0.55, 0.75
# The first front is rough. A better one starts about this far from the makespan's bound to the first makespan,
_TIGHT = 0.6
# and may reach this much further than that makespan.
_LOOSE = 1.2
# With no cap, prices keep jobs worth taking until this far past the front's end or their due dates.
_BEYOND = 1.3


class Pricing:
    def __init__(self, instance: Instance, findings: Findings, take: Callable[[Floor], None]) -> None:
        self._ticks, self._findings, self._take = instance.ticks, findings, take
        self._shortest, self._longest = findings.front[0].pair[0], findings.front[-1].pair[0]

    def guides(self, budget: Budget) -> list[Guide]:
        """Hands over the floors on the way. There are none if the instance is too large or the budget too small."""
        ticks, findings, shortest = self._ticks, self._findings, self._shortest
        last_due = int(ticks.due.max(where=ticks.due < NEVER, initial=0))
        tardy = findings.front[0].pair[1] > 0
        horizon = int(_BEYOND * max(self._longest, min(last_due, 2 * self._longest))) if tardy else shortest
        network = network_for(ticks, horizon) if findings.least_makespan > 0 and not budget.stop_reason() else None
        if network is None or budget.stop_reason():
            return []
        makespan = Ascent(network, (findings.least_makespan + shortest) // 2, tardy=False)
        ends: list[Piece[Floor]] = [functools.partial(makespan_floors, makespan, findings.least_makespan, shortest)]
        capped: list[Ascent] = []
        if tardy:
            uncapped = Ascent(network, horizon, tardy=True, open_ended=True, likely=makespan.likely)
            ends.append(functools.partial(tardiness_floors, uncapped))
        self._climb(ends, budget, _ENDS_SHARE)
        if tardy:
            tight = round(findings.least_makespan + _TIGHT * (shortest - findings.least_makespan))
            capped = [
                uncapped.under(cap) for cap in sorted({tight, shortest, max(self._longest, int(_LOOSE * shortest))})
            ]
            self._climb([functools.partial(tardiness_floors, each, warm=True) for each in capped], budget, _CAPS_SHARE)

        def guide(tardiness: Ascent | None, own: Budget) -> Iterator[Guide]:
            yield guide_from(makespan, tardiness, tardiness.cap if tardiness else shortest, own)

        pieces = [functools.partial(guide, each) for each in (None, *capped)]
        return [guide for found in in_lanes(pieces, budget, "bounding") for guide in found]

    def _climb(self, pieces: Sequence[Piece[Floor]], budget: Budget, share: float) -> None:
        # Work adds up over the lanes, and time does not.
        turns = len(pieces) if budget.time_limit is None else -(-len(pieces) // lanes_of(budget))
        for floors in in_lanes(pieces, budget, "bounding", share / turns):
            for floor in floors:
                self._take(floor)
