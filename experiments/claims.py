"""The paper's claims beside a study's figures, counted as the paper counts and against its kind of reference set."""

import dataclasses
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from upmsp.experiments.design import PAPER, Design
from upmsp.experiments.markup import Table
from upmsp.experiments.paper import FACTORS, PLAIN_MOMSA
from upmsp.experiments.scores import Records, Scores, scored_parts
from upmsp.experiments.statistics import paired
from upmsp.experiments.tables import p_value
from upmsp.experiments.tuning import effects_of


class Claim(NamedTuple):
    text: str
    paper: str
    ours: str
    holds: bool | None
    """None where the test cannot be made."""
    rests_on: str
    """What we had to make up, besides the instances and our reading of NICA."""


# The counts that section IV states, and the p of Table 9. Where its wording and its tables differ, the tables count:
# the 63 against NICA3 on ρ include ties, and MOMSA's two best results on DI_R are ties.
_PUBLISHED = {
    ("nica1", "DI_R"): ({"better": 49, "worse": 6}, "0.000"),
    ("nica1", "ρ"): ({"no worse": 63}, "0.000"),
    ("nica2", "DI_R"): ({"no worse": 47}, "0.007"),
    ("nica2", "ρ"): ({"no worse": 52}, "0.001"),
    ("nica3", "DI_R"): ({"no worse": 64}, "0.000"),
    ("nica3", "ρ"): ({"no worse": 63}, "0.000"),
    ("momsa", "DI_R"): ({"better": 64}, "0.000"),
    ("momsa", "ρ"): ({"better": 62}, "0.000"),
    ("mohs", "DI_R"): ({"better": 51}, "0.000"),
    ("mohs", "ρ"): ({"better": 51}, "0.000"),
}
# Table 3
_BEST_LEVELS = {"population": 1, "imperialist_share": 1, "revolution_rate": 1, "learning_rate": 0}
_RESTS_ON = {"nica2": "our NICA2", "momsa": "our MOMSA", PLAIN_MOMSA: "our MOMSA", "mohs": "our MOHS"}
_VERDICTS = {True: "holds", False: "does not hold", None: "n/a"}


def claims_table(design: Design, records: Records) -> Table:
    """Whatever reference the study's other tables use."""
    return judged(scored_parts(dataclasses.replace(design, reference=PAPER), records))


def judged(parts: Sequence[Scores]) -> Table:
    claims: dict[str, Claim] = {}
    for claim in (claim for scores in parts for claim in (_tuning if scores.part.factorial else _contest)(scores)):
        # What both comparisons speak of, such as MOHS, is judged in the last.
        claims.pop(claim.text, None)
        claims[claim.text] = claim
    rows = [[each.text, each.paper, each.ours, _VERDICTS[each.holds], each.rests_on] for each in claims.values()]
    header = ["claim", "paper", "ours", "verdict", "rests on"]
    return Table("The paper's claims, on our instances (not the authors')", header, rows, name_columns=5)


def _tuning(scores: Scores) -> Iterator[Claim]:
    effects = dict(zip(FACTORS, effects_of(scores).T, strict=True))
    strongest = max(effects, key=lambda factor: np.ptp(effects[factor]))
    ours = f"{strongest}, delta {np.ptp(effects[strongest]):.3f}"
    yield Claim("The population matters most", "population, delta 2.258", ours, strongest == "population", "")
    low, middle, high = effects["evaluations"]
    text = "The second step up in evaluations gains less than half of the first"
    holds = bool(low > middle and middle - high < (low - middle) / 2)
    yield Claim(text, "DI_R 5.605, 3.568, 3.449", f"DI_R {low:.3f}, {middle:.3f}, {high:.3f}", holds, "")
    for factor, level in _BEST_LEVELS.items():
        best, levels = int(effects[factor].argmin()), FACTORS[factor]
        yield Claim(f"The best {factor} is {levels[level]}", str(levels[level]), str(levels[best]), best == level, "")


def _contest(scores: Scores) -> Iterator[Claim]:
    for column in range(1, len(scores.names)):
        yield from (_duel(scores, column, indicator) for indicator in ("DI_R", "ρ"))
    if "mohs" in scores.names:
        count, beside = len(scores.instances), " and ".join(scores.names[1:])
        whole = int((scores.values("ρ")[:, 0] == 1).sum())
        text = f"Beside {beside}, nica finds the whole reference set on most instances"
        yield Claim(text, "40 of 66", f"{whole} of {count}", 2 * whole > count, "both rivals")
        seconds = np.mean([row.seconds for row in scores.instances], axis=0)
        ours = ", ".join(f"{name} {mean:.3f} s" for name, mean in zip(scores.names, seconds, strict=True))
        similar = bool(np.all((seconds <= 2 * seconds[0]) & (seconds[0] <= 2 * seconds)))
        text = "The rivals' mean times are within a factor of 2 of nica's"
        yield Claim(text, "similar (Table 8)", ours, similar, "both rivals")


def _duel(scores: Scores, column: int, indicator: str) -> Claim:
    rival, losses = scores.names[column], scores.losses(indicator)
    test = paired(losses[:, 0], losses[:, column])
    stated, published_p = _PUBLISHED["momsa" if rival == PLAIN_MOMSA else rival, indicator]
    counts = {"better": test.better, "worse": test.worse, "no worse": test.better + test.equal}

    def told(counts: dict[str, int], total: int, p: str) -> str:
        return ", ".join(f"{kind} on {counts[kind]}" for kind in stated) + f" of {total}; p {p}"

    return Claim(
        f"nica beats {rival} on {indicator} (t-test, 5%)",
        told(stated, 66, published_p),
        told(counts, len(losses), p_value(test.t_test)),
        None if np.isnan(test.t_test) else test.mean_gain > 0 and test.t_test < 0.05,
        _RESTS_ON.get(rival, ""),
    )
