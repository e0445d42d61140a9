from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from antjam.core import InputError
from antjam.orchestration.analysis import significance
from antjam.orchestration.analysis.comparisons import _test_alike
from antjam.orchestration.analysis.significance import _ties, load_test
from antjam.orchestration.config.statistics import TESTS, StatisticsSettings
from tests.orchestration.analysis.rows import analysed, rows_of

SCIPY = {
    "student": stats.ttest_ind,
    "welch": lambda first, second: stats.ttest_ind(first, second, equal_var=False),
    "mann_whitney": stats.mannwhitneyu,
    "paired_t": stats.ttest_rel,
    "wilcoxon": stats.wilcoxon,
}
NUMBERS = ["statistic", "df", "p_value", "p_adjusted", "effect_size"]


def only_test(first, second, **statistics):
    (test,) = analysed(rows_of("a", first) + rows_of("b", second), **statistics).tests.itertuples()
    return test


@pytest.mark.parametrize("name", SCIPY)
def test_each_cell_gets_what_scipy_gives_for_it_alone(name):
    random = np.random.default_rng(1)
    samples = {m: random.normal([[100], [101]], [[1], [3]], (2, 7)) for m in (0.1, 0.2, 0.3)}
    samples[0.2] = samples[0.2].round()  # ties in one cell must not change the others' method
    rows = [
        row for m, (a, b) in samples.items() for row in rows_of("a", a, m=m) + rows_of("b", b, m=m)
    ]
    random.shuffle(rows)

    tests = analysed(rows, test=name).tests

    expected = [SCIPY[name](*two) for two in samples.values()]
    if name == "mann_whitney":
        expected[1] = SCIPY[name](*samples[0.2], method=stats.PermutationMethod())
    assert list(tests.statistic) == pytest.approx([result.statistic for result in expected])
    assert list(tests.p_value) == pytest.approx([result.pvalue for result in expected])


def test_the_default_is_the_papers_test_with_58_degrees_of_freedom():
    test = only_test(range(30), range(1, 31))
    assert (test.test, test.df) == ("student", 58)


@pytest.mark.parametrize("name", TESTS)
def test_minus_means_that_the_first_is_cheaper(name):
    low, high = [1, 3, 2, 5, 4, 7, 6], [20, 24, 28, 32, 36, 40, 44]
    assert only_test(low, high, test=name).sign == "-"
    assert only_test(high, low, test=name).sign == "+"
    assert only_test(low, low[::-1], test=name).sign == "~"


def test_minus_means_that_the_first_is_more_robust():
    test = only_test([1, 1.1, 1.2], [8, 9, 10], measure="robustness")
    assert (test.sign, test.effect_size > 0) == ("-", True)


def test_the_level_is_for_both_tails():
    # t = -3 / sqrt(2.5 * 2 / 5) = -3 on 8 degrees of freedom: p is 0.017, and 0.0085 in one tail.
    first, second = [1, 2, 3, 4, 5], [4, 5, 6, 7, 8]
    assert only_test(first, second, level=0.02).sign == "-"
    assert only_test(first, second, level=0.01).sign == "~"


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("student", -2 / 2.5**0.5),  # variances 1 and 4
        ("welch", -2 / 2.5**0.5),
        (
            "mann_whitney",
            (1 - 7) / 9,
        ),  # of nine pairs, the first is above in one and below in seven
        ("paired_t", -2 / 7**0.5),  # differences -5, 0 and -1
        ("wilcoxon", -1.0),
    ],
)
def test_effect_sizes_equal_hand_calculations(name, size):
    assert only_test([1, 2, 3], [6, 2, 4], test=name).effect_size == pytest.approx(size)


def test_the_rank_biserial_correlation_leaves_out_zero_differences():
    test = only_test([5, 6, 3, 2], [5, 5, 5, 5], test="wilcoxon")
    assert test.effect_size == pytest.approx((1 - 2 - 3) / 6)


def test_holm_adjusts_within_each_cell():
    a, b, c = (np.arange(5.0) + shift for shift in (0, 2.5, 5.1))
    rows = [
        row
        for m in (0.1, 0.5)
        for two in zip("abc", (a, b, c), strict=True)
        for row in rows_of(*two, m=m)
    ]
    ab, ac, bc = (stats.ttest_ind(*two).pvalue for two in [(a, b), (a, c), (b, c)])
    assert ac < bc < ab < 0.05 < 2 * bc

    tests = analysed(rows, correction="holm").tests

    assert list(tests.p_value) == pytest.approx([ab, ac, bc] * 2)
    assert list(tests.p_adjusted) == pytest.approx([2 * bc, 3 * ac, 2 * bc] * 2)
    assert "".join(tests.sign) == "~-~~-~"


def test_holm_does_not_count_pairs_that_were_not_tested():
    rows = rows_of("a", [1, 2, 3]) + rows_of("b", [3, 4, 6]) + rows_of("c", [9])
    tests = analysed(rows, correction="holm").tests
    assert list(tests.p_adjusted) == [tests.p_value[0], 1, 1]


def test_a_paired_test_uses_the_seeds_that_both_have():
    rows = rows_of("a", [50, 1, 2, 4], seeds=[0, 1, 2, 3]) + rows_of(
        "b", [2, 5, 6, 70], seeds=[1, 2, 3, 4]
    )
    (test,) = analysed(rows, test="paired_t").tests.itertuples()
    assert test.p_value == pytest.approx(stats.ttest_rel([1, 2, 4], [2, 5, 6]).pvalue)
    assert (test.first_runs, test.note) == (3, "common seeds only")


def test_unequal_runs_are_tested_and_marked():
    test = only_test([1, 2, 4], [3, 5, 6, 9])
    assert test.p_value == pytest.approx(stats.ttest_ind([1, 2, 4], [3, 5, 6, 9]).pvalue)
    assert test.note == "unequal runs"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", TESTS)
@pytest.mark.parametrize(
    ("first", "second", "sign", "note"),
    [
        ([1], [2], "~", "too few runs to test"),
        ([1], [2, 3, 4], "~", "too few runs to test"),
        ([5] * 8, [5] * 8, "~", "constant samples"),
        ([0.1 + 0.2] * 8, [0.3] * 8, "~", "constant samples"),
        ([5] * 8, [6] * 8, "-", "constant samples"),
    ],
)
def test_degenerate_samples_get_a_marked_entry_without_nan(name, first, second, sign, note):
    test = only_test(first, second, test=name)
    assert (test.sign, test.note) == (sign, note)
    assert not np.isnan([test.statistic, test.p_value, test.p_adjusted, test.effect_size]).any()


@pytest.mark.parametrize("name", ["mann_whitney", "wilcoxon"])
def test_a_rank_test_takes_no_rounding_error_for_a_difference(name):
    # Both find one tour in nine runs of ten, and sum it from different cities.
    test = only_test([0.3] * 9 + [0.5], [0.1 + 0.2] * 9 + [0.4], test=name)
    assert test.sign == "~"
    assert test.p_value == pytest.approx(SCIPY[name]([3] * 9 + [5], [3] * 9 + [4]).pvalue)


def test_one_algorithm_gives_no_test_but_all_the_columns():
    tests = analysed(rows_of("a", [1, 2])).tests
    assert tests.empty
    assert {"instance", "first", "second", "sign", *NUMBERS} <= set(tests.columns)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"test": "welsh"}, 'did you mean "welch"'),
        ({"level": 5.0}, "statistics.level is 5.0"),
        ({"correction": "sidak"}, "none, holm"),
        ({"measure": "robust"}, 'did you mean "robustness"'),
    ],
)
def test_bad_settings_are_refused_with_the_way_out(given, message):
    with pytest.raises(InputError, match=message):
        StatisticsSettings(**given)


@pytest.mark.parametrize(
    ("name", "first", "second", "exact"),
    [
        ("wilcoxon", [5] * 30, [5] * 26 + [6] * 4, 2 / 2**4),
        ("paired_t", [5] * 30, [5] * 26 + [6] * 4, 2 / 2**4),
        *((name, [1] * 3, [2] * 3, 2 / 20) for name in ("mann_whitney", "student", "welch")),
    ],
)
def test_ties_get_the_share_of_arrangements_that_are_as_extreme(name, first, second, exact):
    test = only_test(first, second, test=name)
    assert (test.p_value, test.sign, test.permuted) == (pytest.approx(exact), "~", True)


def test_drawn_arrangements_come_near_the_exact_value_and_are_always_the_same():
    first, second = [1] * 28 + [2] * 2, [1] * 22 + [2] * 8
    exact = stats.fisher_exact([[28, 2], [22, 8]]).pvalue
    alone = only_test(first, second, test="mann_whitney").p_value
    rows = rows_of("a", first[::-1]) + rows_of("b", second) + rows_of("c", [1, 2] * 15)
    assert alone == pytest.approx(exact, abs=0.006)
    assert alone == analysed(rows, test="mann_whitney").tests.p_value[0]


def test_a_clear_difference_under_ties_outlasts_any_correction():
    assert only_test([1] * 30, [2] * 30, test="mann_whitney").p_value < 1e-9


@pytest.mark.parametrize("name", TESTS)
@pytest.mark.parametrize("runs", [2, 3, 4, 6, 10, 30])
@pytest.mark.parametrize("chances", [(0.5, 0.5), (0.9, 0.1), (0.7, 0.2, 0.1)], ids=str)
def test_each_test_keeps_its_level_under_heavy_ties(monkeypatch, name, runs, chances):
    monkeypatch.setattr(_ties, "ARRANGEMENTS", 999)  # any number keeps the level
    trials, random = 3000, np.random.default_rng(runs)
    first, second = 7542.0 + random.choice(len(chances), (2, trials, runs), p=chances)
    p_values = _test_alike(load_test(name), first, second)[0][:, 2]
    assert (p_values < 0.05).sum() <= stats.binom.ppf(0.99, trials, 0.05)


def test_every_file_of_a_test_can_be_chosen():
    files = Path(significance.__file__).parent.glob("[!_]*.py")
    assert sorted(path.stem for path in files) == sorted(TESTS)
