"""A colour for each family of jobs, light enough for black lettering."""

import colorsys

from upmsp.instances.instance import Instance

NO_FAMILY = "#ffffff"
MAX_FAMILIES_IN_A_LEGEND = 30

# From Paul Tol's light scheme, which colour-blind readers can tell apart.
_FIRST = ("#77aadd", "#eedd88", "#44bb99", "#ffaabb", "#99ddff", "#bbcc33", "#ee8866")
_GOLDEN_SECTION = 0.381966  # Turning the hue by this much keeps any number of colours well apart.


def family_colours(instance: Instance) -> dict[str, str]:
    """By the families' names, so that a family keeps its colour when the orders are sorted another way."""
    families = sorted({family for family in instance.families or () if family is not None})
    return {family: _colour(k) for k, family in enumerate(families)}


def _colour(k: int) -> str:
    if k < len(_FIRST):
        return _FIRST[k]
    parts = colorsys.hls_to_rgb((0.75 + (k - len(_FIRST)) * _GOLDEN_SECTION) % 1, (0.76, 0.87, 0.66)[k % 3], 0.55)
    return "#" + "".join(f"{round(255 * part):02x}" for part in parts)
