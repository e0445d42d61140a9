"""No test, rank or mark changes with the unit of the costs, or with an offset."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from antjam.orchestration.analysis.comparisons import outcomes_of, samples_of
from antjam.orchestration.analysis.power import VARIANCES
from antjam.orchestration.analysis.significance import _ties, load_test
from antjam.orchestration.config.measures import MEASURES
from antjam.orchestration.config.statistics import TESTS
from antjam.orchestration.report.tables.means import is_best
from tests.orchestration.analysis.rows import analysed, rows_of

# The factor, the offset, and how closely the numbers can still agree.
CHANGES = [
    (0.1, 0, 1e-9),
    (1 / 60, 0.3, 1e-9),
    (1.609344e-9, 0, 1e-9),
    (np.pi * 1e11, 0, 1e-9),
    (1, 1e12, 1e-9),
    (1, 1e15, 1e-9),
    (0.1, 1e9 / 7, 1e-4),
    (1 / 3, 1e12 / 3, 1e-2),
]


def outcomes(name, pairs):
    samples = [[(np.arange(len(own)), own) for own in pair] for pair in pairs]
    return outcomes_of(load_test(name), samples).drop(columns=VARIANCES)  # in percent of the mean


def test_wilcoxon_keeps_the_ties_that_a_subtraction_would_break():
    b = np.array([3476, 1633, 1333, 2483, 3062, 3464, 2528, 5247.0])
    a = b + np.array([1, 2, 2, 1, -1, 1, 1, 1])
    # Of 256 ways to give signs, 7 have no minus, or only one and that on a 1.
    assert list(outcomes("wilcoxon", [(a, b), (a / 10, b / 10)]).p_value) == [14 / 256] * 2


@pytest.mark.parametrize("name", TESTS)
def test_no_test_changes_with_the_unit_or_an_offset(monkeypatch, name):
    monkeypatch.setattr(_ties, "ARRANGEMENTS", 499)
    random, pairs = np.random.default_rng(0), []
    for sizes in [(4, 4), (8, 8), (5, 9), (24, 24)]:
        for levels in (1, 2, 3, 4, 40):
            for width in (1, 5000):
                base = random.integers(1000, 1000 + width, max(sizes))
                first, second = (base[:n] + random.integers(levels, size=n) for n in sizes)
                pairs += [(1.0 * first, second + shift) for shift in (0.0, 1.0)]
    plain = outcomes(name, pairs)
    assert 10 < plain.permuted.sum() < len(pairs)

    for factor, offset, close in CHANGES:
        changed = outcomes(name, [[own * factor + offset for own in pair] for pair in pairs])
        pd.testing.assert_frame_equal(changed, plain, rtol=close, atol=close / 10)


@pytest.mark.parametrize("name", TESTS)
def test_large_whole_numbers_that_differ_by_one_are_no_tie(name):
    analysis = analysed(rows_of("a", [2e12] * 8) + rows_of("b", [2e12 + 1] * 8), test=name)
    assert (list(analysis.tests.sign), list(analysis.summary["rank"])) == (["-"], [1, 2])


def test_ranks_marks_and_tests_across_cells_do_not_change_either():
    random = np.random.default_rng(1)
    values = random.integers(1000, 9000, (9, 1, 1)) + random.integers(3, size=(9, 3, 3))

    def found(factor, offset):
        rows = [
            row
            for at, cell in enumerate(values * factor + offset)
            for name, own in zip("abc", cell, strict=True)
            for row in rows_of(name, own, m=(at + 1) / 20)
        ]
        (part,) = analysed(rows).parts
        marks = part.means[["rank", "note"]].assign(best=is_best(part.means, "offline_performance"))
        return marks, part.standings.pairs

    marks, pairs = found(1, 0)
    sums = values.sum(axis=2)
    assert list(marks["rank"]) == list(stats.rankdata(sums, axis=1).ravel())
    for pair in pairs.itertuples():
        first, second = (sums[:, "abc".index(name)] for name in (pair.first, pair.second))
        gaps = (first - second)[first != second]
        ranks = stats.rankdata(abs(gaps))
        totals = np.array(list(product((-1, 1), repeat=len(gaps)))) @ ranks
        assert pair.p_value == pytest.approx((abs(totals) >= abs(np.sign(gaps) @ ranks)).mean())
    for factor, offset, _ in CHANGES[1::2]:
        changed = found(factor, offset)
        pd.testing.assert_frame_equal(changed[0], marks)
        pd.testing.assert_frame_equal(changed[1], pairs)


def test_one_long_tour_summed_from_different_cities_is_a_tie():
    legs = np.random.default_rng(0).uniform(1, 100, 5000)
    sums = np.sort([np.roll(legs, 97 * start).cumsum()[-1] for start in range(20)])
    assert sums[0] < sums[-1]
    analysis = analysed(rows_of("a", sums[:10]) + rows_of("b", sums[10:]))
    assert (list(analysis.tests.p_value), list(analysis.summary["rank"])) == ([1], [1.5, 1.5])


def test_an_error_has_the_rounding_of_the_costs_that_it_came_from():
    costs = np.repeat([30000.3, np.nextafter(30000.3, np.inf)], 8)
    runs = pd.DataFrame({"setup": np.repeat(["a", "b"], 8), "seed": [*range(8)] * 2})
    runs = runs.assign(offline_performance=costs, offline_error=costs - 30000)
    samples = samples_of(
        pd.DataFrame({"setup": ["a", "b"], "cell": 0}), runs, MEASURES["offline_error"]
    )
    assert list(outcomes_of(load_test("mann_whitney"), [samples]).p_value) == [1]


def test_permutations_work_with_the_shapes_of_numpy_2_0_0(monkeypatch):
    def unique(values, unique=np.unique, **options):
        found = unique(values, **options)
        is_by_row = options.get("axis") == 0 and options.get("return_inverse")
        return (found[0], found[1].reshape(-1, 1)) if is_by_row else found

    monkeypatch.setattr(np, "unique", unique)
    pairs = [(np.ones(3), np.array(second)) for second in ([2.0, 2, 2], [1.0, 2, 2])]
    assert list(outcomes("mann_whitney", pairs).p_value) == pytest.approx([2 / 20, 8 / 20])
