"""Evidence that a sample agrees with its twin or its law, within a stated margin.

"No significant difference" alone would also be the verdict on too small a sample. So each check
also shows, with 99% confidence, that the difference is below the margin.
"""

import numpy as np
from scipy import stats

DOUBT, SURPRISE = 0.01, 1e-4


def same_mean(ours, theirs, margin):
    """Two one-sided Welch tests. The margin is a share of their mean."""
    test = stats.ttest_ind(ours, theirs, equal_var=False)
    low, high = np.array(test.confidence_interval(1 - 2 * DOUBT)) / np.mean(theirs)
    assert -margin < low < high < margin
    return test.pvalue > 10 * SURPRISE


def same_shares(counts, expected, margin):
    """No outcome's chance is further than the margin from the expected one."""
    total, level = int(np.sum(counts)), 1 - 2 * DOUBT
    for count, chance in zip(counts, expected, strict=True):
        low, high = stats.binomtest(int(count), total).proportion_ci(level)
        assert chance - margin < low < high < chance + margin
    return stats.chisquare(counts, np.multiply(expected, total)).pvalue > SURPRISE


def same_distribution(values, cdf, margin):
    """The two distribution functions are nowhere further apart, by the DKW inequality."""
    test = stats.kstest(values, cdf)
    assert test.statistic + np.sqrt(np.log(2 / DOUBT) / (2 * len(values))) < margin
    return test.pvalue > SURPRISE
