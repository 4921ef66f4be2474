"""Sets the oracle, the MILP, the decoder and a heuristic against each other on one instance."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, NoScheduleError
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Result
from upmsp.instances.ticks import Pair
from upmsp.validation.checker import check
from upmsp.validation.decoding import covers, decoder_disagreements, fixed_milp_disagreements, samples, shown
from upmsp.validation.fronts import fronts_in_ticks

Solve = Callable[..., Result]

MILP, DECODER, FIXED_MILP, HEURISTIC = CHECKS = ("MILP = oracle", "decoder = checker", "fixed MILP", "heuristic valid")
DEFAULT_SEEDS = 20
DEFAULT_TIME_LIMIT = 60.0


@dataclass(frozen=True)
class Verification:
    """What `verify` found on one instance."""

    instance: Instance
    checks: dict[str, list[str] | None]
    """The disagreements that each check found, or None where it could not be made."""
    points: int
    """How many points of the true front are known: all of them if `whole`."""
    whole: bool
    found: int
    """How many of those the heuristic found, over all its seeds."""
    inexpressible: int | None
    """How many it missed that the paper's decoder cannot express. None without the oracle."""
    notes: tuple[str, ...] = ()

    @property
    def missed(self) -> int | None:
        """How many it missed that the paper's decoder can express. None without the oracle."""
        return None if self.inexpressible is None else self.points - self.found - self.inexpressible

    @property
    def agrees(self) -> bool:
        return not any(self.checks.values())


@dataclass(frozen=True)
class _Attempt:
    """What a solver returned, and whether it calls that the whole front."""

    result: Result | None
    complete: bool
    excuse: str = ""
    """Why there is no result."""

    @property
    def proven(self) -> list[Pair]:
        return [point.schedule.pair for point in self.result.front if point.proven] if self.result else []


def verify(
    instance: Instance,
    solve: Solve,
    *,
    algorithm: str = "nica",
    seeds: int = DEFAULT_SEEDS,
    evaluations: int | None = None,
    time_limit: float = DEFAULT_TIME_LIMIT,
) -> Verification:
    """Check the solvers against each other, and measure how much of the true front a heuristic finds.

    Args:
        solve: `upmsp.solve`, or a function like it that also knows an algorithm of your own.
        seeds: the heuristic runs with each seed from 1 to this, for `evaluations` or its default.
        time_limit: seconds for the MILP's proof. What it has proven by then is compared.
    """
    require_instance(instance, "verify")
    time_limit = within("time_limit", time_limit, 0, above=True)
    runs = {
        f"{algorithm} with seed {seed}": _attempt(solve, instance, algorithm, seed=seed, evaluations=evaluations)
        for seed in range(1, whole("seeds", seeds, 1) + 1)
    }
    results = {name: run.result for name, run in runs.items() if run.result}
    proof = _attempt(solve, instance, "exact", time_limit=time_limit)
    true, decoder, notes = _oracle(instance)
    if not proof.complete:
        notes.append("the MILP did not prove the whole front, so only the points that it proved are compared")
    if not results and true != []:
        notes.append(next(iter(runs.values())).excuse)
    known, is_whole = (proof.proven, proof.complete) if true is None else (true, True)
    missing = set(known) - {point.schedule.pair for result in results.values() for point in result.front}
    strings = samples(instance)
    checks = {
        MILP: _verdict(list(_milp_disagreements(instance, proof, true)), made=true is not None),
        DECODER: _verdict(list(decoder_disagreements(instance, strings, decoder)), made=bool(strings)),
        FIXED_MILP: fixed_milp_disagreements(instance, strings),
        HEURISTIC: _verdict(list(_heuristic_disagreements(instance, runs, known, is_whole)), made=bool(results)),
    }
    inexpressible = None if decoder is None else len(missing - set(decoder))
    return Verification(instance, checks, len(known), is_whole, len(known) - len(missing), inexpressible, tuple(notes))


def _attempt(solve: Solve, instance: Instance, algorithm: str, **options: Any) -> _Attempt:
    try:
        result = solve(instance, algorithm, **options)
    except NoScheduleError as error:
        return _Attempt(None, error.proven, str(error))
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    return _Attempt(result, result.complete)


def _oracle(instance: Instance) -> tuple[list[Pair] | None, list[Pair] | None, list[str]]:
    try:
        true, decoder = fronts_in_ticks(instance)
    except InputError as error:
        return None, None, [f"{error}, so the MILP's proof stands in for it and misses are not split"]
    if decoder is None:
        return true, None, ["the decoder's best front takes too much memory to find, so misses are not split"]
    return true, decoder, [] if true else ["no schedule exists"]


def _verdict(disagreements: list[str], *, made: bool) -> list[str] | None:
    return disagreements if disagreements or made else None


def _milp_disagreements(instance: Instance, proof: _Attempt, true: Sequence[Pair] | None) -> Iterator[str]:
    if proof.result:
        yield from (f"the MILP's {violation}" for violation in check(instance, proof.result))
    if true is None:
        return
    for pair in sorted(set(proof.proven) - set(true)):
        yield f"the MILP proves {shown(instance, pair)}, which is not on the oracle's front"
    for pair in sorted(set(true) - set(proof.proven)) if proof.complete else ():
        yield f"the MILP calls its front whole, but lacks the oracle's {shown(instance, pair)}"


def _heuristic_disagreements(
    instance: Instance, runs: dict[str, _Attempt], known: Sequence[Pair], is_whole: bool
) -> Iterator[str]:
    for name, run in runs.items():
        faults = [*_front_faults(instance, run.result, known, is_whole), *_false_claims(instance, run, known)]
        yield from (f"{name}: {fault}" for fault in faults)


def _front_faults(instance: Instance, result: Result | None, known: Sequence[Pair], is_whole: bool) -> Iterator[str]:
    if result is None:
        return
    yield from map(str, check(instance, result))
    for pair in (point.schedule.pair for point in result.front):
        beaten = [other for other in known if other != pair and covers(pair, other)]
        if beaten:
            yield f"{shown(instance, pair)} beats the proven {shown(instance, beaten[0])}"
        elif is_whole and not any(covers(other, pair) for other in known):
            yield f"{shown(instance, pair)} lies beyond a front that is proven whole"


def _false_claims(instance: Instance, run: _Attempt, known: Sequence[Pair]) -> Iterator[str]:
    for pair in run.proven:
        if better := [other for other in known if other != pair and covers(other, pair)]:
            yield f"it calls {shown(instance, pair)} proven, but {shown(instance, better[0])} beats it"
    reached = {point.schedule.pair for point in run.result.front} if run.result else set()
    if run.complete and (lacking := [pair for pair in known if pair not in reached]):
        yield f"it calls its front whole, but lacks {shown(instance, lacking[0])}"
