"""Tests over instances, and the main effects of a factorial design."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from upmsp.instances.ticks import Floats

# Values that agree to this many decimals differ by rounding error alone.
_DECIMALS = 12
_MOST_EXACT_PAIRS = 300


class Paired(NamedTuple):
    """One algorithm against another. A p-value is NaN where the test has too few instances, or no variance."""

    better: int
    equal: int
    worse: int
    mean_gain: float
    t_test: float
    wilcoxon: float
    wilcoxon_method: str


def paired(losses: Floats, rival_losses: Floats) -> Paired:
    """Two-sided tests on values of which less is better."""
    gains = np.round(rival_losses - losses, _DECIMALS)
    t_test = stats.ttest_1samp(gains, 0).pvalue if np.round(np.ptp(gains), _DECIMALS - 1) else np.nan
    wilcoxon, method = _wilcoxon(gains[gains != 0]) if len(gains) > 1 and gains.any() else (np.nan, "n/a")
    better, worse = int((gains > 0).sum()), int((gains < 0).sum())
    return Paired(better, len(gains) - better - worse, worse, float(gains.mean()), float(t_test), wilcoxon, method)


def _wilcoxon(gains: Floats) -> tuple[float, str]:
    """SciPy's choice of method changes between its versions, and its exact one takes no account of ties."""
    ranks = stats.rankdata(np.abs(gains))
    lesser_sum = min(ranks[gains > 0].sum(), ranks[gains < 0].sum())
    if len(gains) > _MOST_EXACT_PAIRS:
        return float(2 * stats.norm.cdf(lesser_sum, ranks.sum() / 2, np.linalg.norm(ranks) / 2)), "normal"
    # The chance of each sum of ranks up to that one, when signs fall at random. Tied ranks come in halves.
    chances = np.zeros(round(2 * lesser_sum) + 1)
    chances[0] = 1
    for halves in np.rint(2 * ranks).astype(int):
        chances = (chances + np.pad(chances, (halves, 0))[: len(chances)]) / 2
    return min(1.0, 2 * float(chances.sum())), "exact"


def superiority(losses: Floats, rival_losses: Floats) -> float:
    """Vargha and Delaney's A12: the chance that a run beats a run of the rival, with a tie counting half."""
    ranks = stats.rankdata(np.round(np.concatenate([rival_losses, losses]), _DECIMALS))
    return float((ranks[: len(rival_losses)].mean() - (len(rival_losses) + 1) / 2) / len(losses))


def holm(p_values: Sequence[float]) -> Floats:
    """A test that could not be made still counts in the family."""
    order = np.argsort(p_values)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(np.asarray(p_values)[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def friedman(losses: Floats) -> tuple[Floats, float]:
    """Mean ranks and the p-value, from a row for each instance and a column for each algorithm."""
    ranks = stats.rankdata(np.round(losses, _DECIMALS), axis=1)
    if len(ranks) < 2 or ranks.shape[1] < 3 or not np.ptp(ranks):
        return ranks.mean(axis=0), np.nan
    return ranks.mean(axis=0), float(stats.friedmanchisquare(*ranks.T).pvalue)


def main_effects(levels: ArrayLike, responses: ArrayLike) -> Floats:
    """The mean response, with a row for each level and a column for each factor."""
    settings, values = np.asarray(levels), np.asarray(responses)
    return np.array([[values[column == level].mean() for column in settings.T] for level in np.unique(settings)])
