"""Wilcoxon's signed-rank test on the differences between runs of the same seed."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance
from antjam.orchestration.analysis.significance._ties import FEW_RUNS, HEAVY, flipped, tie_share


def _compare(first: Array, second: Array, _: Array) -> Outcome:
    differences = first - second
    statistic, p_value = stats.wilcoxon(differences, axis=1, method="asymptotic")
    # The test drops zero differences. They are the smallest, so the other ranks shift down.
    zeros = (differences == 0).sum(axis=1)
    ranks = (stats.rankdata(abs(differences), axis=1) - zeros[:, None]) * np.sign(differences)

    ties = tie_share(abs(differences))
    untied = (ties == 0) & (zeros == 0)
    if untied.any():  # SciPy would choose its method by the ties of all rows
        p_value[untied] = stats.wilcoxon(differences[untied], axis=1).pvalue
    unsafe = ~untied & ((ties >= HEAVY) | (first.shape[1] - zeros < FEW_RUNS))
    p_value[unsafe] = flipped(ranks[unsafe], p_value[unsafe])
    correlation = ranks.sum(axis=1) / abs(ranks).sum(axis=1)
    return Outcome(statistic, np.full_like(p_value, np.nan), p_value, correlation, unsafe)


TEST = Significance(
    "Wilcoxon's signed-rank test", "rank-biserial correlation", _compare, paired=True
)
