"""Student's t-test with pooled variance: the MIACO paper's test."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance, cohens_d
from antjam.orchestration.analysis.significance._ties import (
    HEAVY,
    IN_DOUBT,
    mean,
    shuffled,
    tie_share,
)


def _compare(first: Array, second: Array, noise: Array) -> Outcome:
    result = stats.ttest_ind(first, second, axis=1)
    p_value, heavy = result.pvalue, tie_share(np.hstack([first, second])) >= HEAVY
    heavy &= p_value < IN_DOUBT
    p_value[heavy] = shuffled(first[heavy], second[heavy], mean, p_value[heavy], noise[heavy])
    return Outcome(result.statistic, result.df, p_value, cohens_d(first, second), heavy)


TEST = Significance("Student's t-test", "Cohen's d", _compare)
