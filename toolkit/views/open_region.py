"""Where better schedules could still lie: above every bound, and beaten by no point of the front."""

import math
from typing import NamedTuple

from upmsp.instances.bounds import Bounds
from upmsp.instances.result import Result


class Cell(NamedTuple):
    """Makespans from `left` up to `right`, and tardiness from `low` up to `high`. The upper ends may be infinite."""

    left: float
    right: float
    low: float
    high: float


def open_region(result: Result) -> list[Cell]:
    """By rising makespan. It is empty for a whole front, and for a result with no bounds."""
    if result.complete or result.bounds is None:
        return []
    scale = result.instance.scale
    # No schedule beats a proven point, which makes it a bound as well.
    proven = [(point.makespan, point.tardiness) for point in result.front if point.proven]
    bounds = Bounds(result.bounds.makespan, result.bounds.tardiness, (*result.bounds.under_cap, *proven))
    past_caps = [(math.floor(round(cap * scale, 6)) + 1) / scale for cap, _ in bounds.under_cap]
    edges = {bounds.makespan, *past_caps, *(point.makespan for point in result.front)}
    lefts = sorted(edge for edge in edges if edge >= bounds.makespan)
    cells = []
    for left, right in zip(lefts, [*lefts[1:], math.inf], strict=True):
        low = bounds.tardiness_within(left)
        high = min((point.tardiness for point in result.front if point.makespan <= left), default=math.inf)
        if low < high:
            cells.append(Cell(left, right, low, high))
    return cells
