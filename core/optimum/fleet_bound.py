"""A quick lower bound for vehicles. It is valid for any costs, but seldom close."""

import math

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.costs import spokes
from antjam.core.environments import Landscape
from antjam.core.instances.fleet import Fleet
from antjam.core.optimum.graph import TOLERANCE


def fleet_bound(landscape: Landscape, fleet: Fleet, *, with_matrix: bool) -> float:
    """Take the better of two.

    Each customer is left once, and the depot by as many vehicles as the demands need. And a route
    costs at least the shortest way to its farthest customer and back, so at least the mean of these
    ways by demand (Haimovich and Rinnooy Kan, 1985).
    """
    shares = fleet.demands / fleet.limit * (1 - TOLERANCE)
    vehicles = max(math.ceil(math.fsum(shares)), 1)
    first_legs = np.sort(spokes(landscape.costs)[0][1:])[:vehicles]
    bound = math.fsum(landscape.neighbours(1).cost[1:, 0]) + math.fsum(first_legs)
    if with_matrix:
        ways = _shortest_ways(landscape.matrix()) + _shortest_ways(landscape.matrix().T)
        bound = max(bound, math.fsum(ways * shares))
    return bound


def _shortest_ways(costs: NDArray[np.float64]) -> NDArray[np.float64]:
    """Dijkstra's algorithm, from city 0. SciPy's would take a cost of 0 for no road."""
    ways, is_open = costs[0].copy(), np.ones(len(costs), np.bool_)
    for _ in range(len(costs)):
        city = np.where(is_open, ways, np.inf).argmin()
        is_open[city] = False
        np.minimum(ways, ways[city] + costs[city], out=ways)
    return ways
