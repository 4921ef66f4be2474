"""Holds what one source claims of a front against what another knows."""

from collections.abc import Iterator
from typing import NamedTuple

from upmsp.instances.instance import Instance
from upmsp.instances.result import Result
from upmsp.instances.ticks import Pair
from upmsp.validation.decoding import covers, shown


class Claims(NamedTuple):
    """The pairs that have a schedule, those of them called Pareto optimal, and whether that is called the front."""

    pairs: list[Pair]
    proven: list[Pair]
    whole: bool

    @classmethod
    def of(cls, result: Result | None) -> "Claims":
        front = result.front if result else ()
        proven = [point.schedule.pair for point in front if point.proven]
        return cls([point.schedule.pair for point in front], proven, bool(result and result.complete))

    def joined(self, other: "Claims") -> "Claims":
        pairs, proven = sorted({*self.pairs, *other.pairs}), sorted({*self.proven, *other.proven})
        return Claims(pairs, proven, self.whole or other.whole)


def beyond_proof(instance: Instance, found: Claims, truth: Claims) -> Iterator[str]:
    for pair in found.pairs:
        if beaten := [other for other in truth.proven if other != pair and covers(pair, other)]:
            yield f"{shown(instance, pair)} beats the proven {shown(instance, beaten[0])}"
        elif truth.whole and not any(covers(other, pair) for other in truth.proven):
            yield f"{shown(instance, pair)} lies beyond a front that is proven whole"


def false_claims(instance: Instance, found: Claims, truth: Claims) -> Iterator[str]:
    for pair in found.proven:
        if better := [other for other in truth.pairs if other != pair and covers(other, pair)]:
            yield f"it calls {shown(instance, pair)} proven, but {shown(instance, better[0])} beats it"
    lacking = [other for other in truth.pairs if not any(covers(pair, other) for pair in found.pairs)]
    if found.whole and lacking:
        yield f"it calls its front whole, but lacks {shown(instance, lacking[0])}"
