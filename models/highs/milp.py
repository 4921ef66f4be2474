"""Solves a Pyomo model under a budget."""

import contextlib
import math
import pickle
import subprocess
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, Any, cast

import numpy as np
import psutil

from upmsp.instances.errors import InputError, UpmspError
from upmsp.models.budget import OUT_OF_MEMORY, Budget
from upmsp.models.highs import worker
from upmsp.runtime.children import DEAF_TO_CTRL_C, python_command, python_environment

_POLL_SECONDS = 0.02
# HiGHS cannot be interrupted inside an LP of its search. Past this many nonzeros those can take long, so it gets a
# process of its own that can be ended.
_LARGE = 20_000
# The default relative gap of 1e-4 loses front points, and presolve has called feasible big-M models infeasible.
_OPTIONS = {"mip_rel_gap": 0.0, "presolve": "off"}
_ENDINGS = {"kOptimal": None, "kInfeasible": None, "kSolutionLimit": "node limit"}

SMALL_MILP = {"mip_heuristic_effort": 0.0} | dict.fromkeys(
    ["mip_detect_symmetry", "mip_allow_restart", "mip_heuristic_run_feasibility_jump", *worker.SUB_MIPS], False
)
"""Options for a model so small that heuristics take longer than the search."""


@dataclass(frozen=True)
class Solution:
    """What HiGHS made of a minimisation."""

    objective: float | None
    """Of the best solution, which is now in the model's variables. None if there is none."""
    bound: float
    """No solution is below it. It is infinite if none exists, and minus infinity if nothing is known.

    An unfinished search knows nothing unless it ran without sub-MIPs, as under SMALL_MILP.
    """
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
    from upmsp.models.highs.translation import translated  # Pyomo is slow to import, and the LPs do without it

    translation = translated(model, budget)
    if translation is None:
        return Solution(None, math.inf)
    problem, variables = translation
    if not variables:
        return Solution(problem["offset"], problem["offset"])
    problem["options"] = _OPTIONS | dict(options or {})
    if warm_start:
        known = [k for k, variable in enumerate(variables) if variable.value is not None]
        problem["start"] = np.array(known, np.int32), np.array([variables[k].value for k in known], float)
    news: worker.News = {"objective": None, "values": None, "bound": -math.inf, "status": None, "iterations": 0}
    reason = (_in_a_process if problem["nonzeros"] > _LARGE else _in_a_thread)(problem, news, budget)
    reason = reason or budget.stop_reason()
    if news["status"] == "refused":
        raise InputError("HiGHS refuses the model: a coefficient or a bound is too large")
    if news["status"] not in _ENDINGS and not reason:
        raise UpmspError(f"HiGHS could not solve the model: {news['status'] or 'it ended without a verdict'}")
    if news["values"] is not None:
        for variable, value in zip(variables, news["values"].tolist(), strict=True):
            variable.set_value(round(value) if variable.is_integer() else value, skip_validation=True)
    return Solution(news["objective"], news["bound"], _ENDINGS.get(news["status"], reason), news["iterations"])


def _in_a_thread(problem: Mapping[str, Any], news: worker.News, budget: Budget) -> str | None:
    halt = threading.Event()
    return _watched(lambda: worker.search(problem, news.update, halt.is_set), budget.stop_reason, halt.set)


def _in_a_process(problem: Mapping[str, Any], news: worker.News, budget: Budget) -> str | None:
    command, pipe = python_command(worker.__file__), subprocess.PIPE
    child = subprocess.Popen(command, stdin=pipe, stdout=pipe, env=python_environment(), **DEAF_TO_CTRL_C)
    requests, replies = cast(IO[bytes], child.stdin), cast(IO[bytes], child.stdout)

    def converse() -> None:
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            pickle.dump(problem, requests)
            requests.flush()
            while news["status"] is None:
                news.update(pickle.load(replies))

    def stop_reason() -> str | None:
        with contextlib.suppress(psutil.Error):
            # In a virtual environment on Windows, the child is only a launcher of the process that solves.
            if psutil.Process(news.get("pid", child.pid)).memory_info().rss > budget.bytes_left:
                return OUT_OF_MEMORY
        return budget.stop_reason()

    try:
        return _watched(converse, stop_reason, child.kill)
    finally:
        with contextlib.suppress(OSError):
            requests.close()
        replies.close()
        child.wait()


def _watched(work: Callable[[], None], stop_reason: Callable[[], str | None], halt: Callable[[], None]) -> str | None:
    """Do the work in a thread, so that this one can hear Ctrl-C. Returns why it was halted, if it was."""
    thread, reason = threading.Thread(target=work, name="HiGHS"), None
    thread.start()
    try:
        while thread.is_alive() and not (reason := stop_reason()):
            thread.join(_POLL_SECONDS)
    finally:
        halt()
        thread.join()
    return reason
