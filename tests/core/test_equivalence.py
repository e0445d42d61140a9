import numpy as np
import pytest
from scipy import stats

from tests.core.equivalence import same_distribution, same_mean, same_shares

CHECKS = [
    lambda values: same_mean(values, np.linspace(0, 1, len(values)), 0.02),
    lambda values: same_shares(np.histogram(values, 4, (0, 1))[0], [0.25] * 4, 0.01),
    lambda values: same_distribution(values, stats.uniform.cdf, 0.01),
]


@pytest.mark.parametrize("check", CHECKS)
def test_neither_a_small_sample_nor_a_slightly_wrong_one_passes(check):
    values = np.random.default_rng(0).random(100_000)
    assert check(values)
    for unfit in (values[:100], values**1.06):
        with pytest.raises(AssertionError):
            check(unfit)
