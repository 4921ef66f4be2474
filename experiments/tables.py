"""The tables that compare the algorithms of one part of a study."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from upmsp.experiments.markup import Table
from upmsp.experiments.scores import PROVEN, InstanceScores, Scores, as_losses
from upmsp.experiments.statistics import friedman, holm, paired, superiority
from upmsp.instances.gaps import gap
from upmsp.instances.ticks import Floats
from upmsp.validation.indicators import LARGER_IS_BETTER


def comparison_tables(scores: Scores) -> list[Table]:
    tests = [_ranks(scores), _paired_tests(scores)] if len(scores.names) > 1 else []
    indicators = [table(scores, indicator) for table in (_unions, _single_runs) for indicator in LARGER_IS_BETTER]
    return [*tests, *indicators, distances(scores), _times(scores)]


def p_value(value: float) -> str:
    return "n/a" if math.isnan(value) else "below 0.0001" if value < 0.0001 else f"{value:.4f}"


def decimals(values: Floats) -> list[str]:
    return [f"{value:.4f}" for value in values]


def _best(losses: Iterable[Floats], first_column: int, places: int) -> frozenset[tuple[int, int]]:
    """The least of each row. Figures that print alike share the honour."""
    shown = [[round(float(loss), places) for loss in row] for row in losses]
    cells = ((r, first_column + c) for r, row in enumerate(shown) for c, loss in enumerate(row) if loss == min(row))
    return frozenset(cells if len(shown[0]) > 1 else ())


def _direction(indicator: str) -> str:
    return f"({'more' if LARGER_IS_BETTER[indicator] else 'less'} is better)"


def _unions(scores: Scores, indicator: str) -> Table:
    values = scores.values(indicator)
    values = np.vstack([values, values.mean(axis=0)])
    names = [*([row.label, row.reference.kind] for row in scores.instances), ["mean", ""]]
    rows = [[*name, *decimals(each)] for name, each in zip(names, values, strict=True)]
    title = f"{scores.part.name}: {indicator} {_direction(indicator)}"
    return Table(title, ["instance", "reference", *scores.names], rows, 2, _best(as_losses(indicator, values), 2, 4))


def _single_runs(scores: Scores, indicator: str) -> Table:
    def spread(values: Floats) -> str:
        return f"{values.mean():.4f} ± " + (f"{values.std(ddof=1):.4f}" if len(values) > 1 else "n/a")

    samples = [row.samples(indicator) for row in scores.instances]
    rows = [[row.label, *map(spread, each)] for row, each in zip(scores.instances, samples, strict=True)]
    means = np.array([[values.mean() for values in each] for each in samples])
    title = f"{scores.part.name}: single runs' {indicator} (mean ± SD over seeds)"
    return Table(title, ["instance", *scores.names], rows, best=_best(as_losses(indicator, means), 1, 4))


def _times(scores: Scores) -> Table:
    rows = [[row.label, *(f"{seconds:.3f}" for seconds in row.seconds)] for row in scores.instances]
    return Table(f"{scores.part.name}: mean seconds of a run", ["instance", *scores.names], rows)


def _ranks(scores: Scores) -> Table:
    results = {indicator: friedman(scores.losses(indicator)) for indicator in LARGER_IS_BETTER}
    rows = [[name, *(f"{rank:.2f}" for rank in ranks), p_value(p)] for name, (ranks, p) in results.items()]
    best = _best((ranks for ranks, _ in results.values()), 1, 2)
    return Table(
        f"{scores.part.name}: mean ranks (1 is best)", ["indicator", *scores.names, "Friedman p"], rows, 1, best
    )


def _paired_tests(scores: Scores) -> Table:
    rows = []
    for indicator in LARGER_IS_BETTER:
        first, *rivals = scores.losses(indicator).T
        tests = [paired(first, rival) for rival in rivals]
        runs = [[as_losses(indicator, values) for values in row.samples(indicator)] for row in scores.instances]
        for rival, (test, adjusted) in enumerate(zip(tests, holm([each.wilcoxon for each in tests]), strict=True), 1):
            effect = np.mean([superiority(row[0], row[rival]) for row in runs])
            figures = [*map(str, (test.better, test.equal, test.worse)), p_value(test.t_test), p_value(adjusted)]
            rows.append([indicator, scores.names[rival], *figures, test.wilcoxon_method, f"{effect:.2f}"])
    header = ["indicator", "against", "better", "equal", "worse", "t-test p", "Wilcoxon p (Holm)"]
    title = f"{scores.part.name}: {scores.names[0]} against each of the others"
    return Table(title, [*header, "Wilcoxon method", "effect size A12"], rows, name_columns=2)


def distances(scores: Scores) -> Table:
    """How far each algorithm is from the reference, in the objectives' own terms."""
    rows = []
    for jobs in sorted({row.instance.job_count for row in scores.instances}):
        group = [row for row in scores.instances if row.instance.job_count == jobs]
        rows += [[str(jobs), name, *_distance(group, entrant)] for entrant, name in enumerate(scores.names)]
    header = ["jobs", "algorithm", "proven fronts", "points found", "makespan gap", "tardiness gap"]
    title = f"{scores.part.name}: distance from the reference (gaps of the mean run, and of the best in brackets)"
    return Table(title, header, rows, name_columns=2)


def _distance(group: Sequence[InstanceScores], entrant: int) -> list[str]:
    def gaps(objective: int) -> str:
        by_instance = [
            [gap(row.reference.front[:, objective].min(), run.front[:, objective].min()) for run in row.runs[entrant]]
            for row in group
        ]
        return f"{np.mean(list(map(np.mean, by_instance))):.1%} ({np.mean(list(map(min, by_instance))):.1%})"

    proven = sum(row.reference.kind == PROVEN for row in group)
    found = sum(round(row.merged[entrant]["ρ"] * len(row.reference.front)) for row in group)
    return [
        f"{proven} of {len(group)}",
        f"{found} of {sum(len(row.reference.front) for row in group)}",
        gaps(0),
        gaps(1),
    ]
