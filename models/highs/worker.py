"""One run of HiGHS on a MILP. It is also a script, so it imports nothing of this package, and starts quickly."""

import math
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

News = dict[str, Any]
"""Some of `objective`, `values`, `bound`, and at the end `status` and `iterations`."""


def new_highs(options: Mapping[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
    return highs


def search(problem: Mapping[str, Any], tell: Callable[[News], None], must_halt: Callable[[], bool]) -> None:
    """Solve a problem as `translation` lays it out, telling of each better solution or bound."""
    highs, bound = new_highs(problem["options"]), -math.inf

    def on_pause(event: Any) -> None:
        nonlocal bound
        if event.data_out.mip_dual_bound > bound:
            tell({"bound": (bound := event.data_out.mip_dual_bound)})
        if must_halt():
            event.interrupt()

    def on_solution(event: Any) -> None:
        tell({"objective": event.data_out.objective_function_value, "values": np.array(event.data_out.mip_solution)})

    if not _load(highs, problem):
        tell({"status": "refused"})
        return
    highs.cbMipInterrupt.subscribe(on_pause)
    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.run()
    highs.clearCallbacks()
    tell(_verdict(highs))


def _load(highs: Any, problem: Mapping[str, Any]) -> bool:
    integers = problem["integers"]
    statuses = [
        highs.addVars(*problem["columns"]),
        highs.changeColsCost(*problem["costs"]),
        highs.changeObjectiveOffset(problem["offset"]),
        highs.changeColsIntegrality(integers.size, integers, np.ones(integers.size, np.uint8)),
        highs.addRows(*problem["rows"]),
    ]
    if "start" in problem:
        highs.setSolution(*problem["start"])
    return highspy.HighsStatus.kError not in statuses


def _verdict(highs: Any) -> News:
    status, info = highs.getModelStatus().name, highs.getInfo()
    news: News = {"status": status, "iterations": max(0, info.simplex_iteration_count)}
    if status == "kInfeasible":
        return news | {"objective": None, "values": None, "bound": math.inf}
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        news |= {"objective": info.objective_function_value, "values": np.array(highs.getSolution().col_value)}
    if info.mip_node_count >= 0:
        news["bound"] = info.mip_dual_bound
    elif status == "kOptimal":
        news["bound"] = info.objective_function_value
    return news


def _serve() -> None:
    """Take a problem from standard input, and send the news to standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    problem = pickle.load(sys.stdin.buffer)
    # Whatever HiGHS prints must stay out of the news.
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)

    def tell(news: News) -> None:
        pickle.dump(news, channel)
        channel.flush()

    def leave_with_the_parent() -> None:
        os.read(0, 1)
        os._exit(0)

    threading.Thread(target=leave_with_the_parent, daemon=True).start()
    search(problem, tell, lambda: False)


if __name__ == "__main__":
    _serve()
