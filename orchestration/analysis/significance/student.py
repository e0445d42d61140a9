"""Student's t-test with pooled variance: the MIACO paper's test."""

import numpy as np
from scipy import stats

from antjam.orchestration.analysis.significance._base import Array, Outcome, Significance, cohens_d
from antjam.orchestration.analysis.significance._ties import in_doubt, mean, shuffled


def _compare(first: Array, second: Array, noise: Array) -> Outcome:
    result = stats.ttest_ind(first, second, axis=1)
    p_value, heavy = result.pvalue, in_doubt(np.hstack([first, second]), result.pvalue)
    p_value[heavy] = shuffled(first[heavy], second[heavy], mean, p_value[heavy], noise[heavy])
    return Outcome(result.statistic, result.df, p_value, cohens_d(first, second), heavy)


TEST = Significance("Student's t-test", "Cohen's d", _compare)
