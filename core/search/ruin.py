"""Ruin and recreate by string removals (Christiaens and Vanden Berghe, 2020).

A step takes strings of consecutive customers out of a few routes that lie close together, and puts
the customers back one by one where they add least. Unlike theirs, it tries only places that are
near, and gives up once the routes cost more than they may.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import item, store
from antjam.core.costs.costs import Costs, spokes
from antjam.core.draws import below, uniform
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import frozen
from antjam.core.search.guide import tabulated
from antjam.core.search.savings import by_savings
from antjam.core.tours.operations import Tour
from antjam.core.tours.routes import (
    NEIGHBOURS,
    OUT,
    Routes,
    cheapest_place,
    insert,
    list_ends,
    list_places,
    remove,
)

_TRIED = 16  # of the neighbours, to put a customer beside
_SPLIT = 0.7  # the chance that a string spares some customers in its middle
_DEAR = 0.5  # past this share of a route of its own, a customer tries the ends of all routes


class Atlas(NamedTuple):
    """A period as the search reads it."""

    costs: Costs
    near: NDArray[np.uint32]  # each city's neighbours, the nearest first
    alone: NDArray[np.float64]  # the cost of a route of its own
    start: Tour  # by the savings method


class Ruin(NamedTuple):
    """The working memory of a step."""

    removed: NDArray[np.uint32]
    behind: NDArray[np.uint32]  # the node behind which each was
    order: NDArray[np.uint32]  # in which they are put back
    keys: NDArray[np.float64]  # of that order
    ruined: NDArray[np.uint32]  # routes
    marks: NDArray[np.uint32]  # their depots, and the nodes before their gaps


def atlas_of(landscape: Landscape) -> Atlas:
    near = landscape.neighbours(NEIGHBOURS)
    costs = tabulated(landscape)
    fleet = landscape.problem.fleet
    assert fleet
    outward, homeward = spokes(costs)
    start = by_savings(fleet, near, outward, homeward, costs.symmetric)
    return Atlas(costs, near.city, frozen(outward + homeward), start)


def new_ruin(size: int) -> Ruin:
    removed, behind, order, ruined = np.zeros((4, size), np.uint32)
    return Ruin(removed, behind, order, np.zeros(size), ruined, np.zeros(2 * size, np.uint32))


@inlined
def rebuild(
    routes: Routes, ruin: Ruin, atlas: Atlas, random: Record, removals: float, allowed: float
) -> bool:
    """Make a step, and keep it if the total cost ends below what is `allowed`."""
    before, costs, done = routes.state.total, atlas.costs, 0
    count, marks = _take_strings(routes, ruin, atlas, random, removals)
    _sort(routes, ruin, atlas, random, count)
    while done < count and routes.state.total < allowed:
        customer, done = int64(item(ruin.order, done)), done + 1
        places = list_places(routes, customer, atlas.near[customer, :_TRIED], int64(0))
        places = list_places(routes, customer, ruin.marks[:marks], places)
        node, added = cheapest_place(routes, costs, customer, places)
        if added >= _DEAR * item(atlas.alone, customer):
            places = list_ends(routes, customer, int64(0))
            end, at_end = cheapest_place(routes, costs, customer, places)
            node = end if at_end < added else node
        insert(routes, costs, customer, node)
    if routes.state.total < allowed:
        return True
    for at in range(done - 1, -1, -1):
        remove(routes, costs, int64(item(ruin.order, at)))
    for at in range(count - 1, -1, -1):
        insert(routes, costs, int64(item(ruin.removed, at)), int64(item(ruin.behind, at)))
    routes.state.total = before
    return False


@inlined
def _take_strings(
    routes: Routes, ruin: Ruin, atlas: Atlas, random: Record, removals: float
) -> tuple[int, int]:
    """Ruin the routes round a random customer. Return the number of those taken, and of marks."""
    size = len(atlas.near)
    seed, longest = 1 + below(random, size - 1), min(removals, (size - 1) / routes.state.used)
    wanted = int(1 + uniform(random) * (4 * removals / (1 + longest) - 1))
    count = strings = marks = 0
    for slot in range(-1, atlas.near.shape[1]):
        city = int64(atlas.near[seed, slot]) if slot >= 0 else seed
        route = item(routes.route, city)
        is_taken = route == OUT
        for string in range(strings):
            is_taken |= item(ruin.ruined, string) == route
        if is_taken:
            continue
        stops = item(routes.stops, route)
        length, spared = int(1 + uniform(random) * min(stops, longest)), 0
        if 1 < length < stops and uniform(random) < _SPLIT:
            spared = 1 + below(random, stops - length)
        node = _start_of_string(routes, random, city, length + spared)
        gap = 1 + below(random, length - 1)
        for at in range(length):
            for _ in range(spared * (at == gap)):
                node = int64(item(routes.following, node))
            ahead, behind = int64(item(routes.following, node)), remove(routes, atlas.costs, node)
            store(ruin.removed, count, node)
            store(ruin.behind, count, behind)
            store(ruin.marks, marks, behind)
            node, count, marks = ahead, count + 1, marks + (at == 0 or (spared > 0 and at == gap))
        store(ruin.ruined, strings, route)
        store(ruin.marks, marks, size + route)
        strings, marks = strings + 1, marks + 1
        if strings >= wanted:
            break
    return count, marks


@inlined
def _start_of_string(routes: Routes, random: Record, city: int, length: int) -> int:
    """Draw a string of its route that has a city in it, and return the first customer."""
    size, first, last, left = len(routes.fleet.demands), city, city, length - 1
    for _ in range(below(random, length)):
        if item(routes.preceding, first) < size:
            first, left = int64(item(routes.preceding, first)), left - 1
    for _ in range(left):
        if item(routes.following, last) < size:
            last = int64(item(routes.following, last))
        else:
            first = int64(item(routes.preceding, first))
    return first


@inlined
def _sort(routes: Routes, ruin: Ruin, atlas: Atlas, random: Record, count: int) -> None:
    """At random, by demand, the farthest first or the nearest, with the odds 4 : 4 : 2 : 1."""
    way = below(random, int64(11))
    for at in range(count):
        city, key = item(ruin.removed, at), uniform(random)
        if way >= 4:
            value = item(atlas.alone, city) if way >= 8 else item(routes.fleet.demands, city)
            key = (1 + 1e-9 * key) * (value if way == 10 else -value)  # ties go at random
        store(ruin.keys, at, key)
    for at in range(count):
        key, rank = item(ruin.keys, at), 0
        for other in range(count):
            rival = item(ruin.keys, other)
            rank += (rival < key) | ((rival == key) & (other < at))
        store(ruin.order, rank, item(ruin.removed, at))
