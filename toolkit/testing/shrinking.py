"""Cuts a failing trial down until no job, machine, rule or number can go."""

import time
from collections.abc import Callable, Iterator, Set
from typing import Any

from upmsp.instances.errors import InputError
from upmsp.instances.instance import RULES, Instance
from upmsp.testing.drawing import rules_in
from upmsp.testing.trials import Failure, Trial

Judge = Callable[[Instance, Trial], Failure | None]

MAX_SECONDS = 20
"""A slow function gets the smallest trial found by then."""


def shrunk(trial: Trial, failure: Failure, judge: Judge) -> tuple[Trial, Failure]:
    """A smaller trial that fails in the same way, and uses no rule that the first did not."""
    allowed, stop, skipped = rules_in(trial.instance()), time.monotonic() + MAX_SECONDS, 0
    while time.monotonic() < stop:
        for number, candidate in enumerate(_simpler(trial)):
            if time.monotonic() > stop:
                break
            if number >= skipped and (found := _judged(candidate, allowed, judge)) and found.kind == failure.kind:
                # The steps before this one have just failed, so they wait for the next round.
                trial, failure, skipped = candidate, found, number
                break
        else:
            if not skipped:
                break
            skipped = 0
    return trial, failure


def report(trial: Trial, failure: Failure) -> str:
    return f"{failure.message}\n\nThe smallest instance found that shows it:\n\n{trial.code()}"


def _judged(trial: Trial, allowed: Set[str], judge: Judge) -> Failure | None:
    try:
        instance = trial.instance()
    except InputError:
        return None
    return judge(instance, trial) if rules_in(instance) <= allowed else None


def _simpler(trial: Trial) -> Iterator[Trial]:
    yield from map(trial.with_jobs, _parts(list(trial.jobs)))
    yield from map(trial.with_machines, _parts(list(range(1, len(trial.data["window"]) + 1))))
    for rule in (rule for rule in RULES if rule in trial.data):
        yield trial._replace(data={key: values for key, values in trial.data.items() if key != rule})
    for key, values in trial.data.items():
        yield from (trial._replace(data=trial.data | {key: smaller}) for smaller in _smaller(values))
    # An exact fit lasts only if the window shrinks with what is in it.
    for key in ("processing", "setup"):
        for i, window in enumerate(trial.data["window"]):
            for row in _smaller(trial.data[key][i], by_one=True) if window else ():
                changed = {key: _with(trial.data[key], i, row), "window": _with(trial.data["window"], i, window - 1)}
                yield trial._replace(data=trial.data | changed)


def _parts(members: list[int]) -> Iterator[list[int]]:
    """The list without a half, a quarter, and so on down to one member."""
    size = len(members) // 2
    while size:
        yield from (members[:start] + members[start + size :] for start in range(0, len(members), size))
        size //= 2


def _smaller(values: Any, *, by_one: bool = False) -> Iterator[Any]:
    """The nested lists with one number nearer to 0."""
    if isinstance(values, list):
        for k, value in enumerate(values):
            yield from (_with(values, k, smaller) for smaller in _smaller(value, by_one=by_one))
    elif values:
        less = int(values) if values % 1 else values - (1 if values > 0 else -1)
        steps = [less] if by_one else [0, 1, int(values / 2), less]
        yield from (step for step in dict.fromkeys(steps) if abs(step) < abs(values))


def _with(values: list[Any], k: int, value: Any) -> list[Any]:
    return [*values[:k], value, *values[k + 1 :]]
