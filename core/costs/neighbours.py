"""Each city's cheapest neighbours, found without an n x n array of their own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.simd import bits, item, lowest_bit
from antjam.core.costs.costs import Costs, cost, in_traffic
from antjam.core.costs.tree import (
    WIDTH,
    Tree,
    advance,
    box_gaps,
    city_gaps,
    reach,
    tree_of,
)
from antjam.core.instances.distances import city_count, distance, frozen

_BLOCK = 32  # rows of a matrix, which stay in the CPU's cache
_FEW = 100  # cities are all tried sooner than their tree is grown


class Neighbours(NamedTuple):
    """Row i lists the cities that are cheapest to reach from i, in order; ties go by number."""

    city: NDArray[np.uint32]
    cost: NDArray[np.float64]


def cheapest_neighbours(costs: Costs, count: int) -> Neighbours:
    """Find `count` neighbours of each city, or all others if there are fewer."""
    size = city_count(costs.geometry)
    shape = (size, min(count, size - 1))
    found = Neighbours(np.empty(shape, np.uint32), np.empty(shape))
    if len(matrix := costs.geometry.matrix) and not costs.traffic.m:
        for first in range(0, size, _BLOCK):  # a city is its own cheapest, at a cost of 0
            bounds = np.partition(matrix[first : first + _BLOCK], shape[1])[:, shape[1]].copy()
            _find_within(matrix, first, bounds, found)
    else:
        _find(costs, tree_of(costs.geometry) if size > _FEW else None, found)
    return Neighbours(frozen(found.city), frozen(found.cost))


@part
def _find_within(
    matrix: NDArray[np.float64], first: int, bounds: NDArray[np.float64], found: Neighbours
) -> None:
    for row, bound in enumerate(bounds):
        i = first + row
        _clear(found, i)
        for j, price in enumerate(matrix[i]):
            if price <= bound and j != i:
                _offer(found, i, j, price)


@part
def _find(costs: Costs, tree: Tree | None, found: Neighbours) -> None:
    """Without a tree, numba compiles nothing of the search in one."""
    size = len(found.city)
    if tree is not None:
        for leaf in range(tree.cities.size):
            i = int64(item(tree.cities, leaf))
            if i < size and not _settled_nearby(costs, i, found):
                _search(costs, tree, i, found)
        return
    for i in range(size):
        if not _settled_nearby(costs, i, found):
            _clear(found, i)
            for j in range(size):
                if j != i:
                    _offer(found, i, j, cost(costs, i, j))


@inlined
def _settled_nearby(costs: Costs, i: int, found: Neighbours) -> bool:
    """Go through the nearby cities until their distance alone rules them out."""
    if not len(costs.nearby):
        return False
    _clear(found, i)
    for j in costs.nearby[i]:
        length = distance(costs.geometry, i, int64(j))
        if length > found.cost[i, -1]:
            return True
        _offer(found, i, int64(j), in_traffic(costs, i, int64(j), length))
    return costs.nearby.shape[1] == len(costs.nearby) - 1


@inlined
def _search(costs: Costs, tree: Tree, i: int, found: Neighbours) -> None:
    _clear(found, i)
    group = tried = int64(0)
    within = reach(tree, np.inf)
    while group >= 0:
        gaps = box_gaps(tree, i, group)
        group, tried, leaf = advance(tree, group, tried, gaps, bits(gaps <= within))
        near = bits(city_gaps(tree, i, leaf) <= within) if leaf >= 0 else 0
        while near:
            j = int64(item(tree.cities, leaf * WIDTH + lowest_bit(near)))
            if j != i:
                _offer(found, i, j, cost(costs, i, j))
            near &= near - 1
        within = reach(tree, found.cost[i, -1])


@inlined
def _clear(found: Neighbours, i: int) -> None:
    for slot in range(found.cost.shape[1]):
        found.cost[i, slot] = np.inf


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
