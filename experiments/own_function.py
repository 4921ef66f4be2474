"""One run of a user's own function."""

import dataclasses
import functools
import traceback
from collections.abc import Callable, Iterator
from typing import Any

from upmsp.experiments.design import Entrant
from upmsp.instances.errors import InputError
from upmsp.instances.instance import Instance
from upmsp.instances.result import Point, Result, Snapshot
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.runtime.counting import counted_evaluations
from upmsp.runtime.run import Log


def run_function(function: Callable[..., Any], entrant: Entrant, instance: Instance, seed: int) -> Result:
    """The front of what the function returns or yields. Compilation and our own checks are outside its seconds."""
    from upmsp.runtime.clock import solving_clock  # Numba takes a while to import

    front: list[Schedule] = []
    checking = 0.0
    with solving_clock(lambda: None) as clock, counted_evaluations() as tally:
        log = Log(lambda: clock() - checking)
        found = function(instance, seed=seed, **entrant.options)
        # Each is taken as it comes, since a search may yield millions, or one list that it goes on changing.
        for entry in entries_of(found):
            paused = clock()
            schedule, log.evaluations = _schedule(instance, entry), tally.evaluations
            front = nondominated([*front, schedule])
            checking += clock() - paused
            if any(schedule is each for each in front):
                log.record([schedule.pair])
        seconds = max(0.0, round(log.seconds, 6))
    if not front:
        raise InputError("the function returned no schedule")
    history = tuple(
        Snapshot(max(0.0, round(at, 6)), count, tuple((instance.time(c), instance.lateness(t)) for c, t in pairs))
        for at, count, pairs in log.history
    )
    points, spent = tuple(map(Point, front)), tally.evaluations
    result = Result(instance, points, entrant.name, seed, spent, seconds, parameters=entrant.options, history=history)
    if isinstance(found, Result):
        spent, history = max(spent, found.evaluations), found.history or history
        return dataclasses.replace(result, stopped=found.stopped, evaluations=spent, history=history)
    return result


def unwrapped(function: Any) -> Any:
    """The user's own function inside any `functools.partial`."""
    return unwrapped(function.func) if isinstance(function, functools.partial) else function


def place_of(error: BaseException) -> str:
    """The deepest line that an error passed in the user's file, which is the first one outside this package."""
    lines = [
        (frame.f_code, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not str(frame.f_globals.get("__name__")).startswith("upmsp.")
    ]
    # A function that travels to a worker may lose the name of its file.
    own = [f" (line {line}, in {code.co_name})" for code, line in lines if code.co_filename == lines[0][0].co_filename]
    return own[-1] if own else ""


def entries_of(found: Any) -> Iterator[Any]:
    if isinstance(found, Result):
        yield from found.front
    elif isinstance(found, Schedule | Point):
        yield found
    elif found is not None:
        yield from found


def _schedule(instance: Instance, entry: Any) -> Schedule:
    entry = entry.schedule if isinstance(entry, Point) else entry
    if isinstance(entry, Schedule) and entry.instance is instance:
        return entry
    return Schedule(instance, getattr(entry, "machines", entry))
