"""Each city's cheapest neighbours, found without looking at all n^2 edges."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.environments.costs import Costs, cost, in_traffic
from antjam.core.instances.distances import city_count, distance, flattened, frozen
from antjam.core.jit import inlined, part


class Neighbours(NamedTuple):
    """Row i lists the cities that are cheapest to reach from i, in order; ties go by number."""

    city: NDArray[np.uint32]
    cost: NDArray[np.float64]


def cheapest_neighbours(costs: Costs, count: int) -> Neighbours:
    """Find `count` neighbours of each city, or all others if there are fewer."""
    size = city_count(costs.geometry)
    shape = (size, min(count, size - 1))
    found = Neighbours(np.empty(shape, np.uint32), np.empty(shape))
    axes, slack = flattened(costs.geometry)
    _find(costs, axes[0].argsort(), axes[0], slack, found)
    return Neighbours(frozen(found.city), frozen(found.cost))


@part
def _find(
    costs: Costs,
    order: NDArray[np.int64],
    position: NDArray[np.float64],
    slack: float,
    found: Neighbours,
) -> None:
    for rank, i in enumerate(order):
        if not _settled_nearby(costs, i, found):
            _sweep(costs, order, position, slack, rank, found)


@inlined
def _settled_nearby(costs: Costs, i: int, found: Neighbours) -> bool:
    """Go through the nearby cities until their distance alone rules them out."""
    if not len(costs.nearby):
        return False
    found.cost[i, :] = np.inf
    for j in costs.nearby[i]:
        length = distance(costs.geometry, i, j)
        if length > found.cost[i, -1]:
            return True
        _offer(found, i, j, in_traffic(costs, i, j, length))
    return costs.nearby.shape[1] == len(costs.nearby) - 1


@inlined
def _sweep(
    costs: Costs,
    order: NDArray[np.int64],
    position: NDArray[np.float64],
    slack: float,
    rank: int,
    found: Neighbours,
) -> None:
    """Go outward along one axis, to both sides in turn, until the gap alone is too wide."""
    i = order[rank]
    found.cost[i, :] = np.inf
    for reach in range(1, len(order)):
        in_range = False
        for other in (rank - reach, rank + reach):
            if 0 <= other < len(order):
                j = order[other]
                if abs(position[i] - position[j]) - slack <= found.cost[i, -1]:
                    in_range = True
                    _offer(found, i, j, cost(costs, i, j))
        if not in_range:
            return


@inlined
def _offer(found: Neighbours, i: int, j: int, price: float) -> None:
    """Insert `j` into row `i` if it belongs there."""
    cities, prices = found.city[i], found.cost[i]
    last = slot = len(cities) - 1
    if price > prices[last] or (price == prices[last] and j > cities[last]):
        return
    while slot > 0 and (
        price < prices[slot - 1] or (price == prices[slot - 1] and j < cities[slot - 1])
    ):
        cities[slot], prices[slot] = cities[slot - 1], prices[slot - 1]
        slot -= 1
    cities[slot], prices[slot] = j, price
