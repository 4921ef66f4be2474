"""The independent checker and oracle, quality indicators, and verification runs."""

from upmsp.validation.checker import check
from upmsp.validation.fronts import oracle
from upmsp.validation.verification import verify

__all__ = [
    "check",
    "oracle",
    "verify",
]
