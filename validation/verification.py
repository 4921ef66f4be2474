"""Sets the oracle, the MILP, the decoder and a heuristic against each other on one instance."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from upmsp.instances.checks import whole, within
from upmsp.instances.errors import InputError, NoScheduleError
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.result import Result
from upmsp.instances.ticks import Pair
from upmsp.validation.checker import check
from upmsp.validation.decoding import covers, decoder_disagreements, fixed_milp_disagreements, samples, shown
from upmsp.validation.fronts import fronts_in_ticks
from upmsp.validation.proofs import Claims, beyond_proof, false_claims
from upmsp.validation.references import reference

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


class _Attempt(NamedTuple):
    result: Result | None
    claims: Claims
    excuse: str = ""
    """Why there is no result."""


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
    reached = {pair for run in runs.values() for pair in run.claims.pairs}
    proof, stored = _attempt(solve, instance, "exact", time_limit=time_limit), Claims.of(reference(instance))
    stand_in = "the reference front and the MILP's proof stand in" if stored.pairs else "the MILP's proof stands in"
    true, decoder, notes = _oracle(instance, stand_in)
    if not proof.claims.whole:
        notes.append("the MILP did not prove the whole front, so only the points that it proved are compared")
    if not reached and true != []:
        notes.append(next(iter(runs.values())).excuse)
    truth = proof.claims.joined(stored) if true is None else Claims(true, true, whole=True)
    if stored.pairs and not truth.whole:
        matched = sum(any(covers(pair, other) for pair in reached) for other in stored.pairs)
        notes.append(f"{algorithm} reached {matched} of the {len(stored.pairs)} best known points")
    missing, strings = set(truth.proven) - reached, samples(instance)
    milp = [*_milp_disagreements(instance, proof, true), *_reference_disagreements(instance, stored, proof, truth)]
    checks = {
        MILP: _verdict(milp, made=true is not None or bool(stored.pairs and proof.result)),
        DECODER: _verdict(list(decoder_disagreements(instance, strings, decoder)), made=bool(strings)),
        FIXED_MILP: fixed_milp_disagreements(instance, strings),
        HEURISTIC: _verdict(list(_heuristic_disagreements(instance, runs, truth)), made=bool(reached)),
    }
    points, inexpressible = len(truth.proven), None if decoder is None else len(missing - set(decoder))
    return Verification(instance, checks, points, truth.whole, points - len(missing), inexpressible, tuple(notes))


def _attempt(solve: Solve, instance: Instance, algorithm: str, **options: Any) -> _Attempt:
    try:
        result = solve(instance, algorithm, **options)
    except NoScheduleError as error:
        return _Attempt(None, Claims([], [], error.proven), str(error))
    if result.stopped == "interrupted":
        raise KeyboardInterrupt
    return _Attempt(result, Claims.of(result))


def _oracle(instance: Instance, stand_in: str) -> tuple[list[Pair] | None, list[Pair] | None, list[str]]:
    try:
        true, decoder = fronts_in_ticks(instance)
    except InputError as error:
        return None, None, [f"{error}, so {stand_in} for it and misses are not split"]
    if decoder is None:
        return true, None, ["the decoder's best front takes too much memory to find, so misses are not split"]
    return true, decoder, [] if true else ["no schedule exists"]


def _verdict(disagreements: list[str], *, made: bool) -> list[str] | None:
    return disagreements if disagreements or made else None


def _milp_disagreements(instance: Instance, proof: _Attempt, true: Sequence[Pair] | None) -> Iterator[str]:
    if proof.result:
        yield from (f"the MILP's {str(violation).removeprefix('the ')}" for violation in check(instance, proof.result))
    if true is None:
        return
    for pair in sorted(set(proof.claims.proven) - set(true)):
        yield f"the MILP proves {shown(instance, pair)}, which is not on the oracle's front"
    for pair in sorted(set(true) - set(proof.claims.proven)) if proof.claims.whole else ():
        yield f"the MILP calls its front whole, but lacks the oracle's {shown(instance, pair)}"


def _reference_disagreements(instance: Instance, stored: Claims, proof: _Attempt, truth: Claims) -> Iterator[str]:
    yield from (f"the reference front: {fault}" for fault in false_claims(instance, stored, truth))
    yield from (f"the MILP, against the reference: {fault}" for fault in false_claims(instance, proof.claims, stored))


def _heuristic_disagreements(instance: Instance, runs: dict[str, _Attempt], truth: Claims) -> Iterator[str]:
    for name, run in runs.items():
        violations = check(instance, run.result) if run.result else []
        faults = [*violations, *beyond_proof(instance, run.claims, truth), *false_claims(instance, run.claims, truth)]
        yield from (f"{name}: {fault}" for fault in faults)
