"""The baseline: MAX-MIN Ant System in numba as textbooks give it, on dense n x n matrices.

It has the rules and the defaults of S-ACO, and shares no kernel with it. It is also a plug-in.
"""

import numpy as np
from numba import njit
from numpy.typing import NDArray

from antjam.core.algorithms import Algorithm
from antjam.core.environments import Landscape

Matrix = NDArray[np.float64]
Cities = NDArray[np.int32]

ANTS, CANDIDATES, BETA, RHO, P_BEST, BEST_EVERY, RESTART_AFTER = 25, 20, 5, 0.2, 0.05, 25, 250

jit = njit(cache=True, error_model="numpy")


class Textbook(Algorithm):
    def start(self, landscape: Landscape, seed: int) -> None:
        _seed(seed % 2**32)
        self.change(landscape)
        self.trails = np.full_like(self.costs, 1 / (RHO * _nearest_neighbour_cost(self.costs)))
        self.best = np.empty(landscape.size, np.int32)
        self.iteration = self.stale = 0

    def change(self, landscape: Landscape) -> None:
        self.costs, self.symmetric = landscape.matrix(), landscape.symmetric
        self.nearest, self.heuristic = landscape.prepared(_candidates_and_heuristic)
        self.best_cost = np.inf

    def search(self, trace: Matrix) -> Cities:
        size, count = self.nearest.shape
        p = P_BEST ** (1 / size)
        min_to_max = min(1.0, (1 - p) / (p * (count + 1) / 2))
        choice = self.trails * self.heuristic
        tours, lengths = np.empty((ANTS, size), np.int32), np.empty(ANTS)
        for at in range(len(trace)):
            _construct(choice, self.nearest, self.costs, tours, lengths)
            ant = lengths.argmin()
            tour, cost = tours[ant], lengths[ant]
            self.iteration, self.stale = self.iteration + 1, self.stale + 1
            if cost < self.best_cost:
                self.best, self.best_cost, self.stale = tour.copy(), cost, 0
            trace[at] = self.best_cost

            tau_max = 1 / (RHO * self.best_cost)
            tau_min = min_to_max * tau_max
            if self.stale >= RESTART_AFTER or lengths.max() == cost:
                tau_min, self.stale = tau_max, 0  # the clamp then resets every trail
            if self.iteration % BEST_EVERY == 0:
                tour, cost = self.best, self.best_cost
            _deposit(self.trails, tour, 1 / (cost * (1 - RHO)), self.symmetric)
            _evaporate_and_weigh(self.trails, self.heuristic, choice, tau_min, tau_max)
        return self.best


def _candidates_and_heuristic(landscape: Landscape) -> tuple[Cities, Matrix]:
    costs = landscape.matrix().copy()
    np.fill_diagonal(costs, np.inf)
    count = min(CANDIDATES, len(costs) - 1)
    some = np.argpartition(costs, count, axis=1)[:, :count]
    nearest = np.take_along_axis(some, np.take_along_axis(costs, some, 1).argsort(axis=1), 1)
    return nearest.astype(np.int32), np.maximum(costs, costs[costs > 0].min() / 2) ** -BETA


@jit
def _seed(seed: int) -> None:
    np.random.seed(seed)  # noqa: NPY002 (numba's own generator, as most kernels use)


@jit
def _nearest_neighbour_cost(costs: Matrix) -> float:
    visited = np.zeros(len(costs), np.bool_)
    city, total = 0, 0.0
    for _ in range(len(costs) - 1):
        visited[city] = True
        following = np.where(visited, np.inf, costs[city]).argmin()
        city, total = following, total + costs[city, following]
    return total + costs[city, 0]


@jit
def _construct(
    choice: Matrix, nearest: Cities, costs: Matrix, tours: Cities, lengths: Matrix
) -> None:
    size, count = nearest.shape
    visited, cumulative = np.empty(size, np.bool_), np.empty(count)
    for ant in range(len(tours)):
        visited[:] = False
        city = tours[ant, 0] = np.random.randint(size)  # noqa: NPY002
        length = 0.0
        for step in range(1, size):
            visited[city] = True
            total = 0.0
            for k in range(count):
                candidate = nearest[city, k]
                total += choice[city, candidate] * (not visited[candidate])
                cumulative[k] = total
            if total > 0:
                draw, k = np.random.random() * total, 0  # noqa: NPY002
                while cumulative[k] <= draw and cumulative[k] < total:
                    k += 1
                following = nearest[city, k]
            else:
                following, heaviest = -1, -1.0
                for other in range(size):
                    if not visited[other] and choice[city, other] > heaviest:
                        following, heaviest = other, choice[city, other]
            length += costs[city, following]
            city = tours[ant, step] = following
        lengths[ant] = length + costs[city, tours[ant, 0]]


@jit
def _deposit(trails: Matrix, tour: Cities, amount: float, symmetric: bool) -> None:
    for step in range(len(tour)):
        trails[tour[step - 1], tour[step]] += amount
        if symmetric:
            trails[tour[step], tour[step - 1]] += amount


@jit
def _evaporate_and_weigh(
    trails: Matrix, heuristic: Matrix, choice: Matrix, tau_min: float, tau_max: float
) -> None:
    """Make one pass over the matrices. The deposit came first, and was raised to allow for it."""
    for i in range(len(trails)):
        for j in range(len(trails)):
            trails[i, j] = min(max(trails[i, j] * (1 - RHO), tau_min), tau_max)
            choice[i, j] = trails[i, j] * heuristic[i, j]
