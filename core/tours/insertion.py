"""Cheapest insertion, for tours whose cities have changed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import float32, inlined, int64, part
from antjam.core.compiling.simd import bits, item, largest, load16, lowest_bit
from antjam.core.costs.costs import Costs, cheaper, cost
from antjam.core.costs.tree import WIDTH, Tree, advance, box_gaps
from antjam.core.tours.operations import Tour

OUT = -1


class Links(NamedTuple):
    """A tour that lacks some cities. Theirs are OUT in `following`, and -inf in `length`."""

    following: NDArray[np.int64]
    slot: NDArray[np.uint32]  # each city's, in the leaves of the tree
    length: NDArray[np.float64]  # of the edge that leaves each slot
    longest: NDArray[np.float32]  # of those in each node, in the tree's unit


def insert_anew(
    tours: NDArray[np.uint32], new: NDArray[np.int64], costs: Costs, tree: Tree
) -> None:
    """Take some cities out of each tour, and put them back in turn where they add least."""
    if len(costs.geometry.matrix):  # it obeys no triangle inequality, so every place is tried
        tree = tree._replace(slack=np.inf)
    length, longest = np.full(tree.cities.size, -np.inf), np.zeros(len(tree.boxes) * WIDTH, "f4")
    links = Links(np.empty(tours.shape[1], np.int64), tree.slots, length, longest)
    _insert(tours, links, new, costs, tree)


@part
def _insert(
    tours: NDArray[np.uint32], links: Links, replaced: NDArray[np.int64], costs: Costs, tree: Tree
) -> None:
    for tour in tours:
        city = _link_kept(tour, links, replaced, costs)
        for leaf in range(len(tree.cities)):
            _measure(links, tree, leaf)
        for new in replaced:
            if links.following[new] == OUT:
                a = _cheapest_place(links, costs, tree, new)
                _link(links, costs, new, links.following[a])
                _link(links, costs, a, new)
                _measure(links, tree, links.slot[a] // WIDTH)
                _measure(links, tree, links.slot[new] // WIDTH)
        for step in range(len(tour)):
            tour[step], city = city, links.following[city]


@inlined
def _measure(links: Links, tree: Tree, leaf: int) -> None:
    """Renew the longest edge of a leaf, and of the nodes above it."""
    node = len(tree.cities) + leaf
    links.longest[node] = largest(load16(links.length, leaf * WIDTH)) / tree.unit
    while node >= WIDTH:
        node >>= 4
        links.longest[node] = largest(load16(links.longest, node * WIDTH))


@inlined
def _link_kept(tour: Tour, links: Links, replaced: NDArray[np.int64], costs: Costs) -> int:
    """Link the cities that stay, or else one new city to itself. Return the first."""
    for city in tour:
        links.following[city] = 0
    for new in replaced:
        links.following[new], links.length[links.slot[new]] = OUT, -np.inf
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
    links.following[a] = b
    links.length[links.slot[a]] = cost(costs, a, b) if a != b else 0.0


@inlined
def _cheapest_place(links: Links, costs: Costs, tree: Tree, city: int) -> int:
    """Return the city after which `city` adds least; of equals, the lowest.

    By the triangle inequality, an edge that starts d away adds at least 2 (d - its length), less
    what rounding can take. So only long edges can win from afar.
    """
    place, least, margin = int64(OUT), np.inf, float32(2)
    group = tried = int64(0)
    while group >= 0:
        gaps, reach = box_gaps(tree, city, group), load16(links.longest, group) + margin
        wanted = bits((gaps <= reach * reach) & (reach > 0) & (gaps <= 4))
        group, tried, leaf = advance(tree, group, tried, gaps, wanted)
        near = bits(load16(links.length, leaf * WIDTH) > -1) if leaf >= 0 else 0
        while near:
            slot = leaf * WIDTH + lowest_bit(near)
            a, length = int64(item(tree.cities, slot)), item(links.length, slot)
            to_city = cost(costs, a, city)
            if to_city - length <= margin * tree.unit or place == OUT:
                added = to_city + cost(costs, city, item(links.following, a)) - length
                place, least = cheaper(place, least, a, added)
                margin = float32((least / 2 + 4 * tree.slack) / tree.unit + 1e-5)
            near &= near - 1
    return place
