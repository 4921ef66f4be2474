"""Ground truth for your own test suite: instances with known fronts, and assertions for a decoder or a solver.

Everything keeps to the paper's rules unless `rules` names more, from `RULES`, or is "all".
"""

from upmsp.testing.decoders import assert_decoder
from upmsp.testing.drawing import RULES, instances
from upmsp.testing.known import Case, cases
from upmsp.testing.solvers import assert_solver

__all__ = ["RULES", "Case", "assert_decoder", "assert_solver", "cases", "instances"]
