"""The two MILPs and the sweep that makes a front of either. They load on first use, since Pyomo is slow to import."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from upmsp.models.compact.model import CompactModel
    from upmsp.models.pattern.model import PatternModel
    from upmsp.sweeping import sweep

__all__ = ["CompactModel", "PatternModel", "sweep"]

_HOMES = {
    "CompactModel": "upmsp.models.compact.model",
    "PatternModel": "upmsp.models.pattern.model",
    # It runs a heuristic and watches for Ctrl-C, so it lives beside `solve`.
    "sweep": "upmsp.sweeping",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
