"""Holds a user's solver against the checker and the true fronts."""

import functools
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from upmsp.experiments.own_function import entries_of
from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, NoScheduleError, brief, unknown
from upmsp.instances.instance import Instance
from upmsp.instances.plants import Rules, chosen_rules
from upmsp.instances.result import Point, Result
from upmsp.instances.ticks import Pair
from upmsp.testing.drawing import RULES
from upmsp.testing.known import traps, with_trade_offs
from upmsp.testing.shrinking import report, shrunk
from upmsp.testing.trials import Failure, Trial, listed, raised
from upmsp.validation.checker import point_faults
from upmsp.validation.decoding import shown
from upmsp.validation.fronts import MAX_ORACLE_JOBS, fronts_in_ticks
from upmsp.validation.proofs import Claims, beyond_proof, false_claims
from upmsp.validation.references import reference

FRONTS = ("true", "decoder")


def assert_solver(
    solver: Callable[..., Any],
    *,
    share: float = 0,
    front: str = "true",
    rules: Rules = (),
    instances: Iterable[Instance] | None = None,
    seed: int = 1,
) -> None:
    """Fail unless `solver(instance, seed=seed)` gives only valid schedules, and nothing that a proof refutes.

    Args:
        solver: returns or yields schedules, as a function in a study does.
        share: the least share of the points of all fronts together that it must find, from 0 to 1.
        front: "true", or "decoder" to ask only for what the paper's decoder can express.
        rules: what the instances may use beyond the paper's rules.
        instances: your own, in place of those. Past 12 jobs only `upmsp.reference` knows any points.
    """
    __tracebackhide__ = True
    share, allowed, seed = within("share", share, 0, 1), chosen_rules(rules, RULES), whole("seed", seed, 0)
    if front not in FRONTS:
        raise unknown("front", front, FRONTS)
    if instances is None:
        instances = [*with_trade_offs(21, 7, allowed, seed), *traps(allowed)]
    attempt = functools.partial(_attempt, functools.partial(solver, seed=seed), front)
    points, found, misses = 0, 0, []
    for instance in sorted(listed(solver, instances), key=lambda one: (one.job_count, one.machine_count)):
        failure, wanted, missed = attempt(instance)
        if failure and failure.kind != "miss":
            raise AssertionError(report(*shrunk(Trial.of(instance), failure, lambda one, _: attempt(one)[0])))
        points, found = points + wanted, found + wanted - missed
        misses += [(instance, failure)] if failure else []
    if share and not points:
        raise InputError("no point of these instances' fronts is known, so no share can be asked for")
    if points and found / points < share:
        smallest = report(*shrunk(Trial.of(misses[0][0]), misses[0][1], lambda one, _: attempt(one)[0]))
        raise AssertionError(
            f"It finds {found} of {points} points ({found / points:.1%}), under {share:.1%}. {smallest}"
        )


def _attempt(solver: Callable[..., Any], front: str, instance: Instance) -> tuple[Failure | None, int, int]:
    """A failure or a miss, how many points are wanted, and how many of them are missed."""
    truth, decoder = _truth(instance)
    try:
        claims, failure = _run(solver, instance)
    except NoScheduleError as error:
        claims, failure = Claims([], [], error.proven), None
    except Exception as error:
        return raised(error), 0, 0
    if failure := failure or next(_faults(instance, claims, truth, decoder), None):
        return failure, 0, 0
    wanted = decoder if front == "decoder" and decoder is not None else truth.proven
    if missed := [pair for pair in wanted if pair not in claims.pairs]:
        failure = Failure("miss", f"It misses (makespan, tardiness) = {shown(instance, missed[0])}.")
    return failure, len(wanted), len(missed)


def _truth(instance: Instance) -> tuple[Claims, list[Pair] | None]:
    if instance.job_count > MAX_ORACLE_JOBS:
        return Claims.of(reference(instance)), None
    true, decoder = fronts_in_ticks(instance)
    return Claims(true, true, whole=True), decoder


def _run(solver: Callable[..., Any], instance: Instance) -> tuple[Claims, Failure | None]:
    found = solver(instance)
    claims = Claims([], [], isinstance(found, Result) and found.complete)
    for entry in entries_of(found):
        stated = {key: getattr(entry, key) for key in ("makespan", "tardiness") if hasattr(entry, key)}
        machines = getattr(getattr(entry, "schedule", entry), "machines", entry)
        try:
            pair, faults = point_faults(instance, machines, stated)
        except InputError as error:
            return claims, Failure("form", f"It gives {brief(entry)} for {error}.")
        if pair is None or faults:
            return claims, Failure(
                faults[0][0], 'Its schedule {} breaks the rule "{}": {}.'.format(machines, *faults[0])
            )
        claims.pairs.append(pair)
        claims.proven.extend([pair] if isinstance(entry, Point) and entry.proven else [])
    return claims, None


def _faults(instance: Instance, claims: Claims, truth: Claims, decoder: list[Pair] | None) -> Iterator[Failure]:
    for fault in [*beyond_proof(instance, claims, truth), *false_claims(instance, claims, truth)]:
        yield Failure("proof", f"It contradicts a proof: {fault}.")
    # Where the decoder can express no schedule, a heuristic may well find none.
    if not claims.pairs and (known := truth.pairs if decoder is None else decoder):
        yield Failure("nothing", f"It gives no schedule, though there is one with {shown(instance, known[0])}.")
