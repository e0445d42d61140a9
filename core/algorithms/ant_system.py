"""Ant System, the first ant algorithm."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.ant_algorithm import AntAlgorithm
from antjam.core.colony.parts.ants import construct_tours, update_best
from antjam.core.colony.parts.trails import clamp, deposit, evaporate, reset_trails
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import part
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.parameters import parameter

# Unused trails would decay to 0.
FLOOR = 1e-15


class AntSystem(AntAlgorithm):
    """Ant System (AS), the first ant colony: every ant lays pheromone.

    Trails evaporate, and every ant deposits 1 / cost. There are no limits and no restart.
    Trails start at 1 / (rho * Cnn). Costs are counted in Cnn, a nearest-neighbour tour's.
    """

    name = "ant_system"

    rho: float = parameter(0.5, "the rate of evaporation", at_least=1e-9, at_most=1)

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        reset_trails(self.trails, 1 / self._our.rho)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        _search(self.colony, self.trails, self.costs, self.params, trace)
        return self.colony.best

    def _derived(self, landscape: Landscape) -> dict[str, float]:
        return {"unit": self._nearest_neighbour_cost(landscape)}


@part
def _search(
    colony: Colony, trails: Trails, costs: Costs, params: Record, trace: NDArray[np.float64]
) -> None:
    for iteration in range(len(trace)):
        construct_tours(colony, trails, costs)
        trace[iteration] = update_best(colony)

        evaporate(trails, params.rho)
        for ant, cost in enumerate(colony.costs):
            deposit(trails, colony.tours[ant], params.unit / max(cost, trails.state.least_cost))
        clamp(trails, FLOOR, np.inf)
