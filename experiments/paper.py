"""The experiments of Wang and Pan (2019), section IV."""

import itertools

from upmsp.experiments.design import Design, Entrant, Part
from upmsp.instances.generator import generate, suite

STUDIES = ("paper", "tuning", "ablation", "comparison")
PLAIN_MOMSA = "momsa-n1-n4"
"""Our second reconstruction, which has only NICA's four moves."""
# For each study, its parts. Each reconstruction has a part of its own, so that the paper's reference set is always
# the union of three algorithms.
RIVALS: dict[str, dict[str, tuple[str, ...]]] = {
    "ablation": {"ablation": ("nica1", "nica2", "nica3")},
    "comparison": {"comparison-n1-n4": (PLAIN_MOMSA, "mohs"), "comparison": ("momsa", "mohs")},
}

# Table 1
FACTORS: dict[str, tuple[float, ...]] = {
    "evaluations": (50_000, 100_000, 150_000),
    "population": (60, 100, 140),
    "imperialist_share": (0.05, 0.1, 0.15),
    "revolution_rate": (0.3, 0.4, 0.5),
    "learning_rate": (0.05, 0.1, 0.15),
}
# Table 2, with levels from 0
L27 = [(a, b, (a + b) % 3, (2 * a + b) % 3, c) for a, b, c in itertools.product(range(3), repeat=3)]


def built_in(name: str, *, quick: bool) -> Design:
    """One of `STUDIES`. A quick one has six instances, two seeds and a twentieth of the evaluations."""
    divisor = 20 if quick else 1
    sizes = [(8, 2), (8, 3), (20, 2), (20, 4), (30, 3), (50, 10)]
    instances = [generate(*size) for size in sizes] if quick else suite()
    # The paper tunes on 200 jobs and 20 machines without naming the setup range: this is the middle one.
    tuned_on = len(instances) - (1 if quick else 2)
    entrants: list[Entrant] = []
    parts = []

    def place(entrant: Entrant) -> int:
        if entrant not in entrants:
            entrants.append(entrant)
        return entrants.index(entrant)

    for study in RIVALS.keys() if name == "paper" else RIVALS.keys() & {name}:
        for part, rivals in RIVALS[study].items():
            places = [place(_contender(each, 100_000 // divisor)) for each in ("nica", *rivals)]
            parts.append(Part(part, places, range(len(instances))))
    if name == "tuning":
        instances, tuned_on = [instances[tuned_on]], 0
    if name in ("tuning", "paper"):
        places = [place(_trial(number, levels, divisor)) for number, levels in enumerate(L27, 1)]
        parts.insert(0, Part("tuning", places, [tuned_on], factorial=True))
    seeds = range(1, 3 if quick else 21)
    return Design(name + (" (quick)" if quick else ""), instances, entrants, parts, seeds, from_paper=True)


def _contender(name: str, evaluations: int) -> Entrant:
    if name == PLAIN_MOMSA:
        return Entrant(name, "momsa", {"evaluations": evaluations, "free_insertion": False})
    return Entrant(name, name, {"evaluations": evaluations})


def _trial(number: int, levels: tuple[int, ...], divisor: int) -> Entrant:
    options = {factor: values[level] for (factor, values), level in zip(FACTORS.items(), levels, strict=True)}
    return Entrant(f"test {number}", "nica", options | {"evaluations": options["evaluations"] // divisor})
