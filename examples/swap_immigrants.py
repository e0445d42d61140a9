"""A variant of MIACO from antjam's jitted parts, whose immigrants swap cities.

Run it with: antjam 'algorithms=[miaco,examples/swap_immigrants.py]'
"""

import numpy as np
from numpy.typing import NDArray

from antjam.core import parameter
from antjam.core.algorithms import MIACO
from antjam.core.colony import (
    Base,
    Colony,
    Costs,
    Memory,
    Record,
    Trails,
    below,
    construct_tours,
    copy_base,
    evaluate,
    keep_best_ants,
    kernel,
    rebuild_trails,
    update_best,
)


class SwapImmigrants(MIACO):
    """Each immigrant is MIACO's base with a few pairs of neighbouring cities swapped."""

    swaps: int = parameter(3, "the swaps in each immigrant", at_least=0)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        _search(self.colony, self.trails, self.short, self.base, self.costs, self.params, trace)
        return self.colony.best


@kernel
def _search(
    colony: Colony,
    trails: Trails,
    short: Memory,
    base: Base,
    costs: Costs,
    params: Record,
    trace: NDArray[np.float64],
) -> None:
    for iteration in range(len(trace)):
        construct_tours(colony, trails, costs)
        trace[iteration] = update_best(colony)

        keep_best_ants(short, colony)
        for immigrant in short.tours[params.short_memory - params.immigrants :]:
            copy_base(base, colony, immigrant)
            walk = immigrant
            while walk[-1] == walk[0]:  # with vehicles, the depot fills the row up
                walk = walk[:-1]
            for _ in range(params.swaps):
                at = below(colony.random, len(walk))
                walk[at - 1], walk[at] = walk[at], walk[at - 1]
            if len(walk) < len(immigrant):
                evaluate(colony, costs, immigrant)  # which cuts a route that has become too heavy
        rebuild_trails(trails, short, params.tau_init, params.tau_max)
