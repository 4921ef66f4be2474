"""The groups of kernels that are compiled together, and `ready`, by which an algorithm says which it needs.

Each engine is a rehearsal: it calls its kernels on a tiny instance. It imports them only then, for a quick start.
"""

import contextlib
import importlib
import importlib.util
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from upmsp.instances.certificate import Certificate
from upmsp.instances.instance import Instance
from upmsp.runtime.ahead import Engine, Rehearsal, perform_all
from upmsp.runtime.clock import preparing
from upmsp.runtime.run import Run

_EVALUATIONS = 1000
"""Enough for a heuristic to get past its start."""
_CAP = 500
"""A makespan that the tiny instance meets."""


def ready(run: Run, instance: Instance, *engines: Engine) -> None:
    """Compile those of the engines that are not yet cached, side by side and off the clock. Name the slowest first."""
    needed = [rehearsal for engine in engines if (rehearsal := Rehearsal(engine, instance.plain)).is_needed]
    if needed:
        with preparing():
            # The compiler does not look at the flag.
            if run.log.interrupt.is_set():
                raise KeyboardInterrupt
            _compile(needed, run.workers, progress=run.log.listener is not None)


def prepare(workers: int, *, progress: bool) -> None:
    """Compile every engine, for plain instances and for plants."""
    engines = [engine for engine in ENGINES if engine is not nsga2 or importlib.util.find_spec("pymoo")]
    _compile([Rehearsal(engine, plain) for engine in engines for plain in (False, True)], workers, progress=progress)


def nica(instance: Instance) -> None:
    _search("upmsp.nica.algorithm", instance)


def momsa(instance: Instance) -> None:
    _search("upmsp.heuristics.rivals.momsa", instance)


def mohs(instance: Instance) -> None:
    _search("upmsp.heuristics.rivals.mohs", instance)


def nsga2(instance: Instance) -> None:
    _search("upmsp.heuristics.rivals.nsga2", instance)


def annealer(instance: Instance) -> None:
    from upmsp.heuristics.annealing.planner import Recipe
    from upmsp.heuristics.annealing.search import improve

    improve(instance, Run(evaluation_limit=_EVALUATIONS), Recipe())


def patterns(instance: Instance) -> None:
    from upmsp.models.pattern.rehearsal import rehearse

    rehearse(instance)


def prices(instance: Instance) -> None:
    from upmsp.models.budget import Budget
    from upmsp.models.prices.agreement import agreements, random_temper
    from upmsp.models.prices.ascent import Ascent
    from upmsp.models.prices.graph import Network
    from upmsp.models.prices.guide import guide_from

    guide = guide_from(Ascent(Network(instance.ticks, 1), _CAP, tardy=False), None, _CAP, Budget())
    rng = np.random.default_rng(0)
    next(agreements(instance, guide, _CAP, random_temper(rng), rng, Budget()), None)


def rates(instance: Instance) -> None:
    from upmsp.models.budget import Budget
    from upmsp.models.rates.floors import rate_floors

    list(rate_floors(instance, Budget()))


def replanning(instance: Instance) -> None:
    from upmsp.replanning.repair import repaired
    from upmsp.replanning.staying import settled

    if rows := repaired(instance, (), lambda: False):
        settled(rows.schedule(instance), np.zeros(instance.job_count + 1, np.int64), rows, _EVALUATIONS, lambda: False)


def decoder(instance: Instance) -> None:
    from upmsp.heuristics.encoding import objectives
    from upmsp.heuristics.scoring import score_population

    order, machines = range(1, instance.job_count + 1), [1] * instance.job_count
    score_population(instance, [order], [machines])
    objectives(instance, order, machines)


def checker(instance: Instance) -> None:
    from upmsp.validation.certificates.prices import shown_by_prices

    shown_by_prices(instance, Certificate(cap=_CAP, weight=1, prices=(50,) * instance.job_count), [_CAP])


def oracle(instance: Instance) -> None:
    from upmsp.validation.fronts import fronts_in_ticks

    fronts_in_ticks(instance)


ENGINES = (nica, annealer, patterns, prices, replanning, momsa, mohs, nsga2, oracle, rates, checker, decoder)
"""The slowest first."""


def _search(name: str, instance: Instance) -> None:
    module = importlib.import_module(name)
    module.search(instance, Run(evaluation_limit=_EVALUATIONS), module.Parameters())


def _compile(rehearsals: Sequence[Rehearsal], workers: int, *, progress: bool) -> None:
    with _shown(len(rehearsals)) if progress else contextlib.nullcontext(lambda _: None) as on_done:
        perform_all(rehearsals, workers, on_done)


@contextlib.contextmanager
def _shown(total: int) -> Iterator[Callable[[Rehearsal], None]]:
    """A live bar on a terminal, and a line for each engine in a log file."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True, highlight=False)
    columns = progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeElapsedColumn()
    bar = progress.Progress("compiling", *columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("", total=total)

    def on_done(rehearsal: Rehearsal) -> None:
        bar.advance(task)
        if not console.is_terminal:
            console.print(f"compiled {bar.tasks[0].completed} of {total}: {rehearsal.title}")

    with bar:
        yield on_done
