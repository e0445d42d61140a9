"""Plain local search: take the first improving move from neighbour lists, until none is left."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.local_search.chains import Chains, descend, load, new_chains
from antjam.core.colony.parts.local_search.guide import Guide, plain_guide
from antjam.core.colony.parts.local_search.ring import Ring, reverse_stretch, wrapped
from antjam.core.colony.parts.tours import ROUNDING, Tour, copy_tour
from antjam.core.environments.costs import cost, tour_cost
from antjam.core.environments.landscape import Landscape
from antjam.core.jit import inlined, int64, part
from antjam.core.parameters import Parameter

MOVES = ("2opt", "3opt")


class LocalSearch(NamedTuple):
    """One period's neighbour lists, and the working memory of `improve`."""

    chains: Chains
    guide: Guide
    is_3opt: bool
    turned: NDArray[np.float64]  # what reversing the tour up to each position would add


def new_local_search(
    landscape: Landscape, moves: str = "2opt", neighbours: int = 20
) -> LocalSearch:
    """Prepare "2opt" or "3opt" for a period. The latter includes the former."""
    is_3opt = Parameter("", (str,), choices=MOVES).check("moves", moves) == "3opt"
    guide = landscape.prepared(plain_guide, neighbours)
    return LocalSearch(new_chains(landscape.size, 1), guide, is_3opt, np.zeros(landscape.size + 1))


@part
def improve(search: LocalSearch, tour: Tour) -> tuple[float, float]:
    """Improve a tour in place until no move helps. Return its cost, and the evaluations used."""
    chains, guide = search.chains, search.guide
    ring, least = chains.ring, ROUNDING * tour_cost(guide.costs, tour)
    moved = True
    while moved:
        load(chains, tour)
        moved = search.is_3opt and descend(chains, guide, np.inf, least)[1] > 0
        if not (search.is_3opt and guide.costs.symmetric):
            moved |= _two_opt(ring, guide, search.turned, least)
        copy_tour(ring.city, tour)
    evaluations, ring.state.looked_up = 1 + ring.state.looked_up / len(tour), 0
    return tour_cost(guide.costs, tour), evaluations


@inlined
def _two_opt(ring: Ring, guide: Guide, turned: NDArray[np.float64], least: float) -> bool:
    """Go once through the cities. A move links one with a neighbour, and reverses a stretch."""
    costs, size, moved = guide.costs, len(ring.city), False
    _sum_turns(ring, guide, turned)
    for side in range(2 * size):
        a, way = side >> 1, 1 - 2 * (side & 1)
        at = int64(ring.position[a])
        b = ring.city[wrapped(at + way, size)]
        old = cost(costs, a, b) if way > 0 else cost(costs, b, a)
        for slot, c in enumerate(guide.city[a]):
            ring.state.looked_up += 1
            if guide.weight[a, slot] >= old:
                break
            # The stretch from `first` to `last` turns round, between `p` and `q`.
            other = int64(ring.position[c])
            first, last = (at + 1, other) if way > 0 else (other, at - 1)
            first, last = wrapped(first, size), wrapped(last, size)
            p, q = ring.city[wrapped(first - 1, size)], ring.city[wrapped(last + 1, size)]
            x, y = ring.city[first], ring.city[last]
            gain = cost(costs, p, x) + cost(costs, y, q) - cost(costs, p, y) - cost(costs, x, q)
            gain -= turned[last] - turned[first] + turned[size] * (last < first)
            ring.state.looked_up += 3
            if gain > least:
                reverse_stretch(ring, first, wrapped(last - first, size) + 1)
                _sum_turns(ring, guide, turned)
                moved = True
                break
    return moved


@inlined
def _sum_turns(ring: Ring, guide: Guide, turned: NDArray[np.float64]) -> None:
    for at in range(0 if guide.costs.symmetric else len(ring.city)):
        i, j = ring.city[at], ring.city[wrapped(at + 1, len(ring.city))]
        turned[at + 1] = turned[at] + cost(guide.costs, j, i) - cost(guide.costs, i, j)
        ring.state.looked_up += 2
