"""Small instances with their fronts, from the oracle."""

from collections.abc import Set
from typing import NamedTuple

from upmsp.instances.generator import paper_example
from upmsp.instances.instance import Instance
from upmsp.instances.plants import Rules, chosen_rules
from upmsp.testing.drawing import RULES, rules_in, seeded
from upmsp.validation.fronts import Front, oracle, true_front

_DRAWS = 5


class _Fields(NamedTuple):
    instance: Instance
    true: Front
    decoder: Front


class Case(_Fields):
    """An instance, its true front, and the best that the paper's decoder can express.

    Fronts are (makespan, tardiness) pairs by rising makespan, and empty where there is no schedule.
    """

    @property
    def name(self) -> str:
        return str(self.instance.name)

    @property
    def __name__(self) -> str:
        """pytest names each parametrized test by this."""
        return self.name

    def __str__(self) -> str:
        return self.name


def _one_machine(name: str, processing: list[int], setup: list[list[int]], due: list[int]) -> Instance:
    return Instance([processing], [setup], due, window=[10], maintenance=[5], name=name)


EXACT_FIT = _one_machine("exact fit", [3, 4], [[0, 1, 1], [1, 0, 1], [1, 2, 0]], [4, 9])
CLOSING_SETUP = _one_machine("closing setup", [3, 4], [[0, 1, 1], [2, 0, 1], [2, 1, 0]], [4, 9])
CLOSING_EARLY_PAYS = _one_machine(
    "closing a window early", [3, 2, 2], [[0, 1, 1, 7], [1, 0, 1, 9], [1, 9, 0, 1], [1, 9, 9, 0]], [4, 99, 99]
)
FITS_ONLY_BETWEEN = _one_machine(
    "fits only between others", [2, 2, 2], [[0, 1, 9, 5], [1, 0, 1, 9], [7, 9, 0, 1], [1, 9, 9, 0]], [99, 99, 99]
)
TRAPS = (
    EXACT_FIT,
    CLOSING_SETUP,
    CLOSING_EARLY_PAYS,
    FITS_ONLY_BETWEEN,
    EXACT_FIT.replace(name="setup ahead of a release", release=[1, 5]),
    EXACT_FIT.replace(name="leaving a window empty", initial_setup=[[9, 9]]),
    EXACT_FIT.replace(name="a stop of no length", downtime=[[[5, 5]]]),
    CLOSING_SETUP.replace(name="a deadline met exactly", deadline=[None, 5]),
    CLOSING_SETUP.replace(name="no schedule", deadline=[9, 9]),
)


def cases(*, rules: Rules = ()) -> list[Case]:
    """The traps, the paper's example and 24 instances of up to 8 jobs, the same on every call.

    In the trap "fits only between others" a job fits no window alone, so its decoder's front is empty.
    """
    allowed = chosen_rules(rules, RULES)
    drawn = [one.replace(name=f"drawn {k}") for k, one in enumerate(with_trade_offs(24, 8, allowed, seed=1), 1)]
    return [_case(instance) for instance in [*traps(allowed | {"tight"}), *drawn]]


def with_trade_offs(count: int, max_jobs: int, allowed: Set[str], seed: int) -> list[Instance]:
    """Instances of every size. Each has the longest front of several, since most small fronts are one point."""
    draws = [seeded(count, max_jobs, allowed, _DRAWS * seed + k) for k in range(_DRAWS)]
    return [max(rivals, key=lambda one: len(true_front(one))) for rivals in zip(*draws, strict=True)]


def traps(allowed: Set[str]) -> list[Instance]:
    return [instance for instance in (*TRAPS, paper_example()) if rules_in(instance) <= allowed]


def _case(instance: Instance) -> Case:
    true, decoder = oracle(instance)
    assert decoder is not None  # These are far too small to fill the oracle's memory.
    return Case(instance, true, decoder)
