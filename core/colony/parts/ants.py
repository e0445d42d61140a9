"""The ants: they build their tours, and the best one since the last change is kept."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import BAND
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.colony.step.walk import walk
from antjam.core.colony.step.weights import weigh
from antjam.core.compiling.jit import inlined, part
from antjam.core.costs.costs import Costs, tour_cost
from antjam.core.search.descent import LocalSearch, improve
from antjam.core.tours.operations import ROUNDING, copy_tour, is_same_tour


@inlined
def construct_tours(colony: Colony, trails: Trails, costs: Costs) -> None:
    """Let every ant build a tour from a random city, into `colony.tours` and `colony.costs`."""
    colony.state.iteration += 1
    colony.state.evaluations += len(colony.tours)
    weigh(trails, colony.weights, colony.state.alpha, colony.state.q0 > 0)
    tours, totals, best, state, random, weights, band, _ = colony
    plain = Colony(tours, totals, best, state, random, weights, band, None)  # one type for `walk`
    for first in range(0, len(colony.tours), BAND):
        walk(plain, trails, costs, first, min(BAND, len(colony.tours) - first))
    improve_best_ant(colony)


@inlined
def improve_best_ant(colony: Colony) -> None:
    """If the best ant beats the best since the change, give it the colony's local search."""
    _improve_best_ant(colony, colony.search)


@inlined
def _improve_best_ant(colony: Colony, search: LocalSearch | None) -> None:
    if search is not None:  # as it is an argument, numba then compiles none of this
        ant = cheapest(colony.costs)
        if colony.costs[ant] < colony.state.best_cost * (1 - ROUNDING):
            colony.costs[ant], evaluations = improve(search, colony.tours[ant])
            colony.state.evaluations += evaluations


@inlined
def evaluate(colony: Colony, costs: Costs, tour: NDArray[np.uint32]) -> float:
    """Return the cost of a tour that no ant built, and count it as an evaluation."""
    colony.state.evaluations += 1
    return tour_cost(costs, tour)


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
