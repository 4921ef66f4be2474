"""auto: a proof where one is cheap, and otherwise nica-plus.

The result tells which it was: `complete` after a proof, `bounds` after one that was given up, and neither if none
was tried.
"""

import dataclasses
import math

from upmsp.algorithms import exact, nica_plus
from upmsp.algorithms.exact import Parameters
from upmsp.instances.instance import Instance
from upmsp.runtime.run import Outcome, Run

__all__ = ["Parameters", "search"]

ALWAYS_PROVEN = 12
"""Up to this many jobs, the proof is never given up."""

# Counted steps, not seconds, so that the same command gives the same front. They take about half a minute.
_WORK = 20e9
_PROOF_SHARE = 0.5


def search(instance: Instance, run: Run, parameters: Parameters) -> Outcome:
    if instance.job_count <= ALWAYS_PROVEN:
        return exact.search(instance, run, parameters)
    if not _is_worth_trying(instance, parameters):
        return nica_plus.search(instance, run, nica_plus.Parameters())
    attempt = run.stage(seconds=_PROOF_SHARE * run.seconds_left)
    known = exact.upper_bounds(instance, attempt, min(exact.first_effort(instance), run.evaluations_left))
    proof = exact.prove(instance, attempt, parameters, known, _WORK if run.time_limit is None else math.inf)
    if proof.complete or run.stop_reason():
        return dataclasses.replace(proof, stopped="finished" if proof.complete else run.stop_reason() or proof.stopped)
    rest = run.stage(evaluations=run.evaluation_limit and run.evaluations_left, start=proof.schedules)
    improved = nica_plus.search(instance, rest, nica_plus.Parameters())
    return dataclasses.replace(proof, schedules=[*proof.schedules, *improved.schedules], stopped=improved.stopped)


def _is_worth_trying(instance: Instance, parameters: Parameters) -> bool:
    """A proof grows with the jobs, and with how many of them share a machine."""
    jobs, machines = instance.job_count, instance.machine_count
    return parameters.model == "pattern" and (jobs <= 40 or jobs <= min(64, 6 * machines))
