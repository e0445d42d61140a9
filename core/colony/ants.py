"""A colony: its ants' tours, the best one since the last change, and its decision rule."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.band import Band, new_band
from antjam.core.colony.random import new_random
from antjam.core.colony.records import Record, record
from antjam.core.colony.tours import copy_tour, is_same_tour
from antjam.core.colony.weights import Weights, new_weights
from antjam.core.jit import inlined, part

# One tour, summed from two starting cities, can differ by rounding. That is no improvement.
ROUNDING = 1e-12


class Colony(NamedTuple):
    """`state` has `best_cost`, the `iteration` from 1 on, the iterations since the last
    improvement as `stale`, the `best_ant` of this iteration, and `alpha`, `beta` and `q0`."""

    tours: NDArray[np.uint32]
    costs: NDArray[np.float64]
    best: NDArray[np.uint32]
    state: Record
    random: Record
    weights: Weights
    band: Band


def new_colony(
    rows: tuple[int, ...], ants: int, alpha: float, beta: float, q0: float, seed: int
) -> Colony:
    size = rows[0]
    state = record(
        best_cost=np.inf, iteration=0, stale=0, best_ant=0, alpha=alpha, beta=beta, q0=q0
    )
    tours, best = np.zeros((ants, size), np.uint32), np.arange(size, dtype=np.uint32)
    return Colony(
        tours, np.zeros(ants), best, state, new_random(seed), new_weights(rows), new_band(size)
    )


@inlined
def update_best(colony: Colony) -> float:
    """Find the iteration's best ant, and return the best cost since the last change."""
    ant = colony.state.best_ant = cheapest(colony.costs)
    colony.state.stale += 1
    return offer(colony, colony.tours[ant], colony.costs[ant])


@inlined
def offer(colony: Colony, tour: NDArray[np.uint32], cost: float) -> float:
    """Let a tour count toward the best since the last change, and return that best's cost."""
    if cost < colony.state.best_cost * (1 - ROUNDING):
        colony.state.best_cost, colony.state.stale = cost, 0
        copy_tour(tour, colony.best)
    return colony.state.best_cost


@inlined
def cheapest(costs: NDArray[np.float64]) -> int:
    """Return the position of the least cost; of several that differ by rounding only, the first."""
    least, position = np.inf, 0
    for index, cost in enumerate(costs):
        if cost < least * (1 - ROUNDING):
            least, position = cost, index
    return position


@part
def has_stagnated(tours: NDArray[np.uint32], costs: NDArray[np.float64], symmetric: bool) -> bool:
    """Tell whether there are several ants and all built one tour."""
    for cost in costs:
        if abs(cost - costs[0]) > ROUNDING * cost:
            return False
    for ant in range(1, len(tours)):
        if not is_same_tour(tours[0], tours[ant], symmetric):
            return False
    return len(tours) > 1
