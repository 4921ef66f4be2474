"""Holds a result's bounds against its own schedules, and the certified ones against their prices."""

import math
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from upmsp.instances.bounds import Bounds
from upmsp.instances.certificate import AnyCertificate, Certificate
from upmsp.instances.display import number
from upmsp.instances.errors import InputError
from upmsp.instances.files.bounds_json import read_bounds, read_certificates
from upmsp.instances.instance import Instance
from upmsp.instances.ticks import NEVER, Pair
from upmsp.validation.certificates.rates import NO_PLACE, Loads, loads_of, shown_by_rates

_ROUNDING = Fraction(1, 2**52)


class Claim(NamedTuple):
    """No schedule with a makespan up to `cap` has less than `tardiness`. Both are in ticks."""

    cap: int
    tardiness: float  # infinite where there is no such schedule
    words: str


def bound_faults(instance: Instance, document: Mapping[str, Any], pairs: Mapping[int, Pair]) -> list[tuple[str, str]]:
    """Each rule that the bounds of a result's document break, and how. `pairs` are its re-timed points, by number."""
    if (bounds := read_bounds(document)) is None:
        return []
    certified = claims_of(instance, bounds.certified)
    faults = [
        ("true bounds", f"point {point} disproves the bound {claim.words}")
        for claim in dict.fromkeys([*claims_of(instance, bounds), *certified])
        for point in [point for point, pair in pairs.items() if pair[0] <= claim.cap and pair[1] < claim.tardiness][:1]
    ]
    try:
        certificates = read_certificates(document)
    except InputError as error:
        return [*faults, ("sound certificates", str(error))]
    return [*faults, *_unshown(instance, certified, certificates)]


def claims_of(instance: Instance, bounds: Bounds | None) -> list[Claim]:
    """What the bounds say, leaving out what is true of any instance."""
    if bounds is None:
        return []

    def at_least(value: float, scale: int) -> int:
        return math.ceil(Fraction(value) * scale * (1 - _ROUNDING * isinstance(value, float)))

    def at_most(value: float) -> int:
        return min(math.floor(Fraction(value) * instance.scale * (1 + _ROUNDING)), NEVER)

    scale, too_short = instance.scale * instance.weight_scale, min(at_least(bounds.makespan, instance.scale) - 1, NEVER)
    claims = [
        Claim(too_short, math.inf, f"makespan {number(bounds.makespan)}"),
        Claim(NEVER, at_least(bounds.tardiness, scale), f"tardiness {number(bounds.tardiness)}"),
        *(
            Claim(at_most(cap), at_least(bound, scale), f"tardiness {number(bound)} within makespan {number(cap)}")
            for cap, bound in bounds.under_cap
        ),
    ]
    return [claim for claim in claims if claim.cap >= 0 and claim.tardiness > 0]


def uncertified(instance: Instance, bounds: Bounds) -> list[Claim]:
    """The claims that do not follow from the certified ones."""
    certified = claims_of(instance, bounds.certified)
    return [
        claim
        for claim in claims_of(instance, bounds)
        if not any(other.cap >= claim.cap and other.tardiness >= claim.tardiness for other in certified)
    ]


class Floors:
    """Works out what certificates show, and keeps the loads that several may share."""

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        self._loads: dict[Any, list[Loads]] = {}

    def shown(self, certificate: AnyCertificate, caps: Sequence[int]) -> list[float]:
        """For caps up to the certificate's own: the least tardiness, which is infinite if there is no schedule."""
        if isinstance(certificate, Certificate):
            from upmsp.validation.certificates.prices import shown_by_prices  # Numba takes a while to import

            sums = shown_by_prices(self._instance, certificate, caps)
            return [_floor(total, certificate.weight) for total in sums]
        if (key := (certificate.parts, certificate.offsets)) not in self._loads:
            self._loads = {key: loads_of(self._instance, certificate)}
        total = shown_by_rates(self._instance, certificate, self._loads[key])
        return [math.inf if total == NO_PLACE else _floor(total, certificate.weight * certificate.parts)] * len(caps)


def _floor(total: int, weight: int) -> float:
    return 0 if total <= 0 else -(-total // weight) if weight else math.inf


def _unshown(
    instance: Instance, claims: Sequence[Claim], certificates: Sequence[AnyCertificate]
) -> Iterator[tuple[str, str]]:
    floors, best = Floors(instance), dict.fromkeys(claims, 0.0)
    for place, certificate in enumerate(certificates, 1):
        cap = NEVER if certificate.cap is None else certificate.cap
        if wanted := [claim for claim in claims if claim.cap <= cap and best[claim] < claim.tardiness]:
            try:
                for claim, floor in zip(
                    wanted, floors.shown(certificate, [claim.cap for claim in wanted]), strict=True
                ):
                    best[claim] = max(best[claim], floor)
            except InputError as error:
                yield "sound certificates", f"certificate {place}: {error}"
    for claim, floor in best.items():
        if floor < claim.tardiness:
            partly = floor > 0 and claim.tardiness < math.inf
            shown = f"they show only {number(instance.lateness(int(floor)))}" if partly else "they do not show it"
            reason = shown if certificates else "the result holds none"
            yield "certified bounds", f"the bound {claim.words} rests on saved prices, but {reason}"
