"""The t-test on the differences between runs of the same seed."""

from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance


def _compare(first: Array, second: Array) -> Outcome:
    result = stats.ttest_rel(first, second, axis=1)
    d_z = result.statistic / first.shape[1] ** 0.5
    return Outcome(result.statistic, result.df, result.pvalue, d_z)


TEST = Significance("Paired t-test", "Cohen's d of the differences", _compare, paired=True)
