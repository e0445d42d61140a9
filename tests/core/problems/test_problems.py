"""The plain tour by hand, and a second problem that needs nothing but its class."""

import numpy as np
import pytest

from antjam.core import Instance, ProtocolError, solve
from antjam.core.algorithms import Algorithm
from antjam.core.environments import CyclicTraffic, Landscape
from antjam.core.problems import PlainTour

COSTS = np.array([[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]], float)


def test_a_tour_has_each_city_once_and_costs_its_legs():
    tour, costs = PlainTour(), Landscape.of_matrix(COSTS).costs
    walk = np.array([2, 0, 3, 1], np.uint32)
    assert tour.fault_of(walk, 4) is None
    assert "lacks city 3" in tour.fault_of(np.array([2, 0, 0, 1]), 4)
    assert "not 5 whole numbers" in tour.fault_of(walk, 5)
    assert (tour.legs(costs, walk).tolist(), tour.cost(costs, walk)) == ([7, 3, 11, 5], 26)
    assert (tour.start_of(walk), tour.routes(walk)[0].tolist()) == (1, [2, 0, 3, 1, 2])
    assert tour.starts(np.tile(walk, 3), 3).tolist() == [0, 4, 8]


class Shuttle(PlainTour):
    """Back to city 0 after each customer."""

    name = "shuttle"

    def fault_of(self, walk, size):
        return "it skips the depot" if walk[::2].any() else super().fault_of(np.unique(walk), size)


class Shuttles(CyclicTraffic):
    _problem_kind = Shuttle()


class Driving(Algorithm):
    walk: tuple[int, ...] = ()

    def start(self, landscape, seed):
        self.change(landscape)

    def change(self, landscape):
        self.landscape = landscape

    def search(self, trace):
        trace[:] = self.landscape.tour_cost(self.walk)
        return self.walk


def test_a_run_asks_its_problem_what_is_valid_and_what_it_costs():
    shuttles, walk = Shuttles(Instance.from_costs(COSTS)), [0, 2, 0, 1, 0, 3]
    run = solve(shuttles, Driving(walk=walk), f=2, tours=True)
    assert (run.best_tour.tolist(), run.tours[0].legs.tolist()) == (walk, [2, 7, 1, 4, 3, 10])
    with pytest.raises(ProtocolError, match="invalid tour: it skips the depot"):
        solve(shuttles, Driving(walk=[0, 1, 2, 3]), f=2)
    with pytest.raises(ProtocolError, match="not 4 whole numbers"):
        solve(CyclicTraffic(shuttles.instance), Driving(walk=walk), f=2)
