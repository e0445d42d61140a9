"""The costs of one period, as kernels take them: distances times traffic, with no matrix."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, kernel, part
from antjam.core.costs.clock import Clock, drive_round
from antjam.core.costs.tree import NO_TREE, Tree
from antjam.core.draws import bits_at, two_uniforms
from antjam.core.instances.distances import (
    Geometry,
    city_count,
    distance,
    fill_distances_from,
    frozen,
)

UNIFORM = -1.0
NO_CITIES = frozen(np.empty((0, 0), np.uint32))
NO_BYTES = frozen(np.empty((0, 0), np.uint8))


class Traffic(NamedTuple):
    """One state of traffic: each edge is jammed with probability `m`, by R in [lower, upper]."""

    key: int = 0
    m: float = 0.0
    lower: float = 0.0
    upper: float = 0.0
    mode: float = UNIFORM  # R is triangular, with its mode this far from `lower` to `upper`


class Sieve(NamedTuple):
    """What rules out most cities in a search for the cheapest one.

    Either `grades[i, j]` never falls as the cost from i to j rises, or there is a `tree`.
    """

    grades: NDArray[np.uint8] = NO_BYTES
    tree: Tree = NO_TREE


class Costs(NamedTuple):
    """C = D * F. As F >= 1, a distance bounds its cost from below, which lets searches stop early.

    `nearby` lists each city's nearest cities in order of distance. It and `sieve` are shortcuts,
    and may be empty. With a `clock`, whole tours are costed by that, and edges only guide.
    """

    geometry: Geometry
    symmetric: bool
    traffic: Traffic = Traffic()
    nearby: NDArray[np.uint32] = NO_CITIES
    sieve: Sieve = Sieve()
    clock: Any = None


@inlined
def cost(costs: Costs, i: int, j: int) -> float:
    """Return the cost of going from city `i` to another city `j`."""
    return in_traffic(costs, i, j, distance(costs.geometry, i, j))


@inlined
def in_traffic(costs: Costs, i: int, j: int, length: float) -> float:
    """Return the cost of an edge whose distance is known."""
    traffic = costs.traffic
    if traffic.m == 0:
        return length
    first, second = (min(i, j), max(i, j)) if costs.symmetric else (i, j)
    jam, u = two_uniforms(bits_at(traffic.key, (np.int64(first) << 32) | np.int64(second)))
    if traffic.mode != UNIFORM:
        falls = np.float64(u >= traffic.mode)  # a number, as no CPU can foresee such a branch
        u = abs(falls - math.sqrt((falls - u) * (falls - traffic.mode)))
    return length * (1 + (jam < traffic.m) * (traffic.lower + u * (traffic.upper - traffic.lower)))


@inlined
def cheaper(best: int, bound: float, j: int, price: float) -> tuple[int, float]:
    """Return the cheaper of two cities with its cost; of equals, the lower. City -1 is none."""
    if (price < bound) | ((price == bound) & ((best == -1) | (j < best))):
        return j, price
    return best, bound


@inlined
def walk_length(row: NDArray[np.uint32]) -> int:
    """Count the edges of a closed walk. Behind its end, a row repeats its first city."""
    length = len(row)
    while length > 1 and row[length - 1] == row[0]:
        length -= 1
    return length


@inlined
def require_cities(walk: NDArray[np.uint32], size: int) -> None:
    """A plug-in for plain tours may have taken a row of vehicles for one, and shuffled it."""
    for step in range(len(walk) if len(walk) > size else 0):
        if walk[step] >= size:
            raise ValueError(
                "a tour has no such city; with vehicles, evaluate a shuffled row first"
            )


@part
def tour_cost(costs: Costs, tour: NDArray[np.uint32]) -> float:
    """Return the cost of a closed tour."""
    total, walk = 0.0, tour[: walk_length(tour)]
    require_cities(walk, city_count(costs.geometry))
    for step in range(len(walk)):
        total += cost(costs, int64(walk[step - 1]), int64(walk[step]))
    return under_clock(costs.clock, walk, total)


@inlined
def under_clock(clock: Clock | None, tour: NDArray[np.uint32], total: float) -> float:
    """Return a tour's true cost, given the total of its edges."""
    if clock is not None:
        total = drive_round(clock, tour, None)
    return total


@kernel
def leg_costs(costs: Costs, tour: NDArray[np.uint32]) -> NDArray[np.float64]:
    """Return the cost from each city of a closed tour to the next."""
    legs = np.empty(len(tour))
    for step in range(len(tour)):
        legs[step - 1] = cost(costs, int64(tour[step - 1]), int64(tour[step]))
    return legs


@part
def fill_costs_from(costs: Costs, i: int, out: NDArray[np.float64]) -> None:
    """Write the costs from city `i` into `out`."""
    fill_distances_from(costs.geometry, i, out)
    if costs.traffic.m:
        for j in range(len(out)):
            out[j] = in_traffic(costs, i, j, out[j])


@part
def _fill_costs_to(costs: Costs, j: int, out: NDArray[np.float64]) -> None:
    for i in range(len(out)):
        out[i] = cost(costs, i, j) if i != j else 0.0


def spokes(costs: Costs) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return the costs from city 0 to each, and back."""
    outward, homeward = np.empty((2, city_count(costs.geometry)))
    fill_costs_from(costs, 0, outward)
    _fill_costs_to(costs, 0, homeward)
    return frozen(outward), frozen(homeward)


@part
def fill_costs(costs: Costs, out: NDArray[np.float64]) -> None:
    """Write all n x n costs into `out`."""
    for i in range(len(out)):
        fill_costs_from(costs, i, out[i])
