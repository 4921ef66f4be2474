"""A linear Pyomo model as the arrays that HiGHS takes.

Pyomo's own interface cannot be stopped while it translates, and takes over the process's standard output.
"""

import math
from typing import Any

import numpy as np
import pyomo.environ as pyo
from pyomo.repn import generate_standard_repn

from upmsp.instances.errors import InputError
from upmsp.models.budget import Budget

_ROWS_BETWEEN_CHECKS = 64
_TOLERANCE = 1e-6
"""What HiGHS would allow the row."""


def translated(model: Any, budget: Budget) -> tuple[dict[str, Any], list[Any]] | None:
    """The arguments of HiGHS's calls, and the free variables by column. None if a constraint without any is broken."""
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
        if not used and not least - _TOLERANCE <= constant <= most + _TOLERANCE:
            return None
        starts.append(len(indices))
        indices += used
        values += coefficients
        lower.append(least - constant)
        upper.append(most - constant)
    limits = np.array([_interval(variable) for variable in variables], float).reshape(-1, 2)
    entries = len(indices), np.array(starts, np.int32), np.array(indices, np.int32), np.array(values, float)
    problem = {
        "columns": (len(variables), limits[:, 0].copy(), limits[:, 1].copy()),
        "integers": np.flatnonzero([variable.is_integer() for variable in variables]).astype(np.int32),
        "costs": (len(costly), np.array(costly, np.int32), np.array(costs, float)),
        "offset": float(offset),
        "rows": (len(starts), np.array(lower, float), np.array(upper, float), *entries),
        "nonzeros": len(indices),
    }
    return problem, variables


def _interval(component: Any) -> tuple[float, float]:
    least, most = component.lb, component.ub
    return -math.inf if least is None else least, math.inf if most is None else most
