"""The tables of the paper's factorial design."""

import numpy as np

from upmsp.experiments.markup import Table
from upmsp.experiments.paper import FACTORS, L27
from upmsp.experiments.scores import Scores
from upmsp.experiments.statistics import main_effects
from upmsp.experiments.tables import decimals
from upmsp.instances.ticks import Floats


def tuning_tables(scores: Scores) -> list[Table]:
    return [_levels(), _trials(scores), _effects(scores)]


def effects_of(scores: Scores) -> Floats:
    return main_effects(L27, scores.values("DI_R")[0])


def _levels() -> Table:
    rows = [[str(level), *map(str, values)] for level, values in enumerate(zip(*FACTORS.values(), strict=True), 1)]
    return Table("tuning: the paper's value of each level", ["level", *FACTORS], rows)


def _trials(scores: Scores) -> Table:
    rows = [
        [name, *(str(level + 1) for level in levels), value]
        for name, levels, value in zip(scores.names, L27, decimals(scores.values("DI_R")[0]), strict=True)
    ]
    (row,) = scores.instances
    return Table(
        f"tuning: levels and DI_R on {row.label} (reference: {row.reference.kind})", ["test", *FACTORS, "DI_R"], rows
    )


def _effects(scores: Scores) -> Table:
    effects = effects_of(scores)
    deltas = np.ptp(effects, axis=0)
    rows = [[str(level), *decimals(means)] for level, means in enumerate(effects, 1)]
    ranks = [str(1 + (deltas > delta).sum()) for delta in deltas]
    return Table(
        "tuning: mean DI_R of each level", ["level", *FACTORS], [*rows, ["delta", *decimals(deltas)], ["rank", *ranks]]
    )
