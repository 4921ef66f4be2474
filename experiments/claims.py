"""The paper's claims beside a study's figures. Each claim states the rule by which it is judged."""

from collections.abc import Iterator, Sequence

import numpy as np

from upmsp.experiments.markup import Table
from upmsp.experiments.paper import FACTORS
from upmsp.experiments.scores import Scores
from upmsp.experiments.statistics import paired
from upmsp.experiments.tables import effects_of, p_value

Claim = tuple[str, str, str, bool]

# As the text of section IV and Table 9 give them.
_PUBLISHED = {
    ("nica1", "DI_R"): "better on 49, worse on 6 of 66; p = 0.000",
    ("nica1", "ρ"): "no worse on 63 of 66; p = 0.000",
    ("nica2", "DI_R"): "no worse on 47 of 66; p = 0.007",
    ("nica2", "ρ"): "no worse on 52 of 66; p = 0.001",
    ("nica3", "DI_R"): "no worse on 64 of 66; p = 0.000",
    ("nica3", "ρ"): "better on 63 of 66; p = 0.000",
    ("momsa", "DI_R"): "worse on 2 of 66; p = 0.000",
    ("momsa", "ρ"): "better on 62 of 66; p = 0.000",
    ("mohs", "DI_R"): "better on 51 of 66; p = 0.000",
    ("mohs", "ρ"): "better on 51 of 66; p = 0.000",
}
# Table 3
_BEST_LEVELS = {"population": 1, "imperialist_share": 1, "revolution_rate": 1, "learning_rate": 0}


def claims_table(parts: Sequence[Scores]) -> Table:
    claims = [claim for scores in parts for claim in (_tuning if scores.part.factorial else _contest)(scores)]
    rows = [[*texts, "holds" if holds else "does not hold"] for *texts, holds in claims]
    header = ["claim", "paper", "ours", "verdict"]
    return Table("The paper's claims, on our instances (not the authors')", header, rows, name_columns=4)


def _tuning(scores: Scores) -> Iterator[Claim]:
    effects = dict(zip(FACTORS, effects_of(scores).T, strict=True))
    strongest = max(effects, key=lambda factor: np.ptp(effects[factor]))
    ours = f"{strongest}, delta {np.ptp(effects[strongest]):.3f}"
    yield "The population matters most", "population, delta 2.258", ours, strongest == "population"
    low, middle, high = effects["evaluations"]
    claim = "The second step up in evaluations gains less than half of the first"
    ours = f"DI_R {low:.3f}, {middle:.3f}, {high:.3f}"
    yield claim, "DI_R 5.605, 3.568, 3.449", ours, low > middle and middle - high < (low - middle) / 2
    for factor, level in _BEST_LEVELS.items():
        best, levels = int(effects[factor].argmin()), FACTORS[factor]
        yield f"The best {factor} is {levels[level]}", str(levels[level]), str(levels[best]), best == level


def _contest(scores: Scores) -> Iterator[Claim]:
    count = len(scores.instances)
    for column, rival in enumerate(scores.names[1:], 1):
        for indicator in ("DI_R", "ρ"):
            losses = scores.losses(indicator)
            test = paired(losses[:, 0], losses[:, column])
            ours = f"better on {test.better}, worse on {test.worse} of {count}; p {p_value(test.t_test)}"
            claim = f"nica beats {rival} on {indicator} (t-test, 5%)"
            yield claim, _PUBLISHED[rival, indicator], ours, test.mean_gain > 0 and test.t_test < 0.05
    if scores.part.name == "comparison":
        whole = int((scores.values("ρ")[:, 0] == 1).sum())
        yield (
            "nica finds the whole reference set on most instances",
            "40 of 66",
            f"{whole} of {count}",
            2 * whole > count,
        )
        seconds = np.mean([row.seconds for row in scores.instances], axis=0)
        ours = ", ".join(f"{name} {mean:.3f} s" for name, mean in zip(scores.names, seconds, strict=True))
        similar = bool(np.all((seconds <= 2 * seconds[0]) & (seconds[0] <= 2 * seconds)))
        yield "The rivals' mean times are within a factor of 2 of nica's", "similar (Table 8)", ours, similar
