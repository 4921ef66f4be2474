"""Makespan and tardiness fronts for unrelated parallel machines with setups and periodic maintenance.

The public interface is the names below and those in docs/python-api.md. Everything else is private.
"""

from upmsp.instances.errors import InputError, NoScheduleError, UpmspError
from upmsp.instances.files.formats import read, write
from upmsp.instances.files.result_json import read_result
from upmsp.instances.generator import extend, generate, paper_example, suite
from upmsp.instances.instance import Instance
from upmsp.instances.result import Bounds, Point, Result
from upmsp.instances.schedule import Schedule
from upmsp.instances.version import VERSION
from upmsp.plots.convergence import plot_convergence
from upmsp.plots.front import plot_front
from upmsp.plots.gantt import plot_gantt
from upmsp.report.page import write_report
from upmsp.report.timetable import write_timetable
from upmsp.solving import decode, solve
from upmsp.studying import StudyResult, study
from upmsp.sweeping import sweep

__version__ = VERSION

__all__ = [
    "Bounds",
    "InputError",
    "Instance",
    "NoScheduleError",
    "Point",
    "Result",
    "Schedule",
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
    "read_result",
    "solve",
    "study",
    "suite",
    "sweep",
    "write",
    "write_report",
    "write_timetable",
]
