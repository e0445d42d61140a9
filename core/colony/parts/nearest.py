"""The nearest-neighbour tour, whose cost gives trails their scale."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import VISITED, new_visited
from antjam.core.colony.step.sieve import cheapest_unvisited, fetch_sieve, with_sieve
from antjam.core.compiling.jit import int64, part
from antjam.core.compiling.simd import item
from antjam.core.costs.costs import Costs, cost
from antjam.core.costs.neighbours import Neighbours
from antjam.core.environments.landscape import Landscape
from antjam.core.problems import PLAIN_TOUR
from antjam.core.tours.operations import Tour


def nearest_neighbour_cost(landscape: Landscape, neighbours: int = 20) -> float:
    """Return the cost of always going to the cheapest unvisited city, from city 0.

    With vehicles, that order is cut into routes. The number of `neighbours` affects only the speed.
    """
    return _walked(landscape, neighbours)[0]


def nearest_neighbour_tour(landscape: Landscape) -> Tour:
    return _walked(landscape, 20)[1]


def _walked(landscape: Landscape, neighbours: int) -> tuple[float, Tour]:
    neighbours = min(neighbours, landscape.size - 1)
    tour, costs = np.zeros(landscape.size, np.uint32), landscape.prepared(with_sieve, neighbours)
    total = _walk_greedily(
        costs, landscape.neighbours(neighbours), new_visited(1, len(tour))[0], tour
    )
    walk = landscape.problem.kept(tour)
    return total if landscape.problem is PLAIN_TOUR else landscape.tour_cost(walk), walk


@part
def _walk_greedily(costs: Costs, near: Neighbours, visited: NDArray[np.uint8], tour: Tour) -> float:
    size = len(near.city)
    i, total, visited[0] = int64(0), 0.0, VISITED
    for step in range(1, size):
        for slot in range(near.city.shape[1]):
            j, price = int64(near.city[i, slot]), near.cost[i, slot]
            if not item(visited, j):
                break
        else:
            fetch_sieve(costs, i)
            j, price = cheapest_unvisited(costs, visited, tour[:step], np.inf)
        i, tour[step], visited[j] = j, j, VISITED
        total += price
    return total + cost(costs, i, int64(0))
