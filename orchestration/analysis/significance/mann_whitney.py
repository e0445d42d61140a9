"""The Mann-Whitney U test, also known as Wilcoxon's rank-sum test."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance
from antjam.orchestration.analysis.significance._ties import (
    FEW_RUNS,
    HEAVY,
    mean,
    shuffled,
    tie_share,
)


def _compare(first: Array, second: Array, _: Array) -> Outcome:
    both, sizes = np.hstack([first, second]), (first.shape[1], second.shape[1])
    u, p_value = stats.mannwhitneyu(first, second, axis=1, method="asymptotic")
    ties = tie_share(both)
    if (untied := ties == 0).any():  # SciPy would choose its method by the ties of all rows
        p_value[untied] = stats.mannwhitneyu(first[untied], second[untied], axis=1).pvalue
    unsafe = (ties >= HEAVY if min(sizes) >= FEW_RUNS else ~untied) & (p_value < 1)
    ranks = stats.rankdata(both[unsafe], axis=1)
    p_value[unsafe] = shuffled(ranks[:, : sizes[0]], ranks[:, sizes[0] :], mean, p_value[unsafe])
    return Outcome(u, np.full_like(u, np.nan), p_value, 2 * u / np.prod(sizes) - 1, unsafe)


TEST = Significance("Mann-Whitney U test", "Cliff's delta", _compare)
