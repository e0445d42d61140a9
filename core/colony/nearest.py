"""The nearest-neighbour tour, whose cost gives trails their scale."""

import numpy as np

from antjam.core.colony.fallback import cheapest_unvisited
from antjam.core.environments.costs import Costs, cost
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.neighbours import Neighbours
from antjam.core.jit import kernel


def nearest_neighbour_cost(landscape: Landscape, neighbours: int) -> float:
    """Return the cost of always going to the cheapest unvisited city, from city 0."""
    return _walk_greedily(landscape.costs, landscape.neighbours(neighbours))


@kernel
def _walk_greedily(costs: Costs, near: Neighbours) -> float:
    size = len(near.city)
    unvisited = np.zeros((size + 63) // 64 * 64, np.uint8)
    unvisited[1:size] = 1
    i, total = 0, 0.0
    for left in range(size - 1, 0, -1):
        for slot in range(near.city.shape[1]):
            j, price = np.int64(near.city[i, slot]), near.cost[i, slot]
            if unvisited[j]:
                break
        else:
            j, price = cheapest_unvisited(costs, unvisited, i, left, np.inf)
        i, unvisited[j] = j, 0
        total += price
    return total + cost(costs, i, 0)
