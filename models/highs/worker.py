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
"""Some of `pid`, `objective`, `values`, `bound`, and at the end `status` and `iterations`."""

SUB_MIPS = tuple(f"mip_heuristic_run_{name}" for name in ("rins", "rens", "root_reduced_cost"))
"""The heuristics that solve a part of the problem as a MILP of its own."""

_COMPLETION_NODES = 500
"""What HiGHS itself spends on completing a start."""


def new_highs(options: Mapping[str, Any]) -> Any:
    """A HiGHS that works on the calling thread alone, so that `workers` alone decides how many cores are used."""
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options, "threads": 1}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses the option {name}={value!r}")
    return highs


def run(highs: Any) -> None:
    """A thread's first solve fixes HiGHS's thread count for it. The user's own solves may want another than ours."""
    highs.resetGlobalScheduler(True)
    try:
        highs.run()
    finally:
        highs.resetGlobalScheduler(True)


def search(problem: Mapping[str, Any], tell: Callable[[News], None], must_halt: Callable[[], bool]) -> None:
    """Solve a problem as `translation` lays it out, telling of each better solution, and of each better bound.

    Only bounds that hold for the whole problem are told. HiGHS's callbacks do not say whether they come from a sub-MIP,
    so they count only where none can run. Nor does the verdict of a halted run count, since it may have dropped nodes.
    """
    highs, bound, halted = _loaded(problem, problem["options"]), -math.inf, False
    if highs is None:
        tell({"status": "refused"})
        return
    global_bounds = all(problem["options"].get(name) is False for name in SUB_MIPS)

    def on_pause(event: Any) -> None:
        nonlocal bound, halted
        if global_bounds and not halted and event.data_out.mip_dual_bound > bound:
            tell({"bound": (bound := event.data_out.mip_dual_bound)})
        if halted := halted or must_halt():
            event.interrupt()

    def on_solution(event: Any) -> None:
        tell({"objective": event.data_out.objective_function_value, "values": np.array(event.data_out.mip_solution)})

    if "start" in problem and (start := _completed(problem, must_halt)) is not None:
        highs.setSolution(start.size, np.arange(start.size, dtype=np.int32), start)
    highs.cbMipInterrupt.subscribe(on_pause)
    highs.cbMipImprovingSolution.subscribe(on_solution)
    run(highs)
    highs.clearCallbacks()
    tell(_incumbent(highs) | ({"status": "kInterrupt"} if halted else _verdict(highs)))


def _completed(problem: Mapping[str, Any], must_halt: Callable[[], bool]) -> Any:
    """The start with a value for every variable, or None. Left to HiGHS, this would be a sub-MIP of the search."""
    (count, lower, upper), (known, values) = problem["columns"], problem["start"]
    if (values < lower[known]).any() or (values > upper[known]).any():
        return None
    if known.size < count:
        highs = _loaded(problem, problem["options"] | {"presolve": "on", "mip_max_nodes": _COMPLETION_NODES})
        highs.changeColsBounds(known.size, known, values, values)
        highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(must_halt()))
        run(highs)
        highs.clearCallbacks()
        values = _incumbent(highs).get("values")
    if values is not None:
        values[problem["integers"]] = values[problem["integers"]].round()
        values = values.clip(lower, upper)
    return values


def _loaded(problem: Mapping[str, Any], options: Mapping[str, Any]) -> Any:
    """None if HiGHS refuses the problem."""
    highs, integers = new_highs(options), problem["integers"]
    statuses = [
        highs.addVars(*problem["columns"]),
        highs.changeColsCost(*problem["costs"]),
        highs.changeObjectiveOffset(problem["offset"]),
        highs.changeColsIntegrality(integers.size, integers, np.ones(integers.size, np.uint8)),
        highs.addRows(*problem["rows"]),
    ]
    return None if highspy.HighsStatus.kError in statuses else highs


def _incumbent(highs: Any) -> News:
    info = highs.getInfo()
    news: News = {"iterations": max(0, info.simplex_iteration_count)}
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        news |= {"objective": info.objective_function_value, "values": np.array(highs.getSolution().col_value)}
    return news


def _verdict(highs: Any) -> News:
    status, info = highs.getModelStatus().name, highs.getInfo()
    if status == "kInfeasible":
        return {"status": status, "objective": None, "values": None, "bound": math.inf}
    if status == "kOptimal":
        is_linear = info.mip_node_count < 0
        return {"status": status, "bound": info.objective_function_value if is_linear else info.mip_dual_bound}
    return {"status": status}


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
    tell({"pid": os.getpid()})
    search(problem, tell, lambda: False)


if __name__ == "__main__":
    _serve()
