"""The independent checker and oracle, quality indicators, and verification runs."""

from upmsp.validation.checker import check
from upmsp.validation.fronts import oracle

__all__ = [
    "check",
    "oracle",
]
