"""The t-test on the differences between runs of the same seed."""

from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance
from antjam.orchestration.analysis.significance._ties import flipped, in_doubt


def _compare(first: Array, second: Array, noise: Array) -> Outcome:
    result, differences = stats.ttest_rel(first, second, axis=1), first - second
    p_value, heavy = result.pvalue, in_doubt(abs(differences), result.pvalue)
    p_value[heavy] = flipped(differences[heavy], p_value[heavy], noise[heavy])
    d_z = result.statistic / first.shape[1] ** 0.5
    return Outcome(result.statistic, result.df, p_value, d_z, heavy)


TEST = Significance("Paired t-test", "Cohen's d of the differences", _compare, paired=True)
