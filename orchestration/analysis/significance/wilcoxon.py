"""Wilcoxon's signed-rank test on the differences between runs of the same seed."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance
from antjam.orchestration.analysis.significance._ties import has_ties, separately


def _compare(first: Array, second: Array) -> Outcome:
    tied = has_ties(abs(first - second)) | (first == second).any(axis=1)
    return separately(_signed_rank, first, second, tied)


def _signed_rank(first: Array, second: Array) -> Outcome:
    differences = first - second
    statistic, p_value = stats.wilcoxon(differences, axis=1)
    # The test drops zero differences. They are the smallest, so the other ranks shift down.
    zero = differences == 0
    ranks = (stats.rankdata(abs(differences), axis=1) - zero.sum(axis=1, keepdims=True)) * ~zero
    correlation = (np.sign(differences) * ranks).sum(axis=1) / ranks.sum(axis=1)
    return Outcome(statistic, np.full_like(p_value, np.nan), p_value, correlation)


TEST = Significance(
    "Wilcoxon's signed-rank test", "rank-biserial correlation", _compare, paired=True
)
