"""Plain local search: take the first improving move from neighbour lists, until none is left."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64
from antjam.core.costs.costs import cost, tour_cost
from antjam.core.environments.landscape import Landscape
from antjam.core.search.chains import (
    ALL,
    MOST_ROUNDS,
    Chains,
    descend,
    load,
    new_chains,
)
from antjam.core.search.guide import Guide, plain_guide
from antjam.core.search.splice import FIRST, wrapped, write_tour
from antjam.core.tours.operations import ROUNDING, Tour, reverse


class LocalSearch(NamedTuple):
    """One period's neighbour lists, and the working memory of `improve_tour`."""

    chains: Chains
    guide: Guide
    is_3opt: bool
    position: NDArray[np.int64]
    turned: NDArray[np.float64]  # what reversing the tour up to each position would add


def new_tour_search(landscape: Landscape, is_3opt: bool, neighbours: int) -> LocalSearch:
    guide = landscape.prepared(plain_guide, neighbours)
    position, turned = np.zeros(landscape.size, np.int64), np.zeros(landscape.size + 1)
    return LocalSearch(new_chains(landscape.size, 1), guide, is_3opt, position, turned)


@inlined
def improve_tour(search: LocalSearch, tour: Tour) -> tuple[float, float]:
    chains, guide = search.chains, search.guide
    splice, least = chains.splice, ROUNDING * tour_cost(guide.costs, tour)
    for _ in range(MOST_ROUNDS):
        moved = False
        if search.is_3opt:
            load(chains, tour)
            moved = descend(chains, guide, int64(1), np.inf, least, int64(ALL))[1] > 0
            write_tour(splice, int64(FIRST), tour)
        if not (search.is_3opt and guide.costs.symmetric):
            moved |= _two_opt(search, tour, least)
        if not moved:
            break
    evaluations, splice.state.looked_up = 1 + splice.state.looked_up / len(tour), 0
    return tour_cost(guide.costs, tour), evaluations


@inlined
def _two_opt(search: LocalSearch, tour: Tour, least: float) -> bool:
    """Go once through the cities. A move links one with a neighbour, and reverses a stretch."""
    guide, turned, state = search.guide, search.turned, search.chains.splice.state
    costs, size, moved = guide.costs, len(tour), False
    _survey(search, tour)
    for side in range(2 * size):
        a, way = side >> 1, 1 - 2 * (side & 1)
        at = search.position[a]
        b = tour[wrapped(at + way, size)]
        old = cost(costs, a, b) if way > 0 else cost(costs, b, a)
        for slot, c in enumerate(guide.city[a]):
            state.looked_up += 1
            if guide.weight[a, slot] >= old:
                break
            # The stretch from `first` to `last` turns round, between `p` and `q`.
            first, last = (at + 1, search.position[c]) if way > 0 else (search.position[c], at - 1)
            first, last = wrapped(first, size), wrapped(last, size)
            p, x, y, q = tour[first - 1], tour[first], tour[last], tour[wrapped(last + 1, size)]
            gain = cost(costs, p, x) + cost(costs, y, q) - cost(costs, p, y) - cost(costs, x, q)
            gain -= turned[last] - turned[first] + turned[size] * (last < first)
            state.looked_up += 3
            if gain > least:
                reverse(tour, first, last)
                _survey(search, tour)
                moved = True
                break
    return moved


@inlined
def _survey(search: LocalSearch, tour: Tour) -> None:
    costs, turned = search.guide.costs, search.turned
    for at, city in enumerate(tour):
        search.position[city] = at
    for at in range(0 if costs.symmetric else len(tour)):
        i, j = tour[at], tour[wrapped(at + 1, len(tour))]
        turned[at + 1] = turned[at] + cost(costs, j, i) - cost(costs, i, j)
        search.chains.splice.state.looked_up += 2
