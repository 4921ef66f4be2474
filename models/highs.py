"""The one module that talks to HiGHS."""

import math
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray
from pyomo.repn import generate_standard_repn

from upmsp.instances.errors import InputError, UpmspError
from upmsp.instances.ticks import Flags, Floats, Ints
from upmsp.models.budget import Budget, Stopped

_Status = highspy.HighsModelStatus
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.5
_ROWS_BETWEEN_CHECKS = 64
# The default relative gap of 1e-4 loses front points, and presolve has called feasible big-M models infeasible.
_MILP_OPTIONS = {"mip_rel_gap": 0.0, "presolve": "off"}
_ITERATIONS_BETWEEN_CHECKS = 1000
_MOST_ITERATIONS, _PROBE_ITERATIONS = 50_000, 30
_PRIMAL_SIMPLEX, _DUAL_SIMPLEX = 4, 1

SMALL_MILP = {"mip_heuristic_effort": 0.0, "mip_detect_symmetry": False, "mip_allow_restart": False} | {
    f"mip_heuristic_run_{name}": False for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")
}
"""Options for a model so small that heuristics take longer than the search."""


@dataclass(frozen=True)
class Solution:
    """What HiGHS made of a minimisation."""

    objective: float | None
    """Of the best solution, which is now in the model's variables. None if there is none."""
    bound: float
    """No solution is below it. It is infinite if none exists, and minus infinity if nothing is known."""
    stopped: str | None = None
    """Why the search did not finish: a reason of the budget's, or "node limit"."""
    iterations: int = 0


def solve(
    model: Any, budget: Budget, *, warm_start: bool = False, options: Mapping[str, Any] | None = None
) -> Solution:
    """Minimise a linear Pyomo model. With `warm_start`, the variables' values are offered as a first solution.

    A start that is infeasible is ignored, and one with unset variables is completed if that is quick.
    Raises Stopped if a limit is met before HiGHS starts.
    """
    highs = _new_highs(_MILP_OPTIONS | dict(options or {}))
    variables = _load(highs, model, budget)
    if variables is None:
        return Solution(None, math.inf)
    if not variables:
        return Solution(highs.getObjectiveOffset()[1], highs.getObjectiveOffset()[1])
    if warm_start:
        known = [k for k, variable in enumerate(variables) if variable.value is not None]
        highs.setSolution(len(known), np.array(known, np.int32), np.array([variables[k].value for k in known], float))
    solution, values = _Search(highs).run(budget)
    if values is not None:
        for variable, value in zip(variables, values.tolist(), strict=True):
            variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)
    return solution


def _new_highs(options: Mapping[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise UpmspError(f"HiGHS refuses the option {name}={value!r}")
    return highs


def _load(highs: Any, model: Any, budget: Budget) -> list[Any] | None:
    """Pass the model on and return its free variables, or None if a constraint without any is broken.

    Pyomo's own interface cannot be stopped while it translates, and takes over the process's standard output.
    """
    variables: list[Any] = []
    columns: dict[int, int] = {}

    def linear(expression: Any, owner: Any) -> tuple[list[int], Any, float]:
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise InputError(f"{owner.name} is not linear, and HiGHS solves linear models only")
        for variable in terms.linear_vars:
            if columns.setdefault(id(variable), len(variables)) == len(variables):
                variables.append(variable)
        return [columns[id(variable)] for variable in terms.linear_vars], terms.linear_coefs, terms.constant

    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or not objectives[0].is_minimizing():
        raise InputError("the model must have one active objective, and minimise it")
    costly, costs, offset = linear(objectives[0].expr, objectives[0])
    starts, indices, values, lower, upper = [], [], [], [], []  # type: ignore[var-annotated]
    for count, row in enumerate(model.component_data_objects(pyo.Constraint, active=True)):
        if count % _ROWS_BETWEEN_CHECKS == 0:
            budget.check()
        used, coefficients, constant = linear(row.body, row)
        least, most = _interval(row)
        if not used and not least - 1e-9 <= constant <= most + 1e-9:
            return None
        starts.append(len(indices))
        indices += used
        values += coefficients
        lower.append(least - constant)
        upper.append(most - constant)
    limits = np.array([_interval(variable) for variable in variables], float).reshape(-1, 2)
    integers = np.flatnonzero([variable.is_integer() for variable in variables]).astype(np.int32)
    statuses = [
        highs.addVars(len(variables), limits[:, 0].copy(), limits[:, 1].copy()),
        highs.changeColsCost(len(costly), np.array(costly, np.int32), np.array(costs, float)),
        highs.changeObjectiveOffset(offset),
        highs.changeColsIntegrality(integers.size, integers, np.ones(integers.size, np.uint8)),
        highs.addRows(len(starts), lower, upper, len(indices), starts, indices, values),
    ]
    if highspy.HighsStatus.kError in statuses:
        raise InputError("HiGHS refuses the model: a coefficient or a bound is too large")
    return variables


def _interval(component: Any) -> tuple[float, float]:
    least, most = component.lb, component.ub
    return -math.inf if least is None else least, math.inf if most is None else most


class _Search:
    """One run of HiGHS in a thread, so that this one can hear Ctrl-C and need not wait for HiGHS to notice it."""

    def __init__(self, highs: Any) -> None:
        self._highs = highs
        self._halt = False
        self._bound = -math.inf
        self._best: tuple[float | None, Floats | None] = None, None

    def run(self, budget: Budget) -> tuple[Solution, Floats | None]:
        self._highs.cbMipInterrupt.subscribe(self._on_pause)
        self._highs.cbMipImprovingSolution.subscribe(self._on_solution)
        if budget.time_limit is not None:
            # Unlike the callback, this also reaches the LP solves inside the search.
            self._highs.setOptionValue("time_limit", budget.seconds_left + _POLL_SECONDS)
        thread = threading.Thread(target=self._highs.run, name="HiGHS")
        thread.start()
        reason = None
        try:
            while thread.is_alive() and not (reason := budget.stop_reason()):
                thread.join(_POLL_SECONDS)
        finally:
            self._halt = True
        thread.join(_GRACE_SECONDS)
        if thread.is_alive():
            return Solution(self._best[0], self._bound, reason), self._best[1]
        self._highs.clearCallbacks()
        return self._verdict(reason)

    def _on_pause(self, event: Any) -> None:
        self._bound = max(self._bound, event.data_out.mip_dual_bound)
        if self._halt:
            event.interrupt()

    def _on_solution(self, event: Any) -> None:
        self._best = event.data_out.objective_function_value, np.array(event.data_out.mip_solution)

    def _verdict(self, reason: str | None) -> tuple[Solution, Floats | None]:
        status, info = self._highs.getModelStatus(), self._highs.getInfo()
        iterations = max(0, info.simplex_iteration_count)
        if status == _Status.kInfeasible:
            return Solution(None, math.inf, None, iterations), None
        reasons = {_Status.kOptimal: None, _Status.kSolutionLimit: "node limit", _Status.kTimeLimit: "time limit"}
        if status not in reasons and not reason:
            raise UpmspError(f"HiGHS could not solve the model: {self._highs.modelStatusToString(status)}")
        stopped = reasons.get(status, reason)
        found = info.primal_solution_status == highspy.kSolutionStatusFeasible
        objective = info.objective_function_value if found else None
        is_milp = info.mip_node_count >= 0
        bound = info.mip_dual_bound if is_milp else -math.inf if stopped else info.objective_function_value
        values = np.array(self._highs.getSolution().col_value) if found else None
        return Solution(objective, bound, stopped, iterations), values


class LinearProgram:
    """An LP that grows between solves, each of which starts from the last basis.

    It goes round Pyomo, since pricing solves it thousands of times in about a millisecond each.
    """

    def __init__(self, budget: Budget) -> None:
        self._budget = budget
        self._highs = _new_highs({"presolve": "off", "simplex_scale_strategy": 0})
        self._method = _DUAL_SIMPLEX
        self._basis: Any = None

    def add_rows(self, lower: Floats, upper: Floats, matrix: Flags | None = None) -> None:
        entries = _sparse(np.zeros((lower.size, 1), np.bool_) if matrix is None else matrix)
        self._highs.addRows(lower.size, lower, upper, *entries)
        self._method, self._basis = _DUAL_SIMPLEX, None

    def add_columns(self, costs: Floats, matrix: NDArray[Any]) -> None:
        """`matrix` is [column, row]."""
        self._highs.addCols(costs.size, costs, np.zeros(costs.size), np.full(costs.size, np.inf), *_sparse(matrix))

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
            self._highs.run()
            iterations = max(0, self._highs.getInfoValue("simplex_iteration_count")[1])
            self._budget.check(5e5 + (20 + iterations) * (1e4 + 2 * self._highs.getNumNz()))
            if self._highs.getModelStatus() != _Status.kIterationLimit:
                break
        return self._highs.getModelStatus()


def _sparse(matrix: NDArray[Any]) -> tuple[int, Any, Any, Floats]:
    lines, places = np.nonzero(matrix)
    starts = np.searchsorted(lines, np.arange(len(matrix)))
    return places.size, starts.astype(np.int32), places.astype(np.int32), matrix[lines, places].astype(float)
