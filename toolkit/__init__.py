"""Makespan and tardiness fronts for unrelated parallel machines with setups and periodic maintenance.

The public interface is the names below and those in docs/python-api.md. Everything else is private.
"""

import importlib
from typing import TYPE_CHECKING, Any

from upmsp.instances.errors import InputError, NoScheduleError, UpmspError
from upmsp.instances.version import VERSION

if TYPE_CHECKING:
    from upmsp.instances.bounds import Bounds
    from upmsp.instances.calendar import Calendar, Shift
    from upmsp.instances.files.formats import read, write
    from upmsp.instances.files.result_json import read_result
    from upmsp.instances.generator import extend, generate, paper_example, suite
    from upmsp.instances.instance import Instance
    from upmsp.instances.result import Point, Result
    from upmsp.instances.schedule import Schedule
    from upmsp.plots.convergence import plot_convergence
    from upmsp.plots.front import plot_front
    from upmsp.plots.gantt import plot_gantt
    from upmsp.replanning.plan_file import read_plan
    from upmsp.report.page import write_report
    from upmsp.report.timetable import write_timetable
    from upmsp.solving import decode, score, solve
    from upmsp.studying import StudyResult, study
    from upmsp.sweeping import sweep
    from upmsp.validation.references import reference

__version__ = VERSION

__all__ = [
    "Bounds",
    "Calendar",
    "InputError",
    "Instance",
    "NoScheduleError",
    "Point",
    "Result",
    "Schedule",
    "Shift",
    "StudyResult",
    "UpmspError",
    "decode",
    "extend",
    "generate",
    "paper_example",
    "plot_convergence",
    "plot_front",
    "plot_gantt",
    "read",
    "read_plan",
    "read_result",
    "reference",
    "score",
    "solve",
    "study",
    "suite",
    "sweep",
    "write",
    "write_report",
    "write_timetable",
]

# A name is imported on first use, so that a command pays only for what it needs.
_HOMES = {
    "upmsp.instances.calendar": ("Calendar", "Shift"),
    "upmsp.instances.bounds": ("Bounds",),
    "upmsp.instances.files.formats": ("read", "write"),
    "upmsp.instances.files.result_json": ("read_result",),
    "upmsp.instances.generator": ("extend", "generate", "paper_example", "suite"),
    "upmsp.instances.instance": ("Instance",),
    "upmsp.instances.result": ("Point", "Result"),
    "upmsp.instances.schedule": ("Schedule",),
    "upmsp.plots.convergence": ("plot_convergence",),
    "upmsp.plots.front": ("plot_front",),
    "upmsp.plots.gantt": ("plot_gantt",),
    "upmsp.replanning.plan_file": ("read_plan",),
    "upmsp.report.page": ("write_report",),
    "upmsp.report.timetable": ("write_timetable",),
    "upmsp.solving": ("decode", "score", "solve"),
    "upmsp.studying": ("StudyResult", "study"),
    "upmsp.sweeping": ("sweep",),
    "upmsp.validation.references": ("reference",),
}


def __getattr__(name: str) -> Any:
    for home, names in _HOMES.items():
        if name in names:
            return globals().setdefault(name, getattr(importlib.import_module(home), name))
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
