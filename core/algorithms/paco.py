"""P-ACO, the population-based ant colony (the paper's Section 3.2)."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.population_based import PopulationBased
from antjam.core.colony.parts.ants import construct_tours, update_best
from antjam.core.colony.parts.memory import Memory, rebuild_trails, replace_oldest
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import part
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, parameter


class PACO(PopulationBased):
    """P-ACO, population-based ACO: the best tours of the last iterations lay the pheromone.

    There are K of them, and the oldest leaves first.
    """

    q0: float = 0.9
    long_memory: Fixed[int] = parameter(3, "K, the size of k_long", at_least=1, at_most=10_000)

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.long = self._new_memory(self._our.long_memory)

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        self._carry_over(self.long, landscape)
        if len(landscape.replaced):
            self._lay_trails(self.long)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        _search(self.colony, self.trails, self.long, self.costs, self.params, trace)
        return self.colony.best


@part
def _search(
    colony: Colony,
    trails: Trails,
    long: Memory,
    costs: Costs,
    params: Record,
    trace: NDArray[np.float64],
) -> None:
    for iteration in range(len(trace)):
        construct_tours(colony, trails, costs)
        trace[iteration] = update_best(colony)

        ant = colony.state.best_ant
        replace_oldest(long, colony.tours[ant], colony.costs[ant])
        rebuild_trails(trails, long, params.tau_init, params.tau_max)
