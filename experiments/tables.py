"""The tables of one part of a study."""

import math

import numpy as np

from upmsp.experiments.markup import Table
from upmsp.experiments.paper import FACTORS, L27
from upmsp.experiments.scores import Scores
from upmsp.experiments.statistics import friedman, holm, main_effects, paired
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import LARGER_IS_BETTER


def tables_of(scores: Scores) -> list[Table]:
    if scores.part.factorial:
        return [_levels(), _trials(scores), _effects(scores)]
    tests = [_ranks(scores), _paired_tests(scores)] if len(scores.names) > 1 else []
    return [*tests, *(_indicator(scores, indicator) for indicator in LARGER_IS_BETTER), _times(scores)]


def effects_of(scores: Scores) -> Floats:
    return main_effects(L27, scores.values("DI_R")[0])


def p_value(value: float) -> str:
    return "n/a" if math.isnan(value) else "below 0.0001" if value < 0.0001 else f"{value:.4f}"


def _decimals(values: Floats) -> list[str]:
    return [f"{value:.4f}" for value in values]


def _indicator(scores: Scores, indicator: str) -> Table:
    values = scores.values(indicator)
    rows = [
        [row.label, row.reference_kind, *_decimals(each)] for row, each in zip(scores.instances, values, strict=True)
    ]
    title = f"{scores.part.name}: {indicator} ({'more' if LARGER_IS_BETTER[indicator] else 'less'} is better)"
    means = ["mean", "", *_decimals(values.mean(axis=0))]
    return Table(title, ["instance", "reference", *scores.names], [*rows, means], name_columns=2)


def _times(scores: Scores) -> Table:
    rows = [[row.label, *(f"{seconds:.3f}" for seconds in row.seconds)] for row in scores.instances]
    return Table(f"{scores.part.name}: mean seconds of a run", ["instance", *scores.names], rows)


def _ranks(scores: Scores) -> Table:
    results = {indicator: friedman(scores.losses(indicator)) for indicator in LARGER_IS_BETTER}
    rows = [[name, *(f"{rank:.2f}" for rank in ranks), p_value(p)] for name, (ranks, p) in results.items()]
    return Table(f"{scores.part.name}: mean ranks (1 is best)", ["indicator", *scores.names, "Friedman p"], rows)


def _paired_tests(scores: Scores) -> Table:
    rows = []
    for indicator in LARGER_IS_BETTER:
        first, *rivals = scores.losses(indicator).T
        tests = [paired(first, rival) for rival in rivals]
        for name, test, adjusted in zip(scores.names[1:], tests, holm([each.wilcoxon for each in tests]), strict=True):
            counts = map(str, (test.better, test.equal, test.worse))
            rows.append([indicator, name, *counts, p_value(test.t_test), p_value(adjusted)])
    header = ["indicator", "against", "better", "equal", "worse", "t-test p", "Wilcoxon p (Holm)"]
    return Table(f"{scores.part.name}: {scores.names[0]} against each of the others", header, rows, name_columns=2)


def _levels() -> Table:
    rows = [[str(level), *map(str, values)] for level, values in enumerate(zip(*FACTORS.values(), strict=True), 1)]
    return Table("tuning: the paper's value of each level", ["level", *FACTORS], rows)


def _trials(scores: Scores) -> Table:
    rows = [
        [name, *(str(level + 1) for level in levels), value]
        for name, levels, value in zip(scores.names, L27, _decimals(scores.values("DI_R")[0]), strict=True)
    ]
    (row,) = scores.instances
    return Table(
        f"tuning: levels and DI_R on {row.label} (reference: {row.reference_kind})", ["test", *FACTORS, "DI_R"], rows
    )


def _effects(scores: Scores) -> Table:
    effects = effects_of(scores)
    deltas = np.ptp(effects, axis=0)
    rows = [[str(level), *_decimals(means)] for level, means in enumerate(effects, 1)]
    ranks = [str(1 + (deltas > delta).sum()) for delta in deltas]
    return Table(
        "tuning: mean DI_R of each level", ["level", *FACTORS], [*rows, ["delta", *_decimals(deltas)], ["rank", *ranks]]
    )
