"""The two MILPs, for `upmsp.sweep`. They load on first use, since Pyomo is slow to import."""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from upmsp.models.compact.model import CompactModel
    from upmsp.models.pattern.model import PatternModel

__all__ = ["CompactModel", "PatternModel"]

_HOMES = {"CompactModel": "upmsp.models.compact.model", "PatternModel": "upmsp.models.pattern.model"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
