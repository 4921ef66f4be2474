"""The algorithms that `solve` knows by name.

Each is a module with a self-checking `Parameters` dataclass and `search(instance, run, parameters) -> Outcome`.
It is imported on first use, which keeps start-up quick.
"""

import importlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from upmsp.instances.errors import unknown
from upmsp.instances.instance import Instance
from upmsp.runtime.parameters import build
from upmsp.runtime.run import Outcome, Run

Search = Callable[[Instance, Run, Any], Outcome]


@dataclass(frozen=True)
class Algorithm:
    module: str
    presets: Mapping[str, Any] = field(default_factory=dict)
    takes_start: bool = False
    engine: str | None = None
    """Its name in `engines.py`. An algorithm that picks its engines by the instance calls `engines.ready` itself."""


ALGORITHMS = {
    "auto": Algorithm("upmsp.algorithms.auto", takes_start=True),
    "exact": Algorithm("upmsp.algorithms.exact", takes_start=True),
    "nica-plus": Algorithm("upmsp.algorithms.nica_plus", takes_start=True),
    "nica": Algorithm("upmsp.nica.algorithm", engine="nica"),
    "nica1": Algorithm("upmsp.nica.algorithm", {"heuristic_start": False}, engine="nica"),
    "nica2": Algorithm("upmsp.nica.algorithm", {"eda": False}, engine="nica"),
    "nica3": Algorithm("upmsp.nica.algorithm", {"multi_elite": False}, engine="nica"),
    "momsa": Algorithm("upmsp.heuristics.rivals.momsa", engine="momsa"),
    "mohs": Algorithm("upmsp.heuristics.rivals.mohs", engine="mohs"),
    "nsga2": Algorithm("upmsp.heuristics.rivals.nsga2", engine="nsga2"),
}


def load(name: str, parameters: Mapping[str, Any]) -> tuple[Search, Any]:
    """An algorithm's search function and its checked parameters."""
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise unknown("algorithm", name, ALGORITHMS)
    entry = ALGORITHMS[name]
    module = importlib.import_module(entry.module)
    from upmsp import engines  # Numba takes a while to import

    def search(instance: Instance, run: Run, checked: Any) -> Outcome:
        if entry.engine:
            engines.ready(run, instance, getattr(engines, entry.engine))
        outcome: Outcome = module.search(instance, run, checked)
        return outcome

    return search, build(module.Parameters, name, {**entry.presets, **parameters})
