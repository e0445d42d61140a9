"""Ant System in plain NumPy. Run it with: antjam 'algorithms=[miaco,examples/numpy_colony.py]'"""

import numpy as np
from numpy.typing import NDArray

from antjam.core import parameter
from antjam.core.algorithms import Algorithm
from antjam.core.environments import Landscape


class NumpyColony(Algorithm):
    """Every ant deposits 1 / cost on its tour."""

    ants: int = parameter(25, "the number of ants", at_least=1)
    beta: float = parameter(5.0, "the power of 1 / cost", at_least=0, at_most=10)
    rho: float = parameter(0.5, "the rate of evaporation", above=0, at_most=1)

    def start(self, landscape: Landscape, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.change(landscape)
        self.trails = np.full_like(self.costs, self.ants / landscape.size)

    def change(self, landscape: Landscape) -> None:
        self.costs, self.symmetric = landscape.matrix(), landscape.symmetric
        self.unit = self.costs.mean() or 1.0
        self.heuristic = np.maximum(self.costs / self.unit, 1e-6) ** -self.beta
        self.best_cost = np.inf

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.int64]:
        for iteration in range(len(trace)):
            tours = self._construct()
            following = np.roll(tours, -1, axis=1)
            lengths = self.costs[tours, following].sum(axis=1)
            self.evaluations_used += self.ants
            if lengths.min() < self.best_cost:
                self.best, self.best_cost = tours[lengths.argmin()], lengths.min()
            trace[iteration] = self.best_cost

            deposits = np.zeros_like(self.trails)
            np.add.at(deposits, (tours, following), 1 / (lengths[:, None] / self.unit + 1e-6))
            self.trails *= 1 - self.rho
            self.trails += deposits + deposits.T if self.symmetric else deposits
        return self.best

    def _construct(self) -> NDArray[np.int64]:
        size, ants = len(self.costs), np.arange(self.ants)
        weights = self.trails * self.heuristic + 1e-300
        tours, unvisited = np.empty((self.ants, size), np.int64), np.ones((self.ants, size), bool)
        tours[:, 0] = self.random.integers(size, size=self.ants)
        for step in range(1, size):
            unvisited[ants, tours[:, step - 1]] = False
            sums = (weights[tours[:, step - 1]] * unvisited).cumsum(axis=1)
            tours[:, step] = (sums > self.random.random((self.ants, 1)) * sums[:, -1:]).argmax(1)
        return tours
