"""Spend some CPU seconds on a state: first on a good tour, then on a lower bound."""

from importlib import import_module
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms import Memetic
from antjam.core.environments import Landscape
from antjam.core.optimum.ascent import cheap_bound
from antjam.core.optimum.branch_and_cut import branch_and_cut
from antjam.core.optimum.deadline import Deadline
from antjam.core.optimum.fleet_bound import fleet_bound
from antjam.core.optimum.graph import EXACT_BELOW, TOLERANCE, Graph, tolerance
from antjam.core.problems import PLAIN_TOUR

# Up to this size all n^2 edges can be priced.
MOST_SOLVED = 2000

_SEARCH_SHARE = 0.25
_WIDEST = 1000  # the dearest edge that the search sees, in tours


class Bracket(NamedTuple):
    """The optimum is at least `lower`, and at most `upper`, which `tour` costs."""

    tour: NDArray[np.uint32]
    upper: float
    lower: float

    @property
    def proven(self) -> bool:
        return self.lower >= self.upper


def bracket(landscape: Landscape, seconds: float) -> Bracket:
    """Stop once the optimum is proven, or after the first step that passes `seconds`."""
    import_module("highspy")  # before the clock starts
    landscape = landscape.unshared()
    with Deadline(seconds) as deadline:
        tour = _good_tour(landscape, deadline)
        upper = landscape.tour_cost(tour)
        if fleet := landscape.problem.fleet:
            lower = fleet_bound(landscape, fleet, with_matrix=landscape.size <= MOST_SOLVED)
        elif clock := landscape.problem.clock:  # each city is left once, at best in its best slot
            least = clock.times.min(axis=0) + np.diag(np.full(landscape.size, np.inf))
            lower = (least.min(axis=1).sum() + clock.service.sum()) * (1 - TOLERANCE)
        elif landscape.size > MOST_SOLVED:
            lower = cheap_bound(landscape, upper, deadline)
        elif upper > 0:
            graph = Graph(landscape.matrix(), landscape.symmetric)
            cycle, lower = branch_and_cut(graph, graph.cycle_of(tour), deadline)
            tour = graph.tour_of(cycle)
            upper = landscape.tour_cost(tour)
        else:
            lower = 0.0
    if upper >= EXACT_BELOW:  # tours of different costs may have the same rounded sum
        lower = min(lower, upper) * (1 - TOLERANCE)
    return Bracket(tour, upper, upper if lower >= upper - tolerance(upper) else max(lower, 0.0))


def _good_tour(landscape: Landscape, deadline: Deadline) -> NDArray[np.uint32]:
    """A proof follows only for a plain tour, so any other search gets all the time."""
    search, problem = Memetic(kicks=5), landscape.problem
    search.start(_capped(landscape), 0)
    iterations, share = (
        (200 * landscape.size, 1.0)
        if problem is not PLAIN_TOUR
        else (10 + landscape.size // 2, _SEARCH_SHARE)
    )
    for _ in range(iterations):
        tour = search.search(np.empty(1))
        if deadline.has_passed(share):
            break
    return problem.walk_of(tour)


def _capped(landscape: Landscape) -> Landscape:
    """Lower the costs that stand for no road, whose rounding a local search takes for gains."""
    if landscape.size > MOST_SOLVED:
        return landscape
    costs = landscape.matrix()
    exits = costs.min(axis=1, where=~np.eye(len(costs), dtype=np.bool_), initial=np.inf)
    cap = _WIDEST * max(exits.sum(), costs.min(where=costs > 0, initial=np.inf))
    if costs.max() <= cap:
        return landscape
    return Landscape.of_matrix(costs.clip(max=cap)).posing(landscape.problem)
