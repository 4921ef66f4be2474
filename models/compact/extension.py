"""Refuses the changes to a model that a sweep would ignore or misread, and so prove a wrong front."""

from collections.abc import Mapping
from typing import Any

import pyomo.environ as pyo
from pyomo.core.base.component import ActiveComponent

from upmsp.instances.errors import InputError

Parts = Mapping[str, list[Any]]
"""By name: a component, followed by the expressions of its active entries."""

_IMPLIED = ("jobs_fit", "positions")
"""They exclude no schedule, so a user may switch them off to see what they are worth."""
_UNDERSTOOD = (pyo.Block, pyo.Constraint, pyo.Objective, pyo.Suffix)


def parts_of(model: Any) -> Parts:
    return {name: [part, *_expressions(part)] for name, part in model.component_map().items()}


def require_only_additions(model: Any, original: Parts) -> None:
    """Raise InputError unless the model is the original with linear constraints, variables and bounds added."""
    objectives = list(model.component_data_objects(pyo.Objective, active=True))
    if len(objectives) != 1 or objectives[0].name != "total_tardiness" or not objectives[0].is_minimizing():
        raise InputError("a sweep minimises total_tardiness, which must stay the model's only objective")
    now = parts_of(model)
    for name, before in original.items():
        if list(map(id, now.get(name, []))) != list(map(id, before)):
            raise InputError(f"the model's own {name} was changed, replaced or switched off; a sweep needs it as built")
    for part in model.component_objects(active=True):
        if isinstance(part, ActiveComponent) and part.ctype not in _UNDERSTOOD:
            raise InputError(f"a sweep cannot take the {part.ctype.__name__} {part.name}; make it linear constraints")
    for variable in model.component_data_objects(pyo.Var):
        if not (variable.is_integer() or variable.is_continuous()):
            raise InputError(f"the domain of {variable.name} must be a range of real or whole numbers")
    if not all(arc.is_integer() for arc in model.arc.values()):
        raise InputError("a sweep needs the model's arcs to stay binary")


def _expressions(part: Any) -> list[Any]:
    if part.ctype not in (pyo.Constraint, pyo.Expression, pyo.Objective) or part.name in _IMPLIED:
        return []
    return [entry.expr for entry in part.values() if entry.active]
