"""The only code that talks to HiGHS."""

from upmsp.models.highs.linear import LinearProgram
from upmsp.models.highs.milp import SMALL_MILP, Solution, solve

__all__ = ["SMALL_MILP", "LinearProgram", "Solution", "solve"]
