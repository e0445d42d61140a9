"""The costs as the local search sees them: with penalties, and each city's most promising edges.

A penalty for leaving a city, or for reaching it, adds the same to every tour, so gains stay true.
But good penalties make the edges of good tours the light ones, which the search tries first.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined
from antjam.core.compiling.simd import item
from antjam.core.costs.costs import Costs, cost
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import NO_POINTS, Geometry, Rule, frozen
from antjam.core.search.nearness import by_alpha, by_weight, sketch
from antjam.core.search.penalties import assign, balance, centre

# Up to this size a matrix is quicker than computing each cost.
MOST_TABULATED = 1100
# Up to this size all edges are looked at, and beyond it each city's cheapest.
MOST_SURVEYED = 10_000
MOST_ASSIGNED = 3000


class Guide(NamedTuple):
    """`city` lists each city's best neighbours, in order of `weight`: cost with both penalties.

    A chain goes on from a city only if it has gained more than the city's `hurdle`.
    """

    costs: Costs
    leaving: NDArray[np.float64]
    reaching: NDArray[np.float64]
    city: NDArray[np.uint32]
    weight: NDArray[np.float64]
    hurdle: NDArray[np.float64]


def guide_of(landscape: Landscape, count: int, pool: int) -> Guide:
    """Choose `count` neighbours for each city. Its `pool` cheapest set its penalty."""
    costs, size = tabulated(landscape), landscape.size
    near, penalties = landscape.neighbours(max(count, pool)), np.zeros((2, size))
    if costs.symmetric and near.city.shape[1] > 2:
        balance(near, penalties[0])
        penalties[:] = penalties[0] / 2  # whole ones mislead among clusters
    elif not costs.symmetric and size <= MOST_ASSIGNED:
        centre(costs, assign(costs, *penalties), *penalties)
    leaving, reaching = frozen(penalties)

    count = min(count, size - 1)
    if size > MOST_SURVEYED:
        city, weight = near.city, near.cost + leaving[:, None] + reaching[near.city]
    elif costs.symmetric:
        city, weight = by_alpha(costs, leaving, count, sketch(landscape.costs.geometry))
    else:
        city, weight = by_weight(costs, leaving, reaching, count)
    order = weight.argsort(axis=1, kind="stable")[:, :count]
    city, weight = (frozen(np.take_along_axis(rows, order, 1).copy()) for rows in (city, weight))
    # On symmetric costs, a city's lightest edge is mostly in the tour already.
    hurdle = weight[:, min(int(costs.symmetric), count - 1)]
    return Guide(costs, leaving, reaching, city, weight, frozen(hurdle.copy()))


def tabulated(landscape: Landscape) -> Costs:
    """Return the costs in the form that is quickest to look up."""
    if landscape.size > MOST_TABULATED:
        return landscape.costs
    return Costs(Geometry(int(Rule.EXPLICIT), NO_POINTS, landscape.matrix()), landscape.symmetric)


def plain_guide(landscape: Landscape, count: int) -> Guide:
    """Each city's `count` cheapest neighbours, without penalties."""
    near, zeros = landscape.neighbours(count), frozen(np.zeros(landscape.size))
    return Guide(landscape.costs, zeros, zeros, near.city, near.cost, zeros)


@inlined
def weight_of(guide: Guide, i: int, j: int) -> float:
    """Return the cost from `i` to `j` with both penalties."""
    return cost(guide.costs, i, j) + item(guide.leaving, i) + item(guide.reaching, j)
