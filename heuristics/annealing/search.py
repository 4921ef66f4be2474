"""Improves a front by rounds of anneals: long, hot ones that explore, then short reheats of the best so far."""

import itertools
import math
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor, ThreadPoolExecutor, wait

from upmsp.heuristics.annealing.candidates import Detours
from upmsp.heuristics.annealing.greedy import Guess, first_guess
from upmsp.heuristics.annealing.planner import Planner, Recipe
from upmsp.heuristics.annealing.rows import row_of, schedule_of
from upmsp.heuristics.annealing.splitting import resplit
from upmsp.heuristics.annealing.task import Task
from upmsp.heuristics.archive import pairs_of
from upmsp.instances.instance import Instance
from upmsp.instances.schedule import Schedule, nondominated
from upmsp.runtime.run import Run

# Without a time limit a round has this many anneals on any machine, so that the front does not depend on the cores.
_LANES = 4
_CYCLES_BETWEEN_REHEATS = 3
_SECONDS_BETWEEN_REPORTS = 0.05


def improve(instance: Instance, run: Run, recipe: Recipe, detours: Detours | None = None) -> list[Schedule]:
    """The front that annealing reaches from `run.start`, which may be empty, by the time the budget is spent."""
    known = list(run.start)
    guess = Guess(row_of(known[0]), 0) if known else first_guess(instance.ticks)
    if not known and not guess.broken:
        known = [schedule_of(instance, guess.row)]
        run.log.found += known
    run.report("nica-plus", [schedule.pair for schedule in known])
    if run.stop_reason():
        return nondominated(known)
    planner = Planner(instance, known, guess, run, recipe, detours)
    _anneal_in_rounds(run, recipe, planner)
    front = [schedule_of(instance, row) for row in planner.front]
    return [resplit(schedule, planner.terrain.slots) for schedule in front] if recipe.resplit else front


def _anneal_in_rounds(run: Run, recipe: Recipe, planner: Planner) -> None:
    lanes = _LANES if run.time_limit is None else run.workers
    # Compiles in this thread, where Ctrl-C can break in.
    planner.task(1, explore=True).advance(0.0)
    with ThreadPoolExecutor(min(lanes, run.workers)) as pool:
        for explore, moves, seconds in _rounds(run, recipe, lanes, planner.longest_cycle):
            if run.stop_reason():
                break
            left = run.evaluations_left
            lengths = [min(moves, left - lane * moves) for lane in range(lanes) if left > lane * moves]
            tasks = [planner.task(length, explore=explore) for length in lengths]
            _run_round(pool, tasks, run, min(seconds, run.seconds_left))
            planner.absorb(tasks)
            run.report("nica-plus", pairs_of(planner.front))


def _rounds(run: Run, recipe: Recipe, lanes: int, longest_cycle: float) -> Iterator[tuple[bool, int, float]]:
    """Whether each round explores, and the most moves and seconds of each of its anneals."""
    exploring = 0.5 if recipe.reheats else 1.0
    for cycle in itertools.count():
        moves, seconds = min(longest_cycle, run.evaluations_left / lanes), run.seconds_left
        yield True, math.ceil(exploring * moves), exploring * seconds
        # Over many short cycles the front seldom changes, and fresh starts find more than the same reheats would.
        if cycle % _CYCLES_BETWEEN_REHEATS == 0 or moves < longest_cycle:
            for _ in range(recipe.reheats):
                share = (1 - exploring) / recipe.reheats
                yield False, math.ceil(share * moves), share * seconds


def _run_round(pool: Executor, tasks: Sequence[Task], run: Run, seconds: float) -> None:
    running, counted = [pool.submit(task.finish, run, seconds) for task in tasks], 0
    try:
        while True:
            unfinished = wait(running, _SECONDS_BETWEEN_REPORTS).not_done
            done = sum(task.done for task in tasks)
            run.count(done - counted)
            counted = done
            if not unfinished:
                break
            run.report("nica-plus", [pair for task in tasks for pair in task.pairs])
    except BaseException:
        # Otherwise the threads would anneal on, and the pool would wait for them.
        run.log.interrupt.set()
        raise
    for future in running:
        future.result()
