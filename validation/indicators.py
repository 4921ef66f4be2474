"""How near a front is to a reference front. Fronts are (k, 2) arrays of makespan and tardiness."""

from collections.abc import Sequence

import moocore
import numpy as np

from upmsp.instances.ticks import Floats

LARGER_IS_BETTER = {"DI_R": False, "ρ": True, "hypervolume": True, "IGD+": False, "epsilon": False}

# The paper states no scale for DI_R. Its tables hold exact 10.0000s, which fits this one.
_DISTANCE_SCALE = 10
_CORNER = (1.1, 1.1)


def union(fronts: Sequence[Floats]) -> Floats:
    """The distinct non-dominated points of all the fronts, by rising makespan."""
    points = np.unique(np.vstack(fronts).astype(float), axis=0)
    least_before = np.concatenate([[np.inf], np.minimum.accumulate(points[:-1, 1])])
    return points[points[:, 1] < least_before]


def measure(fronts: Sequence[Floats], reference: Floats, extent: Floats | None = None) -> list[dict[str, float]]:
    """Every indicator for each front, after min-max scaling over `extent`, or else the fronts and the reference.

    The hypervolume is a share of the reference's, and epsilon is the additive one.
    """
    points = np.vstack([*fronts, reference]) if extent is None else extent
    low, spread = points.min(axis=0), np.ptp(points, axis=0)
    spread = np.where(spread > 0, spread, 1)
    return [_measure_scaled((front - low) / spread, (reference - low) / spread) for front in fronts]


def _measure_scaled(front: Floats, reference: Floats) -> dict[str, float]:
    distances = np.linalg.norm(reference[:, None] - front[None], axis=2).min(axis=1)
    return {
        "DI_R": _DISTANCE_SCALE * float(distances.mean()),
        "ρ": float((distances == 0).mean()),
        "hypervolume": float(moocore.hypervolume(front, ref=_CORNER) / moocore.hypervolume(reference, ref=_CORNER)),
        "IGD+": float(moocore.igd_plus(front, ref=reference)),
        "epsilon": float(moocore.epsilon_additive(front, ref=reference)),
    }
