"""Ant Colony System (Dorigo and Gambardella, 1997)."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.ant_algorithm import AntAlgorithm
from antjam.core.colony.parts.ants import improve_best_ant, update_best
from antjam.core.colony.parts.stepwise import move_ant, place_ants
from antjam.core.colony.parts.trails import blend, reset_trails
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import int64, part
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.parameters import parameter


class ACS(AntAlgorithm):
    """Ant Colony System (ACS): greedy ants, which wear off the pheromone that they use.

    Each step wears its edge toward tau0 at once, and only the best tour so far is reinforced.
    Trails start at tau0 = 1 / (n * Cnn). Costs are counted in Cnn, a nearest-neighbour tour's.
    """

    ants: int = 10
    beta: float = 2.0
    q0: float = 0.9
    rho: float = parameter(0.1, "the rate of the global update", at_least=0, at_most=1)
    xi: float = parameter(0.1, "the rate of the local update", at_least=0, at_most=1)

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        reset_trails(self.trails, self.params.tau0)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        _search(self.colony, self.trails, self.costs, self.params, trace)
        return self.colony.best

    def _derived(self, landscape: Landscape) -> dict[str, float]:
        return {"unit": self._nearest_neighbour_cost(landscape), "tau0": 1 / landscape.size}


@part
def _search(
    colony: Colony, trails: Trails, costs: Costs, params: Record, trace: NDArray[np.float64]
) -> None:
    (ants, size), best = colony.tours.shape, colony.best
    for iteration in range(len(trace)):
        place_ants(colony)
        for step in range(1, size + 1):
            for ant in range(ants):
                city = move_ant(colony, trails, costs, ant, step)
                blend(trails, int64(colony.tours[ant, step - 1]), city, params.xi, params.tau0)
        improve_best_ant(colony)
        trace[iteration] = update_best(colony)

        level = params.unit / max(colony.state.best_cost, trails.state.least_cost)
        for step in range(size):
            blend(trails, int64(best[step - 1]), int64(best[step]), params.rho, level)
