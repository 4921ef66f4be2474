"""Instances by the recipe of Wang and Pan (2019), section IV-A."""

import itertools
from typing import Any

import numpy as np
from numpy.typing import NDArray

from upmsp.instances.checks import whole
from upmsp.instances.draws import Draws
from upmsp.instances.errors import unknown
from upmsp.instances.instance import Instance, require_instance
from upmsp.instances.limits import MAX_DURATION, check_size
from upmsp.instances.plants import Rules, with_rules

DUE_DATES = ("paper", "spread")

_SETUP_RANGES = (9, 99, 124)
_SUITES = {
    "small": list(itertools.product((10, 12), (2, 3), _SETUP_RANGES)),
    "medium": list(itertools.product((20, 30), (2, 3, 4), _SETUP_RANGES)),
    "large": list(itertools.product((50, 100, 150, 200), (10, 15, 20), _SETUP_RANGES)),
}
_SUITES["paper"] = [size for sizes in _SUITES.values() for size in sizes]
SUITES = tuple(_SUITES)


def generate(
    jobs: int, machines: int, *, max_setup: int = 99, due_dates: str = "paper", seed: int = 1, rules: Rules = ()
) -> Instance:
    """A random instance: processing and maintenance times from 1 to 99, setups from 1 to `max_setup`.

    Windows follow equation 14. Due dates follow equation 15, or with `due_dates="spread"` fall evenly over the
    expected length of a good schedule. `rules` names those of real plants to draw as well, such as
    `["release", "weight"]` or `"all"`. They leave the other times as they are, and a schedule always exists.
    """
    jobs, machines = whole("jobs", jobs, 1), whole("machines", machines, 1)
    check_size(jobs, machines)
    max_setup, seed = _checked(max_setup, due_dates, seed)
    draws = Draws(seed, jobs, machines, max_setup)
    processing = draws.from_one_to(99, machines, jobs)
    setup = np.empty((machines, jobs + 1, jobs + 1), np.int32)
    for matrix in setup:
        matrix[:] = draws.from_one_to(max_setup, jobs + 1, jobs + 1)
        np.fill_diagonal(matrix, 0)
    name = f"{jobs}x{machines}_s{max_setup}" + ("_spread" if due_dates == "spread" else "") + f"_seed{seed}"
    return with_rules(
        Instance(processing, setup, name=name, **_calendar(draws, processing, setup, due_dates)), rules, seed
    )


def extend(
    instance: Instance, *, max_setup: int | None = None, due_dates: str = "paper", seed: int = 1, rules: Rules = ()
) -> Instance:
    """`instance` with new maintenance, setups to and from it, and due dates, as the paper extends its benchmarks.

    `max_setup` defaults to the instance's largest setup.
    """
    require_instance(instance, "extend")
    if max_setup is None:
        max_setup = max(1, int(instance.setup.max(where=np.isfinite(instance.setup), initial=0)))
    max_setup, seed = _checked(max_setup, due_dates, seed)
    jobs, machines = instance.job_count, instance.machine_count
    draws = Draws(seed, jobs, machines, max_setup, 1)
    setup = instance.setup.copy()
    setup[:, 0, 1:] = draws.from_one_to(max_setup, machines, jobs)
    setup[:, 1:, 0] = draws.from_one_to(max_setup, machines, jobs)
    return with_rules(
        instance.replace(setup=setup, **_calendar(draws, instance.processing, setup, due_dates)), rules, seed
    )


def suite(name: str = "paper", *, due_dates: str = "paper", seed: int = 1, rules: Rules = ()) -> list[Instance]:
    """The paper's 66 sizes ("paper"), or its 12 "small", 18 "medium" or 36 "large" ones."""
    if name not in SUITES:
        raise unknown("suite", name, SUITES)
    return [generate(n, m, max_setup=most, due_dates=due_dates, seed=seed, rules=rules) for n, m, most in _SUITES[name]]


def _checked(max_setup: int, due_dates: str, seed: int) -> tuple[int, int]:
    if due_dates not in DUE_DATES:
        raise unknown("kind of due dates", due_dates, DUE_DATES)
    # A window is up to twice a job with both its setups, and must itself stay within the limit.
    return whole("max_setup", max_setup, 1, MAX_DURATION // 5), whole("seed", seed, 0)


def _calendar(draws: Draws, processing: NDArray[Any], setup: NDArray[Any], due_dates: str) -> dict[str, Any]:
    """Windows (equation 14), maintenance times and due dates (equation 15), with δ drawn for each machine and job."""
    machines, jobs = processing.shape
    eligible = np.isfinite(processing)
    times = np.where(eligible, processing, 0.0)
    longest = np.where(eligible, times + setup[:, 0, 1:] + setup[:, 1:, 0], 1).max(axis=1)
    window = np.maximum(np.floor((1 + draws.fractions(machines)) * longest), np.ceil(longest))
    maintenance = draws.from_one_to(99, machines)
    if due_dates == "paper":
        due = np.floor((1 + 2 * draws.fractions(jobs)) * times.sum(axis=0) / np.maximum(1, eligible.sum(axis=0)))
    else:
        shortest = np.where(eligible.any(axis=0), processing.min(axis=0), 0)
        # A good schedule pays about a third of the mean setup.
        horizon = (
            (shortest.sum() + jobs * setup.mean(where=np.isfinite(setup)) / 3)
            / machines
            * (1 + maintenance.sum() / window.sum())
        )
        due = np.floor(shortest + draws.fractions(jobs) * horizon)
    return {"due": due, "window": window, "maintenance": maintenance}


def paper_example() -> Instance:
    """The six-job example of the paper's section II."""
    return Instance(
        name="paper_example",
        processing=[[1, 87, 28, 32, 38, 9], [4, 21, 68, 17, 43, 48]],
        due=[4, 89, 46, 35, 98, 45],
        window=[70, 86],
        maintenance=[37, 4],
        setup=[
            [
                [0, 2, 2, 3, 9, 7, 9],
                [6, 0, 1, 8, 1, 3, 9],
                [1, 4, 0, 7, 3, 7, 8],
                [3, 7, 3, 0, 2, 3, 5],
                [4, 3, 8, 3, 0, 5, 2],
                [8, 8, 3, 7, 9, 0, 5],
                [1, 8, 8, 1, 2, 2, 0],
            ],
            [
                [0, 3, 7, 3, 7, 6, 3],
                [2, 0, 5, 1, 6, 1, 7],
                [3, 6, 0, 7, 7, 6, 2],
                [4, 7, 6, 0, 9, 6, 9],
                [3, 3, 7, 3, 0, 1, 7],
                [8, 5, 8, 5, 6, 0, 9],
                [4, 7, 4, 1, 7, 9, 0],
            ],
        ],
    )
