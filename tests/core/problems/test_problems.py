"""The plain tour by hand."""

import numpy as np

from antjam.core.environments import Landscape
from antjam.core.problems import PlainTour
from antjam.core.problems.problem import routes_of

COSTS = np.array([[0, 1, 2, 3], [4, 0, 5, 6], [7, 8, 0, 9], [10, 11, 12, 0]], float)


def test_a_tour_has_each_city_once_and_costs_its_legs():
    tour, costs = PlainTour(), Landscape.of_matrix(COSTS).costs
    walk = np.array([2, 0, 3, 1], np.uint32)
    assert tour.fault_of(walk, 4) is None
    assert "lacks city 3" in tour.fault_of(np.array([2, 0, 0, 1]), 4)
    assert "not 5 whole numbers" in tour.fault_of(walk, 5)
    assert (tour.legs(costs, walk).tolist(), tour.cost(costs, walk)) == ([7, 3, 11, 5], 26)
    assert (tour.start_of(walk), routes_of(walk)[0].tolist()) == (1, [2, 0, 3, 1, 2])
    assert tour.starts(np.tile(walk, 3), 3).tolist() == [0, 4, 8]
