"""The LP of the pricing loop."""

import math
from typing import Any

import highspy
import numpy as np
from numpy.typing import NDArray

from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.budget import Budget, Stopped
from upmsp.models.highs.worker import new_highs, run

_Status, _Basis = highspy.HighsModelStatus, highspy.HighsBasisStatus
_COLUMN_STATUS = np.array([_Basis.kLower, _Basis.kBasic], object)
_ROW_STATUS = np.array([_Basis.kUpper, _Basis.kBasic], object)
_ITERATIONS_BETWEEN_CHECKS = 1000
# A solve that takes more than the first is cycling. The second is enough to tell a good split from a poor one.
_MOST_ITERATIONS, _PROBE_ITERATIONS = 50_000, 30
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1


class LinearProgram:
    """An LP that grows between solves, each of which starts from the last basis.

    It goes round Pyomo, since pricing solves it thousands of times in about a millisecond each.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._highs = new_highs({"presolve": "off", "simplex_scale_strategy": 0})
        self._method = _DUAL_SIMPLEX
        self._basis: Any = None

    def add_rows(self, lower: Floats, upper: Floats, matrix: Flags | None = None) -> None:
        entries = _sparse(np.zeros((lower.size, 1), np.bool_) if matrix is None else matrix)
        self._highs.addRows(lower.size, lower, upper, *entries)
        self._method, self._basis = _DUAL_SIMPLEX, None

    def add_columns(self, costs: Floats, matrix: NDArray[Any]) -> None:
        """`matrix` is [column, row]."""
        self._highs.addCols(costs.size, costs, np.zeros(costs.size), np.full(costs.size, np.inf), *_sparse(matrix))

    def basis(self) -> Flags:
        """[column, then row]: whether it is basic in the last solution."""
        variables, columns = self._highs.getBasicVariables()[1], self._highs.getNumCol()
        basic = np.zeros(columns + self._highs.getNumRow(), np.bool_)
        # HiGHS numbers the rows down from -1.
        basic[np.where(variables < 0, columns - 1 - variables, variables)] = True
        return basic

    def start_from(self, basic: Flags, banned: Ints) -> None:
        """Hold some columns at zero, and start from a basis whose other rows are at their upper limits."""
        zeros, columns, basis = np.zeros(banned.size), self._highs.getNumCol(), highspy.HighsBasis()
        self._highs.changeColsBounds(banned.size, banned.astype(np.int32), zeros, zeros)
        basis.col_status = _COLUMN_STATUS[basic[:columns].astype(int)].tolist()
        basis.row_status = _ROW_STATUS[basic[columns:].astype(int)].tolist()
        basis.valid, basis.alien = True, False
        self._highs.setBasis(basis)

    def set_costs(self, costs: Floats) -> None:
        """Change the costs of the first columns."""
        self._highs.changeColsCost(costs.size, np.arange(costs.size, dtype=np.int32), costs)

    def solve(self) -> tuple[float, Floats, Floats]:
        """The least value, the columns' values and the rows' duals."""
        if self._run(self._method) != _Status.kOptimal:
            # Numerical trouble usually goes away with a fresh start.
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_scale_strategy", 2)
            if self._run(_DUAL_SIMPLEX) != _Status.kOptimal:
                raise Stopped("numerical trouble")
        self._method, self._basis = _PRIMAL_SIMPLEX, None
        solution = self._highs.getSolution()
        return self._highs.getObjectiveValue(), np.array(solution.col_value), np.array(solution.row_dual)

    def probe(self, columns: Ints, enough: float) -> float:
        """An estimate from below of the least value with these columns at zero. It stops once that is `enough`."""
        self._basis = self._basis or self._highs.getBasis()
        chosen, zeros = columns.astype(np.int32), np.zeros(columns.size)
        self._highs.changeColsBounds(chosen.size, chosen, zeros, zeros)
        self._highs.setOptionValue("objective_bound", enough)
        self._run(_DUAL_SIMPLEX, _PROBE_ITERATIONS)
        value = float(self._highs.getObjectiveValue())
        self._highs.setOptionValue("objective_bound", math.inf)
        self._highs.changeColsBounds(chosen.size, chosen, zeros, zeros + np.inf)
        self._highs.setBasis(self._basis)
        return value

    def _run(self, method: int, most_iterations: int = _MOST_ITERATIONS) -> Any:
        self._highs.setOptionValue("simplex_strategy", method)
        self._highs.setOptionValue("simplex_iteration_limit", min(most_iterations, _ITERATIONS_BETWEEN_CHECKS))
        for _ in range(0, most_iterations, _ITERATIONS_BETWEEN_CHECKS):
            run(self._highs)
            iterations = max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
            # In nanoseconds, as measured: a run starts with the work of some twenty steps.
            self._budget.check(5e5 + (20 + iterations) * (1e4 + 2 * self._highs.getNumNz()))
            if self._highs.getModelStatus() != _Status.kIterationLimit:
                break
        return self._highs.getModelStatus()


def _sparse(matrix: NDArray[Any]) -> tuple[int, Any, Any, Floats]:
    lines, places = np.nonzero(matrix)
    starts = np.searchsorted(lines, np.arange(len(matrix)))
    return places.size, starts.astype(np.int32), places.astype(np.int32), matrix[lines, places].astype(float)
