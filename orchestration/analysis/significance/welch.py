"""Welch's t-test, which does not assume equal variances."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance, cohens_d
from antjam.orchestration.analysis.significance._ties import FEW_RUNS, in_doubt, shuffled


def _compare(first: Array, second: Array, noise: Array) -> Outcome:
    result = stats.ttest_ind(first, second, axis=1, equal_var=False)
    p_value, both = result.pvalue, np.hstack([first, second])
    # Beside a larger sample, ties in a small one pass for a small variance.
    fewer, more = sorted([first.shape[1], second.shape[1]])
    unsafe = in_doubt(both, p_value, any_tie=fewer < min(more, FEW_RUNS))
    turn = (noise / abs(first.mean(axis=1) - second.mean(axis=1)))[unsafe]  # the angle's noise
    p_value[unsafe] = shuffled(first[unsafe], second[unsafe], _angle, p_value[unsafe], turn)
    return Outcome(result.statistic, result.df, p_value, cohens_d(first, second), unsafe)


def _angle(first: Array, second: Array, axis: int) -> Array:
    """The arc tangent of t: in the same order, and finite."""
    variance = sum(sample.var(axis, ddof=1) / sample.shape[axis] for sample in (first, second))
    return np.arctan2(first.mean(axis) - second.mean(axis), np.sqrt(variance))


TEST = Significance("Welch's t-test", "Cohen's d", _compare)
