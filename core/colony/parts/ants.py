"""The ants: they build their tours, and the best one since the last change is kept."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.band import BAND
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.depot import Depot, sort_raised
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.colony.step.walk import walk
from antjam.core.colony.step.weights import weigh
from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.records import Record
from antjam.core.costs.clock import Clock, drive_round
from antjam.core.costs.costs import Costs, tour_cost
from antjam.core.search.local import AnySearch, improve
from antjam.core.tours.cutting import cut, gather
from antjam.core.tours.operations import ROUNDING, copy_tour, edge_hash, shuffle


@inlined
def construct_tours(colony: Colony, trails: Trails, costs: Costs) -> None:
    """Let every ant build a tour into `colony.tours` and `colony.costs`.

    It starts at a random city, or with vehicles at the depot.
    """
    colony.state.iteration += 1
    colony.state.evaluations += len(colony.tours)
    weigh(trails, colony.weights, colony.state.alpha, colony.state.q0 > 0)
    tours, totals, best, state, random, weights, band, _, depot = colony
    plain = Colony(tours, totals, best, state, random, weights, band, None, depot)  # one for `walk`
    edges = Costs(costs.geometry, costs.symmetric, costs.traffic, costs.nearby, costs.sieve, None)
    _prepare(depot, trails, state)
    for first in range(0, len(colony.tours), BAND):
        walk(plain, trails, edges, first, min(BAND, len(colony.tours) - first))
    _drive(costs.clock, colony)
    improve_best_ant(colony)


@inlined
def _prepare(depot: Depot | None, trails: Trails, rule: Record) -> None:
    if depot is not None:
        sort_raised(depot, trails, rule)


@inlined
def _drive(clock: Clock | None, colony: Colony) -> None:
    if clock is not None:
        for ant in range(len(colony.tours)):
            colony.costs[ant] = drive_round(clock, colony.tours[ant], None)


@inlined
def improve_best_ant(colony: Colony) -> None:
    """If the best ant beats the best since the change, give it the colony's local search."""
    _improve_best_ant(colony, colony.search)


@inlined
def _improve_best_ant(colony: Colony, search: AnySearch | None) -> None:
    if search is not None:  # as it is an argument, numba then compiles none of this
        ant = cheapest(colony.costs)
        if colony.costs[ant] < colony.state.best_cost * (1 - ROUNDING):
            colony.costs[ant], evaluations = improve(search, colony.tours[ant])
            colony.state.evaluations += evaluations


@inlined
def evaluate(colony: Colony, costs: Costs, tour: NDArray[np.uint32]) -> float:
    """Return the cost of a tour that no ant built, and count it as an evaluation.

    With vehicles, it first cuts the routes in place wherever the next customer does not fit.
    """
    colony.state.evaluations += 1
    make_fit(colony.depot, tour)
    return tour_cost(costs, tour)


@inlined
def make_fit(depot: Depot | None, tour: NDArray[np.uint32]) -> None:
    if depot is not None:
        cut(depot.fleet, tour)


@inlined
def take_depots_out(depot: Depot | None, tour: NDArray[np.uint32]) -> int:
    """Return how many cities are left."""
    count = len(tour)
    if depot is not None:
        count = gather(tour, len(depot.outward))
    return count


@inlined
def make_random(tour: NDArray[np.uint32], colony: Colony) -> None:
    """With vehicles, a random order is cut wherever the next customer does not fit."""
    shuffle(tour, colony.random)
    take_depots_out(colony.depot, tour)
    make_fit(colony.depot, tour)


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
    first = np.uint64(0)
    for ant in range(len(tours)):
        own = edge_hash(tours[ant], symmetric)
        if ant and own != first:
            return False
        first = own
    return len(tours) > 1
