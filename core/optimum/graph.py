"""Any costs as a symmetric graph, whose cheapest cycle through all nodes is the optimum."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Nodes = NDArray[np.int64]

TOLERANCE = 1e-9
EXACT_BELOW = 2.0**53  # sums of whole numbers


def tolerance(cost: ArrayLike) -> NDArray[np.float64]:
    """Return how far a bound may be below a tour's cost, and still prove the tour optimal.

    For a whole cost that is less than 1, so that no cheaper whole cost fits in between.
    """
    costs = np.asarray(cost, float)
    return np.minimum(TOLERANCE * costs, np.where(costs == np.round(costs), 0.5, np.inf))


class Graph:
    """`weights` are infinite where there is no edge.

    With one-way costs a city is two nodes, i to leave from and n + i to arrive at, and the edge
    between them is free and forced (Jonker and Volgenant, 1983).
    """

    def __init__(self, costs: NDArray[np.float64], symmetric: bool) -> None:
        self.cities = n = len(costs)
        self.is_doubled = not symmetric
        self.is_whole = bool((costs == np.round(costs)).all())
        if symmetric:
            self.weights = costs.copy()
            np.fill_diagonal(self.weights, np.inf)
        else:
            self.weights = np.full((2 * n, 2 * n), np.inf)
            self.weights[:n, n:], self.weights[n:, :n] = costs, costs.T
        self.size = len(self.weights)

    def is_forced(self, first: Nodes, second: Nodes) -> NDArray[np.bool_]:
        return (abs(first - second) == self.cities) & self.is_doubled

    def cost(self, cycle: Nodes) -> float:
        return float(self.weights[cycle, np.roll(cycle, -1)].sum())

    def cycle_of(self, tour: NDArray[np.uint32]) -> Nodes:
        cities = tour.astype(np.int64)
        return np.c_[cities + self.cities, cities].ravel() if self.is_doubled else cities

    def tour_of(self, cycle: Nodes) -> NDArray[np.uint32]:
        if self.is_doubled:
            arrives_first = cycle[int(np.argmax(cycle == 0)) - 1] == self.cities
            cycle = cycle[cycle < self.cities][:: 1 if arrives_first else -1]
        return cycle.astype(np.uint32)
