"""Stored tours after a change of cities."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.tours import Tour
from antjam.core.colony.step.band import padded
from antjam.core.colony.step.sieve import cheaper
from antjam.core.environments.costs import Costs, cost
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.neighbours import Neighbours
from antjam.core.jit import inlined, int64, part
from antjam.core.simd import bits, item, load16, lowest_bit

OUT = -1

# A new city tries so many of its neighbours first. These numbers affect only the speed.
NEIGHBOURS, ENOUGH = 20, 6


class Links(NamedTuple):
    """A tour that lacks some cities. Theirs are OUT in `following`, and -inf in `length`."""

    following: NDArray[np.int64]
    previous: NDArray[np.int64]
    length: NDArray[np.float64]  # of the edge that leaves each city


def repair(tours: NDArray[np.uint32], landscape: Landscape) -> None:
    """Drop the replaced cities from each tour, and add the new ones by cheapest insertion.

    Cities have coordinates where they are replaced, so the costs are symmetric.
    """
    if len(landscape.replaced):
        following, previous = np.empty((2, landscape.size), np.int64)
        links = Links(following, previous, np.full(padded(landscape.size), -np.inf))
        near = landscape.neighbours(NEIGHBOURS)
        _repair(tours, links, landscape.replaced, landscape.costs, near)


@part
def _repair(
    tours: NDArray[np.uint32],
    links: Links,
    replaced: NDArray[np.int64],
    costs: Costs,
    near: Neighbours,
) -> None:
    for tour in tours:
        city = _link_kept(tour, links, replaced, costs)
        for new in replaced:
            if links.following[new] == OUT:
                a = _cheapest_place(links, costs, near, new)
                _link(links, costs, new, links.following[a])
                _link(links, costs, a, new)
        for step in range(len(tour)):
            tour[step], city = city, links.following[city]


@inlined
def _link_kept(tour: Tour, links: Links, replaced: NDArray[np.int64], costs: Costs) -> int:
    """Link the cities that stay, or else one new city to itself. Return the first."""
    for city in tour:
        links.following[city] = 0
    for new in replaced:
        links.following[new], links.length[new] = OUT, -np.inf
    first = last = OUT
    for city in tour:
        if links.following[city] != OUT:
            if last == OUT:
                first = int64(city)
            else:
                _link(links, costs, last, int64(city))
            last = int64(city)
    if first == OUT:
        first = last = replaced[0]
    _link(links, costs, last, first)
    return first


@inlined
def _link(links: Links, costs: Costs, a: int, b: int) -> None:
    links.following[a], links.previous[b] = b, a
    links.length[a] = cost(costs, a, b) if a != b else 0.0


@inlined
def _cheapest_place(links: Links, costs: Costs, near: Neighbours, city: int) -> int:
    """Return the city after which `city` adds least; of equals, the lowest.

    Edges that touch its nearest cities in the tour come first. Any other has both ends at least
    `radius` away, so it can win only if it is longer than 2 * radius - least, and few are.
    """
    following, previous, length = links
    place, least, radius, tried = OUT, np.inf, 0.0, 0
    for slot in range(city * near.city.shape[1], (city + 1) * near.city.shape[1]):
        b, radius = int64(item(near.city, slot)), item(near.cost, slot)
        if item(following, b) != OUT:
            a, c = item(previous, b), item(following, b)
            place, least = cheaper(place, least, a, cost(costs, a, city) + radius - item(length, a))
            place, least = cheaper(place, least, b, radius + cost(costs, city, c) - item(length, b))
            tried += 1
            if tried == ENOUGH:
                break
    shortest = 2 * radius * (1 - 1e-9) - least - 1e-9 * abs(least) - 1e-300
    for start in range(0, len(length), 16):
        found = bits(load16(length, start) > shortest)
        while found:
            a = start + lowest_bit(found)
            added = cost(costs, a, city) + cost(costs, city, item(following, a)) - item(length, a)
            place, least = cheaper(place, least, a, added)
            found &= found - 1
    return place
