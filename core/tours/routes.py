"""Routes as linked rings, for taking customers out and putting them in again."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import bits, item, load16, lowest_bit, store
from antjam.core.costs.costs import Costs, cost
from antjam.core.costs.neighbours import Neighbours
from antjam.core.instances.fleet import Fleet
from antjam.core.tours.operations import Tour

NEIGHBOURS = 30
OUT = 0  # the route of a customer who is in none; it has no room


class Routes(NamedTuple):
    """A node is a customer, or n + r for the depot of route r. Routes count from 1.

    The first `state.used` have been in use, and the next is empty. `state` also has the `total`
    cost, and the number of edges `looked_up`.
    """

    fleet: Fleet
    following: NDArray[np.uint32]
    preceding: NDArray[np.uint32]
    route: NDArray[np.uint32]
    leg: NDArray[np.float64]  # the cost to the following node
    room: NDArray[np.float64]  # left in each route
    stops: NDArray[np.int64]  # of each route
    places: NDArray[np.uint32]  # nodes behind which a customer is to be tried
    state: Record


def new_routes(fleet: Fleet) -> Routes:
    size = len(fleet.demands)
    following, preceding, route = np.zeros((3, 2 * size + 2), np.uint32)
    leg, room, stops = np.zeros(2 * size + 2), np.zeros(size + 18), np.zeros(size + 2, np.int64)
    state = record(used=0, total=0.0, looked_up=0)
    return Routes(
        fleet, following, preceding, route, leg, room, stops, np.zeros(6 * size, "u4"), state
    )


@inlined
def city_of(routes: Routes, node: int) -> int:
    return node if node < len(routes.fleet.demands) else 0


@part
def load_routes(routes: Routes, costs: Costs, row: Tour) -> None:
    """Take the routes of a row. It may lack customers."""
    size, state = len(routes.fleet.demands), routes.state
    for city in range(size):
        routes.route[city] = OUT
    for route in range(len(routes.room)):
        routes.room[route] = -np.inf
    state.used, state.total = -1, 0.0
    _open_route(routes)
    last = int64(0)
    for city in row:
        if city:
            insert(routes, costs, int64(city), last or size + state.used + 1)
        last = int64(city)


@inlined
def write_routes(routes: Routes, following: NDArray[np.uint32], used: int, row: Tour) -> None:
    """Write a row from the links `following`, which may be a copy of earlier ones."""
    size, length = len(routes.fleet.demands), 0
    for depot in range(size + 1, size + used + 1):
        node = int64(item(following, depot))
        store(row, length, 0)
        length += node < size
        while node < size:
            store(row, length, node)
            node, length = int64(item(following, node)), length + 1
    for at in range(length, len(row)):
        store(row, at, 0)


@inlined
def insert(routes: Routes, costs: Costs, customer: int, node: int) -> None:
    """Put a customer behind a node."""
    ahead, route = int64(item(routes.following, node)), int64(item(routes.route, node))
    to = cost(costs, city_of(routes, node), customer)
    onward = cost(costs, customer, city_of(routes, ahead))
    routes.state.total += to + onward - item(routes.leg, node)
    _link(routes, node, customer, to)
    _link(routes, customer, ahead, onward)
    store(routes.route, customer, route)
    store(routes.room, route, item(routes.room, route) - item(routes.fleet.demands, customer))
    store(routes.stops, route, item(routes.stops, route) + 1)
    if route > routes.state.used:
        _open_route(routes)


@inlined
def remove(routes: Routes, costs: Costs, customer: int) -> int:
    """Take a customer out, and return the node that was before it."""
    node, ahead = int64(item(routes.preceding, customer)), int64(item(routes.following, customer))
    leg = cost(costs, city_of(routes, node), city_of(routes, ahead)) if node != ahead else 0.0
    routes.state.total += leg - item(routes.leg, node) - item(routes.leg, customer)
    _link(routes, node, ahead, leg)
    route = int64(item(routes.route, customer))
    store(routes.route, customer, OUT)
    store(routes.room, route, item(routes.room, route) + item(routes.fleet.demands, customer))
    store(routes.stops, route, item(routes.stops, route) - 1)
    return node


@inlined
def list_places(routes: Routes, customer: int, near: NDArray[np.uint32], count: int) -> int:
    """Add those on both sides of some nodes to `routes.places`, if they have room.

    Places are listed first and costed later, as no CPU can foresee which of them have room.
    """
    demand = item(routes.fleet.demands, customer)
    for slot in range(len(near)):
        node = item(near, slot)
        store(routes.places, count, node)
        store(routes.places, count + 1, item(routes.preceding, node))
        count += 2 * (item(routes.room, item(routes.route, node)) >= demand)
    return count


@inlined
def list_ends(routes: Routes, customer: int, count: int) -> int:
    """Likewise add both ends of each route that has room. One of them is empty."""
    demand = item(routes.fleet.demands, customer)
    for first in range(1, routes.state.used + 2, 16):
        roomy = bits(load16(routes.room, first) >= demand)
        while roomy:
            depot = len(routes.fleet.demands) + first + lowest_bit(roomy)
            store(routes.places, count, depot)
            store(routes.places, count + 1, item(routes.preceding, depot))
            count, roomy = count + 2, roomy & (roomy - 1)
    return count


@inlined
def cheapest_place(routes: Routes, costs: Costs, customer: int, count: int) -> tuple[int, float]:
    """Return the listed node behind which a customer adds least, and how much that is."""
    best, least, matrix = int64(0), np.inf, costs.geometry.matrix
    routes.state.looked_up += 2 * count
    if len(matrix) and not costs.traffic.m:  # on symmetric costs this reads only one row
        row = customer * len(matrix)
        first, stride = (row, 1) if costs.symmetric else (customer, len(matrix))
        for slot in range(count):
            node = int64(item(routes.places, slot))
            i, j = city_of(routes, node), city_of(routes, int64(item(routes.following, node)))
            added = (
                item(matrix, first + i * stride) + item(matrix, row + j) - item(routes.leg, node)
            )
            best, least = node if added < least else best, min(added, least)
        return best, least
    for slot in range(count):
        node = int64(item(routes.places, slot))
        i, j = city_of(routes, node), city_of(routes, int64(item(routes.following, node)))
        added = cost(costs, i, customer) + cost(costs, customer, j) - item(routes.leg, node)
        best, least = node if added < least else best, min(added, least)
    return best, least


@part
def insert_anew(routes: Routes, costs: Costs, near: Neighbours, row: Tour) -> None:
    """Put the customers that a row lacks, one after another, where they add least."""
    load_routes(routes, costs, row)
    for customer in range(1, len(routes.fleet.demands)):
        if routes.route[customer] == OUT:
            count = list_places(routes, customer, near.city[customer], int64(0))
            count = list_ends(routes, customer, count)
            insert(routes, costs, customer, cheapest_place(routes, costs, customer, count)[0])
    write_routes(routes, routes.following, routes.state.used, row)


@inlined
def _link(routes: Routes, node: int, ahead: int, leg: float) -> None:
    store(routes.following, node, ahead)
    store(routes.preceding, ahead, node)
    store(routes.leg, node, leg)


@inlined
def _open_route(routes: Routes) -> None:
    routes.state.used += 1
    route = routes.state.used + 1
    depot = len(routes.fleet.demands) + route
    _link(routes, depot, depot, 0.0)
    routes.route[depot], routes.room[route], routes.stops[route] = route, routes.fleet.limit, 0
