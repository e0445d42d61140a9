"""Candidate lists with their heuristic weights, in the rows that the fast step reads."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.simd import rarely
from antjam.core.costs.costs import Costs, cost
from antjam.core.costs.neighbours import Neighbours
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import frozen

# A row is a head of 4 slots and a rest of whole chunks of 16.
HEAD, CHUNK = 4, 16

# The heuristic of a row's cheapest edge. High in float32's range, it leaves room for tiny weights.
HEAVIEST = 2.0**100
_LEAST_DIVISOR = 1e-200  # so that a ratio of two costs is finite


class Candidates(NamedTuple):
    """Row i holds city i's cheapest neighbours. Spare slots name i itself, which is visited.
    A depot is nobody's candidate.

    `heuristic` is eta^beta, scaled per row, which Eq. 1 does not notice. `least_cost` stands in for
    a cost of zero.
    """

    city: NDArray[np.uint32]
    cost: NDArray[np.float64]
    heuristic: NDArray[np.float32]
    least_cost: float


def candidates_of(landscape: Landscape, count: int, beta: float, zero_cost: float) -> Candidates:
    depots, width = landscape.problem.depots, HEAD + CHUNK * max(1, -((HEAD - count) // CHUNK))
    neighbours = landscape.neighbours(min(count + depots, landscape.size - 1))
    least = max(zero_cost * _smallest_positive(landscape.costs, neighbours), _LEAST_DIVISOR)
    cities, costs, heuristic = (
        np.zeros((landscape.size, width), kind) for kind in ("u4", "f8", "f4")
    )
    _fill(Candidates(cities, costs, heuristic, least), neighbours, count, depots, beta)
    return Candidates(frozen(cities), frozen(costs), frozen(heuristic), least)


@inlined
def power(base: float, exponent: float) -> float:
    """Return base^exponent. The usual small whole exponents need only a few products."""
    if exponent == 1:  # the default alpha and beta, without a loop
        return base
    if not rarely(exponent != 5):
        return base * base * base * base * base
    if exponent > 8 or exponent != int(exponent):
        return base**exponent
    result = 1.0
    for _ in range(int(exponent)):
        result *= base
    return result


@part
def _fill(rows: Candidates, neighbours: Neighbours, count: int, depots: int, beta: float) -> None:
    for i in range(len(rows.city)):
        slot = 0
        for j, price in zip(neighbours.city[i], neighbours.cost[i]):  # noqa: B905
            if j >= depots and slot < count:
                rows.city[i, slot], rows.cost[i, slot] = j, price
                ratio = max(rows.cost[i, 0], rows.least_cost) / max(price, rows.least_cost)
                rows.heuristic[i, slot], slot = HEAVIEST * power(ratio, beta), slot + 1
        for spare in range(slot, rows.city.shape[1]):
            rows.city[i, spare] = i


@part
def _smallest_positive(costs: Costs, neighbours: Neighbours) -> float:
    smallest = np.inf
    for i in range(len(neighbours.cost)):
        for price in neighbours.cost[i]:
            if price > 0:
                smallest = min(smallest, price)
                break
        else:
            for j in range(len(neighbours.cost)):
                if j != i and cost(costs, i, j) > 0:
                    smallest = min(smallest, cost(costs, i, j))
    return smallest if smallest < np.inf else 1.0
