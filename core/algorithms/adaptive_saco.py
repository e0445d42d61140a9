"""S-ACO with adaptive evaporation (Mavrovouniotis and Yang, EvoApplications 2013)."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.algorithm import Gauges
from antjam.core.algorithms.saco import SACO
from antjam.core.colony.parts.ants import construct_tours, update_best
from antjam.core.colony.parts.gauges import branching
from antjam.core.colony.parts.max_min import update_max_min
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import part
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import Costs
from antjam.core.parameters import parameter

LOWEST, HIGHEST = 0.001, 0.999


class AdaptiveSACO(SACO):
    """MMAS with an adaptive rate of evaporation.

    After each iteration, rho falls while the trails still branch, and otherwise it rises.
    """

    name = "adaptive_saco"

    rho: float = parameter(0.5, "the first rate of evaporation", at_least=LOWEST, at_most=HIGHEST)
    sigma: float = parameter(0.001, "the step by which rho moves", at_least=0, at_most=1)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        _search(self.colony, self.trails, self.costs, self.params, trace)
        self._adopt("rho")
        return self.colony.best

    def _gauges(self) -> Gauges:
        return super()._gauges() | {"rho": lambda: self.rho}


@part
def _search(
    colony: Colony, trails: Trails, costs: Costs, params: Record, trace: NDArray[np.float64]
) -> None:
    for iteration in range(len(trace)):
        construct_tours(colony, trails, costs)
        trace[iteration] = update_best(colony)
        update_max_min(colony, trails, params)

        step = -params.sigma if branching(trails) > 1 else params.sigma
        params.rho = min(max(params.rho + step, LOWEST), HIGHEST)
