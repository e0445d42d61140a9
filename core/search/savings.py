"""The savings method (Clarke and Wright, 1964), among each customer's neighbours."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import int64, kernel
from antjam.core.costs.neighbours import Neighbours
from antjam.core.instances.fleet import Fleet
from antjam.core.tours.operations import Tour

Floats = NDArray[np.float64]


def by_savings(
    fleet: Fleet, near: Neighbours, outward: Floats, homeward: Floats, symmetric: bool
) -> Tour:
    """Give each customer a route, and join those whose joining saves most. Return the row."""
    saved = (homeward[:, None] + outward[near.city] - near.cost).ravel()
    order = (-saved).argsort(kind="stable")[: np.count_nonzero(saved > 0)]
    row = np.zeros(2 * len(outward), np.uint32)
    _join(fleet, order // near.city.shape[1], near.city.ravel()[order], symmetric, row)
    return row


@kernel
def _join(
    fleet: Fleet, tails: NDArray[np.int64], heads: NDArray[np.uint32], symmetric: bool, row: Tour
) -> None:
    """A customer has a link to each side. Only on symmetric costs may a route turn round."""
    size = len(fleet.demands)
    links, far_end, load = np.empty((size, 2), np.int64), np.empty(size, np.int64), np.empty(size)
    for city in range(size):
        links[city, 0], links[city, 1], far_end[city], load[city] = 0, 0, city, fleet.demands[city]
    for pair in range(len(tails)):
        i, j = tails[pair], int64(heads[pair])
        out, into = int64(not (symmetric and links[i, 1])), int64(symmetric and links[j, 0] != 0)
        is_free = i and j and not links[i, out] and not links[j, into] and far_end[i] != j
        if is_free and load[i] + load[j] <= fleet.limit:
            first, last, links[i, out], links[j, into] = far_end[i], far_end[j], j, i
            far_end[first], far_end[last] = last, first
            load[first] = load[last] = load[i] + load[j]
    length = 0
    for first in range(1, size):
        is_end = not links[first, 0] or (symmetric and not links[first, 1])
        if is_end and (first <= far_end[first] or not symmetric):
            before, city, length = int64(0), first, length + 1
            while city:
                row[length], length = city, length + 1
                before, city = city, links[city, 0] + links[city, 1] - before
