"""The floors that rest on certificates alone."""

from collections.abc import Iterable
from typing import NamedTuple

from upmsp.instances.bounds import Bounds
from upmsp.instances.certificate import AnyCertificate
from upmsp.instances.instance import Instance
from upmsp.models.findings import IMPOSSIBLE


class Floor(NamedTuple):
    """No schedule within `cap` has less tardiness, in ticks. Both may be IMPOSSIBLE, as in `Findings.raise_floor`."""

    cap: int
    tardiness: int
    certificate: AnyCertificate


def with_certificates(bounds: Bounds, instance: Instance, floors: Iterable[Floor]) -> Bounds:
    """The bounds, with the part that these floors show and the certificates that it takes."""
    needed: list[Floor] = []
    for floor in sorted(floors, key=lambda floor: (floor.cap, floor.tardiness), reverse=True):
        if floor.tardiness > (needed[0].tardiness if needed else 0):
            needed.insert(0, floor)
    too_short = [floor.cap for floor in needed if floor.tardiness == IMPOSSIBLE]
    certified = Bounds(
        makespan=instance.time(max(too_short, default=-1) + 1),
        tardiness=instance.lateness(max((floor.tardiness for floor in needed if floor.cap == IMPOSSIBLE), default=0)),
        under_cap=tuple(
            (instance.time(cap), instance.lateness(tardiness))
            for cap, tardiness, _ in needed
            if IMPOSSIBLE not in (cap, tardiness)
        ),
    )
    certificates = tuple(floor.certificate for floor in needed)
    return Bounds(bounds.makespan, bounds.tardiness, bounds.under_cap, certified, certificates)
