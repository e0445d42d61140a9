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
from antjam.core.optimum.graph import TOLERANCE, Graph

# Up to this size all n^2 edges can be priced.
MOST_SOLVED = 2000

_SEARCH_SHARE = 0.25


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
        if landscape.size > MOST_SOLVED:
            lower = cheap_bound(landscape, upper, deadline)
        elif upper > 0:
            graph = Graph(landscape.matrix(), landscape.symmetric)
            cycle, lower = branch_and_cut(graph, graph.cycle_of(tour), deadline)
            tour = graph.tour_of(cycle)
            upper = landscape.tour_cost(tour)
        else:
            lower = 0.0
    return Bracket(tour, upper, upper if lower >= upper * (1 - TOLERANCE) else max(lower, 0.0))


def _good_tour(landscape: Landscape, deadline: Deadline) -> NDArray[np.uint32]:
    search = Memetic(kicks=5)
    search.start(landscape, 0)
    for _ in range(10 + landscape.size // 2):
        tour = search.search(np.empty(1))
        if deadline.has_passed(_SEARCH_SHARE):
            break
    return tour
