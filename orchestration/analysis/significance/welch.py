"""Welch's t-test, which does not assume equal variances."""

from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance, cohens_d


def _compare(first: Array, second: Array) -> Outcome:
    result = stats.ttest_ind(first, second, axis=1, equal_var=False)
    return Outcome(result.statistic, result.df, result.pvalue, cohens_d(first, second))


TEST = Significance("Welch's t-test", "Cohen's d", _compare)
