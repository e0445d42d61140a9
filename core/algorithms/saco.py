"""S-ACO, the standard ant colony (the paper's Section 3.1)."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.ant_algorithm import AntAlgorithm
from antjam.core.colony.parts.ants import construct_tours, update_best
from antjam.core.colony.parts.max_min import update_max_min
from antjam.core.colony.parts.trails import reset_trails
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import part
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, parameter


class SACO(AntAlgorithm):
    """S-ACO, which is MAX-MIN Ant System (MMAS): the standard ant colony.

    Trails evaporate, the best ant deposits 1 / cost, and limits hold.
    tau_max = 1 / (rho * best cost). tau_min = tau_max * (1 - p) / (p * (k + 1) / 2), with
    p = p_best^(1 / n) and k candidates. Costs are counted in nearest-neighbour tours here, so that
    the unit of distance plays no part.
    """

    rho: float = parameter(0.2, "the rate of evaporation", at_least=1e-9, at_most=1)
    p_best: float = parameter(0.05, "sets tau_min: the chance of the best tour", above=0, at_most=1)
    tau_start: Fixed[float] = parameter(
        1.0,
        "the first trails, as a share of a nearest-neighbour tour's tau_max",
        above=0,
        at_most=1e9,
    )
    best_every: int = parameter(
        25,
        "every so many iterations, the best so far deposits instead; 0 for never",
        at_least=0,
    )
    restart_after: int = parameter(
        250, "iterations without improvement before a restart; 0 for never", at_least=0
    )
    restart_on_stagnation: bool = parameter(True, "restart when all ants build one tour")

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        reset_trails(self.trails, self._our.tau_start / self._our.rho)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        _search(self.colony, self.trails, self.costs, self.params, trace)
        return self.colony.best

    def _derived(self, landscape: Landscape) -> dict[str, float]:
        p, k = self._our.p_best ** (1 / landscape.size), self._candidate_count(landscape)
        min_to_max = min(1.0, (1 - p) / (p * (k + 1) / 2))
        return {"unit": self._nearest_neighbour_cost(landscape), "min_to_max": min_to_max}


@part
def _search(
    colony: Colony, trails: Trails, costs: Costs, params: Record, trace: NDArray[np.float64]
) -> None:
    for iteration in range(len(trace)):
        construct_tours(colony, trails, costs)
        trace[iteration] = update_best(colony)
        update_max_min(colony, trails, params)
