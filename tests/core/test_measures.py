"""Measures of runs that are written out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from antjam.core import Run
from antjam.core.measures import NotRecovered, OfflineError, RecoveryTime, RelativeError

TRACE = np.array([200, 150, 100, 130, 104, 101, 300, 290, 280, 105.0])
WHOLE = np.r_[TRACE, 105, 105]
RUN = Run(trace=TRACE, best_tour=np.arange(3), f=3, seconds=0)
KNOWN = replace(RUN, optima=np.full(4, 100.0))


def test_a_run_parts_into_its_periods():
    assert [period.trace.tolist() for period in RUN.periods][2:] == [[300, 290, 280], [105]]
    assert [(p.reached.tolist(), p.length) for p in RUN.periods][2:] == [([1, 2, 3], 3), ([1], 1)]


def test_recovery_waits_for_the_optimum_or_else_for_the_last_cost():
    known, run = replace(KNOWN, trace=WHOLE), replace(RUN, trace=WHOLE)
    assert RecoveryTime(5).of(known) == pytest.approx((2 + 3 + 1) / 3)
    assert NotRecovered(5).of(known) == pytest.approx(1 / 3)
    assert (RecoveryTime(5).of(run), NotRecovered(5).of(run)) == (pytest.approx(5 / 3), 0)
    assert RecoveryTime(0).of(run) == pytest.approx(7 / 3)
    assert RecoveryTime(5).of(replace(RUN, f=10)) is None


def test_a_period_that_is_cut_short_counts_only_if_it_is_alone():
    assert RecoveryTime(5).of(KNOWN) == (2 + 3) / 2
    assert RecoveryTime(0).of(replace(RUN, trace=TRACE[:5])) == 2


def test_an_iterations_cost_is_reached_at_its_end_and_the_clocks_at_its_start():
    steps = {"trace": np.array([9, 200, 100, 90.0]), "ends": np.array([10, 12, 17, 20.0]), "f": 10}
    assert RecoveryTime(20).of(replace(RUN, **steps, f_unit="evaluations")) == 7
    assert RecoveryTime(20).of(replace(RUN, **steps, f_unit="milliseconds")) == 2


def test_errors_are_means_over_the_budget():
    assert OfflineError().of(KNOWN) == pytest.approx(TRACE.mean() - 100)
    halved = replace(RUN, optima=np.full(4, 50.0))
    assert RelativeError().of(halved) == pytest.approx(2 * TRACE.mean() - 100)
