"""Tests over instances, and the main effects of a factorial design."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from upmsp.instances.ticks import Floats

# Values that agree to this many decimals differ by rounding error alone.
_DECIMALS = 12


class Paired(NamedTuple):
    """One algorithm against another. A p-value is NaN where there are too few instances for it."""

    better: int
    equal: int
    worse: int
    mean_gain: float
    t_test: float
    wilcoxon: float


def paired(losses: Floats, rival_losses: Floats) -> Paired:
    """Two-sided tests on values of which less is better."""
    gains = np.round(rival_losses - losses, _DECIMALS)
    if len(gains) < 2:
        t_test = wilcoxon = np.nan
    elif not gains.any():
        t_test = wilcoxon = 1.0
    else:
        t_test = stats.ttest_1samp(gains, 0).pvalue if np.ptp(gains) else 0.0
        wilcoxon = stats.wilcoxon(gains[gains != 0]).pvalue
    better, worse = int((gains > 0).sum()), int((gains < 0).sum())
    return Paired(better, len(gains) - better - worse, worse, float(gains.mean()), float(t_test), float(wilcoxon))


def holm(p_values: Sequence[float]) -> Floats:
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def friedman(losses: Floats) -> tuple[Floats, float]:
    """Mean ranks and the p-value, from a row for each instance and a column for each algorithm."""
    ranks = stats.rankdata(np.round(losses, _DECIMALS), axis=1)
    if len(ranks) < 2 or ranks.shape[1] < 3:
        return ranks.mean(axis=0), np.nan
    return ranks.mean(axis=0), float(stats.friedmanchisquare(*ranks.T).pvalue) if np.ptp(ranks) else 1.0


def main_effects(levels: ArrayLike, responses: ArrayLike) -> Floats:
    """The mean response, with a row for each level and a column for each factor."""
    settings, values = np.asarray(levels), np.asarray(responses)
    return np.array([[values[column == level].mean() for column in settings.T] for level in np.unique(settings)])
