"""The ε-constraint sweep: the least tardiness under each cap that lies just below a known makespan."""

import itertools
from collections.abc import Collection, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait

from upmsp.instances.schedule import Schedule
from upmsp.models.budget import Budget, Stopped
from upmsp.models.findings import IMPOSSIBLE, Findings
from upmsp.models.formulation import Attempt, Formulation, search_cap
from upmsp.runtime.run import Outcome

__all__ = ["IMPOSSIBLE", "Findings", "Formulation", "run_sweep", "search_cap"]

# Without a time limit, three caps are searched at once on any number of cores, which then cannot sway the result.
_LANES = 3
# On some systems, a wait without a timeout is deaf to Ctrl-C.
_POLL_SECONDS = 0.1


def run_sweep(
    model: Formulation, budget: Budget, known: Sequence[Schedule] = (), findings: Findings | None = None
) -> Outcome:
    """The front of `model`, as far as the budget allows. Known schedules speed it up, and are not needed.

    The sweep carries on from any `findings`, which must hold for the model, and adds to them.
    """
    findings, stopped = findings or Findings.of(model.instance, budget), "finished"
    try:
        findings.add(*model.admitted(known, budget))
        findings.horizon = model.first_cap(findings.front)
        (_sweep_in_lanes if model.concurrent else _sweep_downwards)(model, budget, findings)
    except Stopped as stop:
        stopped = str(stop)
    return findings.outcome(model.instance, stopped)


def _sweep_downwards(model: Formulation, budget: Budget, findings: Findings) -> None:
    own_budget, findings.budget = findings.budget, budget
    try:
        while unsettled := [cap for cap in findings.caps if not findings.settled(cap)]:
            budget.check()
            model.settle(unsettled[0], findings)
    finally:
        findings.budget = own_budget


def _sweep_in_lanes(model: Formulation, budget: Budget, findings: Findings) -> None:
    """Without a time limit, turns are handed in in the order that they began, whichever ends first."""
    timed = budget.time_limit is not None
    lanes, turns, stopped = max(2, budget.workers) if timed else _LANES, dict[Future[None], Attempt](), None

    def start(attempt: Attempt) -> None:
        attempt.brief(findings, budget)
        turns[pool.submit(attempt.take_turn)] = attempt

    with ThreadPoolExecutor(min(lanes, budget.workers), "sweep") as pool:
        while True:
            stopped = stopped or budget.stop_reason()
            if not stopped:
                for cap in next_caps(findings, [attempt.cap for attempt in turns.values()])[: lanes - len(turns)]:
                    start(Attempt(model, cap, budget))
            if not turns:
                break
            for turn in wait(turns if timed else list(turns)[:1], _POLL_SECONDS, FIRST_COMPLETED).done:
                turn.result()
                attempt = turns.pop(turn)
                attempt.hand_in(findings, budget)
                stopped = stopped or attempt.stopped
                if not (stopped or attempt.over) and _is_wanted(findings, attempt.cap):
                    start(attempt)
    if stopped:
        raise Stopped(stopped)


def next_caps(findings: Findings, busy: Collection[int]) -> list[int]:
    """The caps to search, the most useful first.

    The two ends of the front come first. A cap just below a settled one is sure to be needed. Any other is wasted if
    the point above it turns out to be dominated, so those are few: one in the middle of each stretch.
    """
    caps = findings.caps
    runs = itertools.groupby(caps, lambda cap: findings.settled(cap) or cap in busy)
    stretches = sorted((list(run) for taken, run in runs if not taken), key=len, reverse=True)
    sure = [cap for above, cap in itertools.pairwise(caps) if findings.settled(above)]
    chosen = [caps[0], caps[-1], *sure, *(stretch[len(stretch) // 2] for stretch in stretches)]
    if findings.front and not any(cap < caps[-1] for cap in busy):
        # A tight cap is far quicker to refute than a loose one, and it raises the bound on the makespan.
        chosen.append((findings.least_makespan + caps[-1]) // 2)
    return [cap for cap in dict.fromkeys(chosen) if cap not in busy and not findings.settled(cap)]


def _is_wanted(findings: Findings, cap: int) -> bool:
    return not findings.settled(cap) and (cap in findings.caps or findings.incumbent(cap) is None)
