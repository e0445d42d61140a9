import numpy as np
import pandas as pd
import pytest
from scipy import stats

from antjam.core import InputError
from tests.orchestration.analysis.rows import analysed, failures_of, rows_of


def test_a_mean_has_its_deviation_and_students_interval():
    (row,) = analysed(rows_of("a", [2, 4, 9]), level=0.1).summary.itertuples()
    interval = stats.t.interval(0.9, 2, loc=5, scale=stats.sem([2, 4, 9]))
    assert (row.runs, row.offline_performance, row.best_before_change) == (3, 5, 4)
    assert row.std == pytest.approx(13**0.5)
    assert (row.ci_low, row.ci_high) == pytest.approx(interval)
    assert row.robustness == pytest.approx((1 / 3 + 1 / 5 + 1 / 10) / 3)


def test_the_order_of_the_rows_changes_no_digit():
    random = np.random.default_rng(0)
    rows = rows_of("a", random.lognormal(0, 9, 40)) + rows_of("b", random.lognormal(0, 9, 40))
    one, other = analysed(rows), analysed(rows[::-1])
    pd.testing.assert_frame_equal(one.summary, other.summary, check_exact=True)
    pd.testing.assert_frame_equal(one.tests, other.tests, check_exact=True)


def test_every_gap_has_its_reason():
    rows = rows_of("a", [1, 2, 3]) + rows_of("b", [4]) + rows_of("c", [5, 5, 5])
    summary = analysed(rows, failures_of("b", [1, 2]) + failures_of("d", [0])).summary
    assert list(summary.note) == [
        "",
        "single run; runs failed; fewer runs than others",
        "constant",
        "no runs; runs failed",
    ]
    assert (list(summary.runs), list(summary.failed)) == ([3, 1, 3, 0], [0, 2, 0, 1])


def test_a_measure_that_no_run_has_is_refused():
    with pytest.raises(InputError, match="diversity=true"):
        analysed(rows_of("a", [1, 2]), measure="diversity")


@pytest.mark.parametrize(
    "other",
    [
        {"f": 3},
        {"m": 0.1},
        {"m": None},
        {"iterations": 6},
        {"instance_digest": "another file of the same name"},
        {"environment": "random_traffic"},
        {"environment_seed": "1"},
        {"environment_revision": "2"},
        {"environment_content": "other matrices"},
    ],
    ids=str,
)
def test_different_problems_share_neither_a_mean_nor_a_test(other):
    analysis = analysed(rows_of("a", [1, 3]) + rows_of("a", [5, 7], **other) + rows_of("b", [1, 2]))
    assert sorted(analysis.summary.offline_performance) == [1.5, 2, 6]
    assert list(analysis.tests.statistic) == pytest.approx([stats.ttest_ind([1, 3], [1, 2])[0]])
    assert not analysis.summary.duplicated(
        ["instance", "environment", "f", "m", "iterations", "algorithm"]
    ).any()


@pytest.mark.parametrize(
    "other",
    [{"algorithm_revision": "2"}, {"algorithm_content": "b"}, {"algorithm_params": '{"x": 1}'}],
    ids=str,
)
def test_set_ups_of_one_name_get_labels_that_differ(other):
    first = rows_of("a", [1, 3], algorithm_params='{"x": 0}')
    summary = analysed(
        first + rows_of("a", [5, 7], **{"algorithm_params": '{"x": 0}'} | other)
    ).summary
    assert sorted(summary.offline_performance) == [2, 6]
    assert summary.algorithm.is_unique


def test_variants_are_compared_in_the_order_of_their_numbers():
    labels = ["miaco", "miaco(ants=5)", "miaco(ants=10)", "saco"]
    analysis = analysed([row for label in labels[::-1] for row in rows_of(label, [1, 2])])
    assert analysis.algorithms == labels
    assert len(analysis.tests) == 6


def test_the_default_variant_stands_at_its_value():
    labels = {2: "miaco(immigrants=2)", 4: "miaco", 10: "miaco(immigrants=10)"}
    rows = [
        row
        for value, label in labels.items()
        for row in rows_of(label, [1], algorithm_params=f'{{"immigrants": {value}}}')
    ]
    assert analysed(rows).algorithms == list(labels.values())


def test_instances_go_by_size_unless_they_were_listed():
    rows = rows_of("a", [1], instance="big[:10]", cities=10) + rows_of("a", [1], instance="small")
    assert list(analysed(rows).summary.instance) == ["small", "big[:10]"]
    assert list(analysed(rows, names=["big", "small"]).summary.instance) == ["big[:10]", "small"]


def test_algorithms_come_in_the_order_that_was_asked_for():
    a, b = rows_of("a", [1, 2]), rows_of("b", [1, 2])
    assert analysed(a + b, order=[b[0]["setup"], a[0]["setup"]]).algorithms == ["b", "a"]
    assert analysed(a + b, names=["b", "a"]).algorithms == ["b", "a"]


def test_a_parameter_that_a_later_release_adds_splits_nothing_at_its_default():
    old, new = ({"environment_params": text} for text in ('{"a": 1}', '{"a": 1, "b": true}'))
    other = {"environment_params": '{"a": 1, "b": false}', "environment": "cyclic_traffic(b=false)"}
    rows = rows_of("a", [1, 2], **old) + rows_of("b", [3, 4], **new) + rows_of("c", [5, 6], **other)
    assert analysed(rows).tests[["first", "second"]].to_numpy().tolist() == [["a", "b"]]


def test_twins_with_and_without_diversity_give_one_run_for_each_seed():
    plain = [row | {"seconds": 1.0} for row in rows_of("a", [1, 2, 3])]
    measured = rows_of("a", [3, 6], seeds=[2, 3], diversity=0.25)
    failed = failures_of("a", [1, 9], diversity=0.25)
    (row,) = analysed(measured + plain, failed, measure="diversity").summary.itertuples()
    assert (row.algorithm, row.setup, row.runs, row.failed) == ("a", plain[0]["setup"], 4, 1)
    assert (row.offline_performance, row.diversity, row.seconds) == (3, 0.25, 3.5 / 4)
    assert "measured in some runs" in row.note
