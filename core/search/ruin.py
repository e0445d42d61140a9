"""Ruin and recreate by string removals (Christiaens and Vanden Berghe, 2020).

A step takes strings of consecutive customers out of a few routes that lie close together, and puts
the customers back one by one where they add least.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import item, store
from antjam.core.costs.costs import Costs
from antjam.core.draws import below, uniform
from antjam.core.tours.routes import OUT, Routes, cheapest_place, insert, remove


class Ruin(NamedTuple):
    """The working memory of a step."""

    removed: NDArray[np.uint32]
    behind: NDArray[np.uint32]  # the node behind which each was
    order: NDArray[np.uint32]  # in which they are put back
    keys: NDArray[np.float64]  # of that order
    ruined: NDArray[np.uint32]  # routes


class Atlas(NamedTuple):
    """A period as the search reads it."""

    costs: Costs
    near: NDArray[np.uint32]  # each city's neighbours, the nearest first
    remoteness: NDArray[np.float64]  # from the depot


def new_ruin(size: int) -> Ruin:
    removed, behind, order, ruined = np.zeros((4, size), np.uint32)
    return Ruin(removed, behind, order, np.zeros(size), ruined)


@inlined
def rebuild(
    routes: Routes, ruin: Ruin, atlas: Atlas, random: Record, seed: int, allowed: float, k: Record
) -> bool:
    """Make a step round a customer. Keep it if the total cost ends below what is `allowed`."""
    before, costs = routes.state.total, atlas.costs
    count, strings = _take_strings(routes, ruin, atlas, random, seed, k)
    _sort(routes, ruin, atlas, random, count)
    done = 0
    while done < count and routes.state.total < allowed:
        customer, done = int64(item(ruin.order, done)), done + 1
        near = atlas.near[customer, : k.tried]
        node = cheapest_place(routes, costs, near, customer, strings, int64(0))[0]
        if uniform(random) < k.blink:
            node = cheapest_place(routes, costs, near, customer, strings, node)[0]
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
    routes: Routes, ruin: Ruin, atlas: Atlas, random: Record, seed: int, k: Record
) -> tuple[int, int]:
    """Return the number of customers taken, and of the gaps, which begin `routes.places`."""
    size = len(routes.fleet.demands)
    longest = min(k.longest, (size - 1) / routes.state.used)
    wanted = int(1 + uniform(random) * (4 * k.removed / (1 + longest) - 1))
    count = strings = gaps = 0
    for slot in range(-1, atlas.near.shape[1]):
        city = int64(atlas.near[seed, slot]) if slot >= 0 else seed
        route = item(routes.route, city)
        is_taken = route == OUT
        for string in range(strings):
            is_taken |= item(ruin.ruined, string) == route
        if is_taken:
            continue
        store(ruin.ruined, strings, route)
        stops = item(routes.stops, route)
        length, spared = int(1 + uniform(random) * min(stops, longest)), 0
        if 1 < length < stops and uniform(random) < k.split:
            spared = 1 + below(random, min(stops - length, k.spared))
        node, gap = (
            _start_of_string(routes, random, city, length + spared),
            1 + below(random, length - 1),
        )
        for at in range(length):
            for _ in range(spared * (at == gap)):
                node = int64(item(routes.following, node))
            ahead, behind = int64(item(routes.following, node)), remove(routes, atlas.costs, node)
            store(ruin.removed, count, node)
            store(ruin.behind, count, behind)
            store(routes.places, gaps, behind)
            node, count, gaps = ahead, count + 1, gaps + (at == 0 or (spared > 0 and at == gap))
        strings += 1
        if strings >= wanted:
            break
    return count, gaps


@inlined
def _start_of_string(routes: Routes, random: Record, city: int, length: int) -> int:
    """Draw a string of its route that has a city in it, and return the first customer."""
    size, first, last = len(routes.fleet.demands), city, city
    left = length - 1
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
        if way >= 8:
            key = 1e-9 * key + item(atlas.remoteness, city) * (1 if way == 10 else -1)
        elif way >= 4:
            key = 1e-9 * key - item(routes.fleet.demands, city) / routes.fleet.limit
        store(ruin.keys, at, key)
    for at in range(count):
        key, rank = item(ruin.keys, at), 0
        for other in range(count):
            rank += (item(ruin.keys, other) < key) | (
                (item(ruin.keys, other) == key) & (other < at)
            )
        store(ruin.order, rank, item(ruin.removed, at))
