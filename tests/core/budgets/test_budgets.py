"""Periods of evaluations and of CPU time, against hand calculations."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from antjam.core import InputError, Instance, ProtocolError, load_instance, solve
from antjam.core.algorithms import MIACO, PACO, SACO, Algorithm, Memetic
from antjam.core.environments import CyclicTraffic, Environment, NodeChanges
from antjam.core.environments.cache import PREPARED

# The nearest-neighbour tour 0 1 2 3 costs 33 times the period's factor, and GOOD 18 times.
COSTS = np.array([[0, 1, 5, 30], [1, 0, 1, 11], [5, 1, 0, 1], [30, 11, 1, 0]], float)
BAD, GOOD = [0, 2, 1, 3], [0, 1, 3, 2]


class Dearer(Environment):
    uses_m = False

    def costs(self, period):
        return COSTS * (period + 1)


class Scripted(Algorithm):
    """Each iteration uses `price`. From the `lucky` one of a period on, the tour is GOOD."""

    price: float = 1
    lucky: int = 1

    def start(self, landscape, seed):
        self.change(landscape)

    def change(self, landscape):
        self.landscape, self.done = landscape, 0

    def search(self, trace):
        for at in range(len(trace)):
            self.pay()
            tour = GOOD if self.done >= self.lucky else BAD
            trace[at], self.done = self.landscape.tour_cost(tour), self.done + 1
        return tour

    def pay(self):
        Clock.now += self.price / 1000


class Counting(Scripted):
    def pay(self):
        self.evaluations_used += self.price


class Clock:
    now = 0.0


@pytest.fixture
def clock(monkeypatch):
    """CPU time passes only when `Scripted` says so."""
    monkeypatch.setattr(Clock, "now", 0.0)
    monkeypatch.setattr(time, "thread_time", lambda: Clock.now)
    monkeypatch.setattr("antjam.core.stopwatch._used_since", lambda _: 0.0)


def scripted(algorithm, f_unit, f=10, periods=3):
    environment = Dearer(Instance.from_costs(COSTS))
    return solve(environment, algorithm, f=f, f_unit=f_unit, periods=periods)


@pytest.fixture(scope="module")
def traffic():
    return CyclicTraffic(load_instance("eil76", fraction=0.4), m=0.5)


def test_25_ants_and_500_evaluations_equal_20_iterations(traffic):
    counted = solve(traffic, SACO(), f=500, f_unit="evaluations")
    plain = solve(traffic, SACO(), f=20, iterations=500)
    assert np.array_equal(counted.trace, plain.trace)
    for measure in ("offline_performance", "best_before_change", "robustness"):
        assert getattr(counted, measure) == getattr(plain, measure)


def test_what_an_iteration_overshoots_the_next_period_lacks():
    run = scripted(Counting(price=4), "evaluations")
    assert run.ends.tolist() == [4, 8, 10, 16, 20, 24, 28, 30]
    assert run.trace.tolist() == [47, 18, 18, 94, 36, 141, 54, 54]
    assert run.offline_performance == pytest.approx((188 + 108 + 564 + 144 + 564 + 324) / 30)
    assert run.best_before_change == 36


def test_a_period_that_an_iteration_swallows_scores_the_last_tour():
    run = scripted(Counting(price=25), "evaluations")
    assert (run.ends.tolist(), run.trace.tolist()) == ([10, 20, 30], [47, 94, 141])


def test_cities_replaced_in_a_swallowed_period_are_told_later(traffic):
    told = []

    class Listening(SACO):
        def change(self, landscape):
            told.append(landscape.replaced.tolist())
            super().change(landscape)

    environment = NodeChanges(traffic.instance, m=0.1)
    solve(environment, Listening(), f=10, f_unit="evaluations", periods=3)
    assert told == [
        sorted({*environment.landscape(1).replaced, *environment.landscape(2).replaced})
    ]


@pytest.mark.parametrize(
    ("algorithm", "ends"),
    [
        (PACO(ants=5), [5, 10, 17, 20]),  # two stored tours are costed anew
        (MIACO(ants=5, short_memory=3, immigrants=2), [5, 10, 16, 20]),
        (MIACO(ants=5, short_memory=3, immigrants=2, count_immigrants=True), [7, 10, 20]),
    ],
)
def test_every_tour_that_is_costed_counts(traffic, algorithm, ends):
    assert solve(traffic, algorithm, f=10, f_unit="evaluations", periods=2).ends.tolist() == ends


def test_local_search_pays_for_its_edges(traffic):
    algorithm, landscape = Memetic(construct=False), traffic.landscape(0)
    algorithm.start(landscape, 0)
    algorithm.search(np.empty(1))
    # Each city's two edges are looked up at least once, beside the tours that are costed.
    assert algorithm.evaluations_used > 4


def test_an_algorithm_that_does_not_count_is_refused():
    with pytest.raises(InputError, match=r"scripted does not count them.*evaluations_used"):
        scripted(Scripted(), "evaluations")
    with pytest.raises(ProtocolError, match="has stood at 0"):
        scripted(Counting(price=0), "evaluations")
    with pytest.raises(ProtocolError, match="never falls"):
        scripted(Counting(price=-1), "evaluations")


def test_under_the_clock_work_counts_once_it_is_finished(clock):
    run = scripted(Scripted(price=4), "milliseconds")
    # BAD never beats the tour that is held. GOOD comes at 8 ms, and is held from then on.
    assert run.trace.tolist() == [33, 18, 36, 54]
    assert run.ends == pytest.approx([8, 10, 20, 30])
    assert run.offline_performance == pytest.approx((8 * 33 + 2 * 18 + 360 + 540) / 30)


def test_a_tour_that_is_finished_late_counts_from_then_on(clock):
    run = scripted(Scripted(price=25, lucky=0), "milliseconds")
    assert run.trace.tolist() == [33, 66, 99, 54]
    assert run.ends == pytest.approx([10, 20, 25, 30])
    assert scripted(Scripted(price=35, lucky=0), "milliseconds").best_tour.tolist() == [0, 1, 2, 3]


def test_short_iterations_share_a_call_and_keep_their_times(clock):
    run = scripted(Scripted(price=0.01, lucky=432), "milliseconds", periods=1)
    assert run.ends == pytest.approx([4.33, 10])


def test_a_plug_in_that_forgets_its_best_between_calls_runs_under_the_clock(clock):
    class Forgetful(Scripted):
        def search(self, trace):
            self.lucky = 0 if self.done == 1 else 10**6
            return super().search(trace)

    assert scripted(Forgetful(price=2), "milliseconds", periods=1).trace.tolist() == [33, 18]


def test_under_the_clock_each_run_prepares_its_states_itself(traffic):
    prepared = []

    def prepare(landscape):
        prepared.append(landscape)

    class Preparing(SACO):
        def start(self, landscape, seed):
            landscape.prepared(prepare)
            super().start(landscape, seed)

    PREPARED.clear()
    for _ in range(3):
        solve(traffic, Preparing(), f=1, f_unit="milliseconds", periods=1)
    assert len(prepared) == 3 + 1  # the first was to warm up


def test_the_clock_counts_an_algorithms_threads():
    def spin():
        until = time.thread_time() + 0.02
        while time.thread_time() < until:
            pass

    class Threaded(Scripted):
        def pay(self):
            with ThreadPoolExecutor(1) as pool:
                pool.submit(spin).result()

    # Two iterations take at least 40 ms, so GOOD cannot come within 30.
    assert scripted(Threaded(), "milliseconds", f=30, periods=1).trace.tolist() == [33]


@pytest.mark.parametrize(("f_unit", "f"), [("evaluations", 60), ("milliseconds", 1)])
def test_diversity_is_a_mean_over_the_budget(traffic, f_unit, f):
    run = solve(traffic, SACO(), f=f, f_unit=f_unit, periods=3, diversity=True)
    assert run.diversity == pytest.approx(
        run.diversity_trace @ np.diff(run.ends, prepend=0) / 3 / f
    )
    assert 0 < run.diversity < 1


def test_the_length_is_given_in_one_way(traffic):
    with pytest.raises(InputError, match="iterations is 5, but f_unit is evaluations"):
        solve(traffic, SACO(), f=5, iterations=5, f_unit="evaluations")
