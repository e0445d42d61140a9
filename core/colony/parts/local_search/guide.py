"""The costs as the local search sees them: with a penalty for each city.

A penalty on both edges of a city adds the same to every tour, so gains stay true. But penalties
that leave each city just two light edges put the edges of good tours first in the lists, as Held
and Karp's do, and the search finds good tours much sooner.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.environments.costs import Costs, cost
from antjam.core.environments.landscape import Landscape
from antjam.core.environments.neighbours import Neighbours
from antjam.core.instances.distances import NO_POINTS, Geometry, Rule, frozen
from antjam.core.jit import inlined, part
from antjam.core.simd import item

# Up to this size a matrix is quicker than computing each cost.
MOST_TABULATED = 1100

ROUNDS = 20


class Guide(NamedTuple):
    """`city` lists each city's best neighbours, and `weight` their costs with penalties."""

    costs: Costs
    penalty: NDArray[np.float64]
    city: NDArray[np.uint32]
    weight: NDArray[np.float64]
    largest_penalty: float


def guide_of(landscape: Landscape, count: int, pool: int) -> Guide:
    """Choose `count` neighbours for each city among its `pool` cheapest."""
    costs, near = landscape.costs, landscape.neighbours(max(count, pool))
    if landscape.size <= MOST_TABULATED:
        costs = Costs(Geometry(int(Rule.EXPLICIT), NO_POINTS, landscape.matrix()), costs.symmetric)
    penalty = np.zeros(landscape.size)
    if costs.symmetric and near.city.shape[1] > 2:
        _balance(near, penalty)
    weights = near.cost + penalty[:, None] + penalty[near.city]
    order = weights.argsort(axis=1, kind="stable")[:, :count]
    city, weight = (
        frozen(np.take_along_axis(rows, order, 1).copy()) for rows in (near.city, weights)
    )
    return Guide(costs, frozen(penalty), city, weight, float(np.abs(penalty).max()))


def plain_guide(landscape: Landscape, count: int) -> Guide:
    """Each city's `count` cheapest neighbours, without penalties."""
    near = landscape.neighbours(count)
    return Guide(landscape.costs, frozen(np.zeros(landscape.size)), near.city, near.cost, 0.0)


@inlined
def weight_of(guide: Guide, i: int, j: int) -> float:
    """Return the cost from `i` to `j` with both penalties."""
    return cost(guide.costs, i, j) + item(guide.penalty, i) + item(guide.penalty, j)


@part
def _balance(near: Neighbours, penalty: NDArray[np.float64]) -> None:
    """Move each penalty halfway to where just two of the city's edges weigh less than 0."""
    for _ in range(ROUNDS):
        for i in range(len(penalty)):
            first = second = third = np.inf
            for slot in range(i * near.city.shape[1], (i + 1) * near.city.shape[1]):
                weight = item(near.cost, slot) + item(penalty, item(near.city, slot))
                third = min(third, max(second, weight))
                second = min(second, max(first, weight))
                first = min(first, weight)
            penalty[i] = (penalty[i] - (second + third) / 2) / 2
