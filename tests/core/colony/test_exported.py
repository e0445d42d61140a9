"""The exported parts, called from plain Python as from a kernel."""

import numpy as np
import pytest

from antjam.core import colony as parts
from antjam.core.algorithms import MIACO
from antjam.core.colony import cost, kernel, offer, tour_cost, uniform
from antjam.core.environments import CyclicTraffic
from tests.core.samples import scattered

pytestmark = pytest.mark.filterwarnings("error")

SIZE = 12
LANDSCAPE = CyclicTraffic(scattered(SIZE), m=0.5).landscape(0)
FORMS = {
    "list": list,
    "int64": np.array,
    "uint32": lambda tour: np.array(tour, np.uint32),
    "reversed view": lambda tour: np.array(tour[::-1], np.uint32)[::-1],
}
TOUR = [3, 1, 4, 11, 5, 9, 2, 6, 10, 8, 7, 0]


def started():
    algorithm = MIACO(immigrants=0)
    algorithm.start(LANDSCAPE, 7)
    return algorithm


def test_an_algorithm_of_parts_in_plain_python_gives_the_bits_of_the_kernel():
    ours, theirs, trace = started(), started(), np.empty(5)
    theirs.search(trace)
    for expected in trace:
        parts.construct_tours(ours.colony, ours.trails, ours.costs)
        assert parts.update_best(ours.colony) == expected
        parts.keep_best_ants(ours.short, ours.colony)
        parts.rebuild_trails(ours.trails, ours.short, ours.params.tau_init, ours.tau_max)
    np.testing.assert_array_equal(ours.colony.tours, theirs.colony.tours)


@pytest.mark.parametrize("size", [100, 1200])
def test_ants_build_the_same_tours_on_a_landscapes_own_costs(size):
    landscape, tours = CyclicTraffic(scattered(size), m=0.5).landscape(0), []
    for is_plain in (False, True):
        algorithm = MIACO(candidates=4)
        algorithm.start(landscape, 7)
        algorithm.costs = landscape.costs if is_plain else algorithm.costs
        algorithm.search(np.empty(3))
        tours.append(algorithm.colony.tours)
    np.testing.assert_array_equal(*tours)


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_part_reads_a_tour_in_any_form(form):
    algorithm, memory, tour = started(), parts.new_memory(2, SIZE), form(TOUR)
    price = parts.tour_cost(algorithm.costs, tour)
    assert price == pytest.approx(LANDSCAPE.matrix()[TOUR, np.roll(TOUR, -1)].sum())
    assert parts.offer(algorithm.colony, tour, price) == price
    parts.replace_oldest(memory, tour, price)
    parts.replace_closest(memory, tour=tour, cost=price, symmetric=True)
    assert [algorithm.colony.best.tolist(), *memory.tours.tolist()] == [TOUR] * 3

    parts.reset_trails(algorithm.trails, 2.0)
    parts.deposit(algorithm.trails, tour, 4.0)
    parts.evaporate(algorithm.trails, 0.5)
    parts.clamp(algorithm.trails, 1.5, 9.0)
    assert [parts.trail_of(algorithm.trails, 3, city) for city in (1, 4)] == [3.0, 1.5]


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_part_writes_a_tour_in_any_form(form):
    def immigrant(tour):
        algorithm = started()
        parts.construct_tours(algorithm.colony, algorithm.trails, algorithm.costs)
        parts.update_best(algorithm.colony)
        parts.copy_base(algorithm.base, algorithm.colony, tour)
        assert list(tour) == algorithm.colony.best.tolist()
        for _ in range(4):
            parts.inver_over(tour, algorithm.colony, 1.0, 5)
        assert list(tour) != algorithm.colony.best.tolist()
        return list(tour)

    assert immigrant(form(TOUR)) == immigrant(np.zeros(SIZE, np.uint32))


@kernel
def _offer_backwards(colony, costs, tour):
    offer(colony, tour[::-1], cost=tour_cost(costs, tour[::-1]))
    return uniform(colony.random), cost(costs, 1, 2)


def test_a_kernel_may_pass_a_view_and_draws_what_python_draws():
    ours, theirs = started(), started()
    draw, price = _offer_backwards(theirs.colony, theirs.costs, np.array(TOUR, np.uint32))
    assert theirs.colony.best.tolist() == TOUR[::-1]
    assert (parts.uniform(ours.colony.random), parts.cost(ours.costs, 1, 2)) == (draw, price)
    assert parts.below(ours.colony.random, 1000) == int(1000 * uniform(theirs.colony.random))
