"""An algorithm that asks for its budget, and hands in tours in mid-call."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from antjam.core import Instance, Planner, ProtocolError
from tests.core.budgets.test_budgets import BAD, COSTS, GOOD, Clock, Counting, Scripted, scripted
from tests.core.budgets.test_budgets import clock as clock


class Blocking(Scripted):
    """Finds GOOD after `price` ms, and returns only `over` ms after its time is up."""

    over: float = 0

    def search(self, trace):
        if self.budget_left("milliseconds"):
            self.pay()
            self.offer(GOOD)
            left = self.budget_left("milliseconds")
            Clock.now += (left + self.over + 1e-9) / 1000
        trace[:] = self.landscape.tour_cost(BAD)
        return BAD


@pytest.mark.usefixtures("clock")
def test_an_offered_tour_counts_from_its_moment_though_the_call_blocks():
    run = scripted(Blocking(price=3), "milliseconds", periods=2)
    assert run.trace.tolist() == [33, 18, 36]
    assert run.ends == pytest.approx([3, 10, 20])


@pytest.mark.usefixtures("clock")
def test_an_offer_after_the_change_counts_in_its_own_period_at_the_new_costs():
    run = scripted(Blocking(price=14, over=12), "milliseconds")
    assert run.trace.tolist() == [33, 66, 36, 54]
    assert run.ends == pytest.approx([10, 14, 20, 30])


@pytest.mark.usefixtures("clock")
def test_reading_the_clocks_of_its_helpers_is_not_the_algorithms_time(monkeypatch):
    def slow(_):
        Clock.now += 1
        return 0.001

    monkeypatch.setattr("antjam.core.stopwatch._used_since", slow)
    monkeypatch.setattr("antjam.core.stopwatch._LONGEST_UNASKED", -1)
    monkeypatch.setattr("antjam.core.stopwatch._SHORTEST_UNASKED", -1)
    assert scripted(Blocking(price=3), "milliseconds", periods=1).ends == pytest.approx([3, 10])


def test_in_other_units_an_offer_counts_when_the_call_ends():
    class Offering(Scripted):
        def pay(self):
            self.offer(GOOD)

    assert scripted(Offering(lucky=9), "iterations", f=3, periods=1).trace.tolist() == [47, 47, 18]


def test_what_is_left_is_given_in_the_runs_unit_and_is_0_in_the_others():
    class Asking(Counting):
        def pay(self):
            left.append([*map(self.budget_left, ["iterations", "evaluations", "milliseconds"])])
            super().pay()

    left = []
    scripted(Asking(price=4), "evaluations", periods=2)
    assert left == [[0, 10, 0], [0, 6, 0], [0, 2, 0], [0, 8, 0], [0, 4, 0]]
    left = []
    scripted(Asking(), "iterations", f=2, periods=1)
    assert left == [[2, 0, 0], [1, 0, 0]]
    left = []
    Planner(Instance.from_costs(COSTS), Asking()).improve(60, iterations=2)
    assert [own[:2] for own in left] == [[2, 0], [1, 0]]
    assert 60_000 > left[0][2] > left[1][2] > 0


def in_a_thread(algorithm):
    with ThreadPoolExecutor(1) as pool:
        pool.submit(algorithm.offer, GOOD).result()


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        (lambda algorithm: algorithm.offer([0, 1, 1, 2]), "offer: invalid tour: it lacks city 3"),
        (lambda algorithm: algorithm.budget_left("seconds"), "give one of iterations"),
        (in_a_thread, "only in the thread of that call"),
    ],
)
def test_a_bad_call_is_named(fault, message):
    class Faulty(Scripted):
        pay = fault

    with pytest.raises(ProtocolError, match=message):
        scripted(Faulty(), "iterations")
