"""Stored tours after a change of cities."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.sieve import cheaper
from antjam.core.colony.tours import Tour
from antjam.core.environments.costs import Costs, cost
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.neighbours import Neighbours
from antjam.core.jit import inlined, kernel
from antjam.core.simd import bits, load16, lowest_bit

OUT = -1


def repair(tours: NDArray[np.uint32], landscape: Landscape, neighbours: int = 20) -> None:
    """Drop the replaced cities from each tour, and add the new ones by cheapest insertion."""
    if len(landscape.replaced):
        near = landscape.neighbours(neighbours)
        for tour in tours:
            _reinsert(tour, landscape.replaced, landscape.costs, near)


@kernel
def _reinsert(tour: Tour, replaced: NDArray[np.int64], costs: Costs, near: Neighbours) -> None:
    size = len(tour)
    following, previous = np.zeros(size, np.int64), np.zeros(size, np.int64)
    length = np.full((size + 15) // 16 * 16, -np.inf)  # of the edge that leaves each city
    for city in replaced:
        following[city] = OUT
    kept, count = np.full(size, replaced[0]), 0  # with no city left, a new one starts the tour
    for city in tour:
        if following[city] != OUT:
            kept[count] = city
            count += 1
    kept = kept[: max(count, 1)]
    for step in range(len(kept)):
        _link(following, previous, length, costs, kept[step - 1], kept[step])

    for city in replaced:
        if following[city] == OUT:
            a = _cheapest_place(following, previous, length, costs, near, city)
            _link(following, previous, length, costs, city, following[a])
            _link(following, previous, length, costs, a, city)

    city = kept[0]
    for step in range(size):
        tour[step], city = city, following[city]


@inlined
def _link(
    following: NDArray[np.int64],
    previous: NDArray[np.int64],
    length: NDArray[np.float64],
    costs: Costs,
    a: int,
    b: int,
) -> None:
    following[a], previous[b], length[a] = b, a, cost(costs, a, b) if a != b else 0.0


@inlined
def _cheapest_place(
    following: NDArray[np.int64],
    previous: NDArray[np.int64],
    length: NDArray[np.float64],
    costs: Costs,
    near: Neighbours,
    city: int,
) -> int:
    """Return the city after which `city` adds least; of equals, the lowest.

    Edges that touch its neighbours come first. Any other edge has both ends at least `radius` away,
    so it can win only if it is longer than 2 * radius - least, and few are.
    """
    least, place = np.inf, OUT
    for neighbour in near.city[city]:
        if following[neighbour] != OUT:
            for a in (previous[neighbour], np.int64(neighbour)):
                added = cost(costs, a, city) + cost(costs, city, following[a]) - length[a]
                place, least = cheaper(place, least, a, added)
    radius = near.cost[city, -1] * (1 - 1e-9) if costs.symmetric else 0.0
    for start in range(0, len(length), 16):
        found = bits(load16(length, start) > 2 * radius - least * (1 + 1e-9) - 1e-300)
        while found:
            a = start + lowest_bit(found)
            added = cost(costs, a, city) + cost(costs, city, following[a]) - length[a]
            place, least = cheaper(place, least, a, added)
            found &= found - 1
    return place
