"""Edge assembly crossover for one-way costs (Nagata and Soler, 2012).

Where costs are one-way, good tours differ in the direction of long stretches, which no local move
can mend. A child takes one cycle of edges from a mate, and joins the loops that this leaves.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, part
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import keep_apart
from antjam.core.draws import below
from antjam.core.search.guide import Guide, weight_of
from antjam.core.tours.operations import Tour, copy_tour

_CHILDREN = 20  # of one mating


class Mates(NamedTuple):
    """Each tour is a row of successors. The other arrays are working memory.

    `state` has the edges `looked_up`.
    """

    following: NDArray[np.uint32]
    costs: NDArray[np.float64]
    child: Tour
    previous: Tour
    chosen: Tour
    turn: NDArray[np.int64]
    loop: NDArray[np.int64]
    sizes: NDArray[np.int64]
    state: Record


def new_mates(count: int, size: int) -> Mates:
    child, previous, chosen = np.zeros((3, size), np.uint32)
    turn, loop, sizes = np.zeros((3, size), np.int64)
    following, state = np.zeros((count, size), np.uint32), record(looked_up=0)
    return Mates(following, np.zeros(count), child, previous, chosen, turn, loop, sizes, state)


@inlined
def admit(mates: Mates, number: int, tour: Tour, cost: float) -> None:
    mates.costs[number] = cost
    for step in range(len(tour)):
        mates.following[number, tour[step - 1]] = tour[step]


@inlined
def tour_of(mates: Mates, number: int, tour: Tour) -> None:
    tour[0] = 0
    for step in range(1, len(tour)):
        tour[step] = mates.following[number, tour[step - 1]]


@part
def mate(mates: Mates, guide: Guide, random: Record, a: int, b: int, least: float) -> bool:
    """Replace tour `a` by the child that gains most for the variety that it costs, if any gains."""
    keep_apart()
    own, other, child, turn = mates.following[a], mates.following[b], mates.child, mates.turn
    size = len(own)
    for city in range(size):
        mates.previous[own[city]] = city
    for city in range(size):  # who must take the mate's edge next, once this city has
        turn[city] = mates.previous[other[city]]

    children, first, top, gained = 0, below(random, size), 0.0, 0.0
    for step in range(size):
        city = int64((first + step) % size)
        if turn[city] == city or children == _CHILDREN:
            continue
        copy_tour(own, child)
        children += 1
        while turn[city] != city:
            child[city], later = other[city], turn[city]
            turn[city] = city
            city = later
        _join_loops(mates, guide)
        gain, loss = _compare(mates, guide, own)
        if gain > least and gain / max(loss, 1e-9) > top:
            top, gained = gain / max(loss, 1e-9), gain
            copy_tour(child, mates.chosen)
    if gained:
        copy_tour(mates.chosen, own)
        mates.costs[a] -= gained
    return gained > 0


@inlined
def _join_loops(mates: Mates, guide: Guide) -> None:
    """Join the smallest loop to another by the cheapest exchange of edges, until one is left."""
    child, previous, loop, sizes = mates.child, mates.previous, mates.loop, mates.sizes
    size, loops = len(child), 0
    for city in range(size):
        loop[city], previous[child[city]] = -1, city
    for first in range(size):  # a loop goes by its first city
        city, sizes[first] = int64(first), 0
        while loop[city] < 0:
            loop[city], sizes[first] = first, sizes[first] + 1
            city = int64(child[city])
        loops += sizes[first] > 0

    for _ in range(loops - 1):
        small, stranger = int64(-1), int64(-1)
        for first in range(size):
            if sizes[first] and (small < 0 or sizes[first] < sizes[small]):
                small, stranger = int64(first), small
            elif sizes[first]:
                stranger = int64(first)
        i, best, least = small, (small, stranger), np.inf
        for _ in range(sizes[small]):
            after = int64(child[i])
            old = weight_of(guide, i, after)
            for slot in range(guide.city.shape[1]):
                j = int64(guide.city[i, slot])
                if loop[j] != small:
                    k = int64(previous[j])
                    added = guide.weight[i, slot] + weight_of(guide, k, after)
                    added -= old + weight_of(guide, k, j)
                    mates.state.looked_up += 3
                    if added < least:
                        best, least = (i, j), added
            i = after
        i, j = best
        for _ in range(sizes[small]):
            loop[i], i = loop[j], int64(child[i])
        sizes[loop[j]], sizes[small] = sizes[loop[j]] + sizes[small], 0
        k, later = previous[j], child[i]
        child[i], previous[j], child[k], previous[later] = j, i, later, k


@inlined
def _compare(mates: Mates, guide: Guide, own: Tour) -> tuple[float, float]:
    """Return what the child gains, and how much entropy the edges of all tours would lose."""
    gain = loss = 0.0
    for city in range(len(own)):
        old, new = int64(own[city]), int64(mates.child[city])
        if old != new:
            gain += weight_of(guide, int64(city), old) - weight_of(guide, int64(city), new)
            olds = news = 0
            for theirs in mates.following[:, city]:
                olds, news = olds + (theirs == old), news + (theirs == new)
            loss += _step(news + 1) - _step(olds)
            mates.state.looked_up += 2
    return gain, loss


@inlined
def _step(count: int) -> float:
    """What the last of so many copies of an edge adds to count * log(count)."""
    return count * math.log(count) - (count - 1) * math.log(max(count - 1, 1))
