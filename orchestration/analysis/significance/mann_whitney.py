"""The Mann-Whitney U test, also known as Wilcoxon's rank-sum test."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance
from antjam.orchestration.analysis.significance._ties import has_ties, separately


def _compare(first: Array, second: Array) -> Outcome:
    return separately(_rank_sum, first, second, has_ties(np.hstack([first, second])))


def _rank_sum(first: Array, second: Array) -> Outcome:
    u, p_value = stats.mannwhitneyu(first, second, axis=1)
    delta = 2 * u / (first.shape[1] * second.shape[1]) - 1
    return Outcome(u, np.full_like(u, np.nan), p_value, delta)


TEST = Significance("Mann-Whitney U test", "Cliff's delta", _compare)
