"""The seeds that the report asks for, checked by simulation with antjam's own tests."""

import numpy as np
import pytest

from antjam.orchestration.analysis.comparisons import outcomes_of
from antjam.orchestration.analysis.significance import load_test
from antjam.orchestration.config.statistics import TESTS
from tests.orchestration.analysis.rows import analysed, rows_of

TRIALS = 1500  # so a power of 0.8 has a standard error of 0.01


def standard(random, size):
    values = random.normal(size=size)
    return (values - values.mean()) / values.std(ddof=1)


def power(test, seeds, difference, deviations, level):
    random = np.random.default_rng(1)
    first, second = (random.normal(0, own, (TRIALS, seeds)) for own in deviations)
    pairs = [
        ((np.arange(seeds), a), (np.arange(seeds), b + difference))
        for a, b in zip(first, second, strict=True)
    ]
    return (outcomes_of(load_test(test), pairs).p_value < level).mean()


@pytest.mark.parametrize("test", TESTS)
@pytest.mark.parametrize(("runs", "deviation", "correction"), [(10, 10, "none"), (25, 14, "holm")])
def test_the_seeds_and_the_difference_that_are_named_give_a_power_of_80_percent(
    test, runs, deviation, correction
):
    random, deviations = np.random.default_rng(0), (deviation, deviation * (1 + (test == "welch")))
    a, b = standard(random, runs), standard(random, runs)
    b = b - a * (a @ b) / (a @ a)  # uncorrelated, as in the simulation
    b /= b.std(ddof=1)
    rows = rows_of("a", 1000 + deviations[0] * a) + rows_of("b", 1000 + deviations[1] * b)
    found = analysed(rows + rows_of("c", a + 900), test=test, correction=correction).tests.iloc[0]
    level, seeds = 0.05 / (3 if correction == "holm" else 1), int(found.seeds_needed)
    assert 0.77 < power(test, runs, 10 * found.detectable_percent, deviations, level) < 0.87
    assert 0.77 < power(test, seeds, 10, deviations, level) < 0.87


def test_it_agrees_with_cohens_table_and_follows_the_setting():
    values = 100 + 2 * standard(np.random.default_rng(0), 5)
    rows = rows_of("a", values) + rows_of("b", values)
    needed = [analysed(rows, difference=d).tests.seeds_needed[0] for d in (0.4, 1.0, 1.6)]
    assert needed == [394, 64, 26]  # for d = 0.2, 0.5 and 0.8


def test_samples_without_spread_or_size_give_no_false_promise():
    assert np.isnan(analysed(rows_of("a", [1]) + rows_of("b", [2])).tests.seeds_needed[0])
    few = analysed(rows_of("a", [5, 5, 5]) + rows_of("b", [6, 6, 6]), test="wilcoxon").tests.iloc[0]
    assert (few.detectable_percent, few.seeds_needed) == (np.inf, 6)
