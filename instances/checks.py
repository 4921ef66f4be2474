"""Checks for the numbers that users pass in."""

import math
from numbers import Integral, Real
from typing import Any

from upmsp.instances.errors import InputError, brief


def whole(name: str, value: Any, least: int, most: int = 1 << 62) -> int:
    """`value` as an int within the range. A float such as 1e5 passes if it is whole."""
    exact = isinstance(value, Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not exact or not least <= value <= most:
        span = f"from {least:,} to {most:,}" if most < 1 << 62 or (exact and value > most) else f"of {least:,} or more"
        raise InputError(f"{name} must be a whole number {span}, not {brief(value)}")
    return int(value)


def within(name: str, value: Any, least: float, most: float = math.inf, *, above: bool = False) -> float:
    """`value` as a finite float within the range. With `above`, `least` itself is refused."""
    is_number = isinstance(value, Real) and not isinstance(value, bool)
    if not is_number or not least <= value <= min(most, 1e300) or (above and value == least):
        span = (f"above {least:g}" if above else f"of {least:g} or more") + (
            "" if most == math.inf else f" and at most {most:g}"
        )
        raise InputError(f"{name} must be a number {span}, not {brief(value)}")
    return float(value)
