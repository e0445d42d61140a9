"""antjam's own algorithm: MIACO, whose best tour a local search improves in each iteration."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.immigrants_aco import search
from antjam.core.algorithms.miaco import MIACO
from antjam.core.colony.parts.ants import evaluate
from antjam.core.colony.parts.immigrants import Base
from antjam.core.colony.parts.kicks import improve_best
from antjam.core.colony.parts.local_search.chains import Chains, new_chains
from antjam.core.colony.parts.local_search.guide import Guide, guide_of
from antjam.core.colony.parts.memory import Memory
from antjam.core.colony.records import Record
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.environments import Landscape
from antjam.core.environments.costs import Costs
from antjam.core.jit import part
from antjam.core.parameters import parameter


class Memetic(MIACO):
    """MIACO with chained 3-opt and kicks on its best tour. Every tour that it evaluates counts.

    It sees costs only, never which state it is in. After a change it starts from the cheapest tour
    of k_long, or from an ant's if that is cheaper.
    """

    ants: int = 5
    short_memory: int = 3
    immigrants: int = 1
    long_memory: int = 24
    count_stored: bool = True
    count_immigrants: bool = True
    follow_best: bool = True

    construct: bool = parameter(True, "ants and immigrants take part")
    neighbours: int = parameter(7, "the new edges tried at a city", at_least=1, at_most=1000)
    depth: int = parameter(15, "the most 3-opt moves in a chain", at_least=1, at_most=1000)
    kicks: float = parameter(0.25, "double bridges for each iteration", at_least=0, at_most=1e9)
    kicks_per_gain: float = parameter(
        3.0, "each improvement earns so many more kicks", at_least=0, at_most=1e9
    )
    kick_reach: int = parameter(50, "the most cities in a stretch that a kick moves", at_least=1)

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self.local = new_chains(landscape.size, self.depth)
        self.guide = landscape.prepared(guide_of, self.neighbours, self.candidates)

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        self.local.state.cost = np.inf
        self.guide = landscape.prepared(guide_of, self.neighbours, self.candidates)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        colony = self.colony
        miaco = (colony, self.trails, self.short, self.base, self.costs, self.scheme)
        _search(miaco, self.local, self.guide, self.params, trace)
        return colony.best

    def _is_steady(self) -> bool:
        return False

    def population(self) -> NDArray[np.uint32]:
        return self.colony.tours if self.construct else self.colony.best[None]


@part
def _search(
    miaco: tuple[Colony, Trails, Memory, Base, Costs, Record],
    local: Chains,
    guide: Guide,
    params: Record,
    trace: NDArray[np.float64],
) -> None:
    colony, trails, short, base, costs, scheme = miaco
    for iteration in range(len(trace)):
        if params.construct:
            search(colony, trails, short, base, costs, scheme, trace[iteration : iteration + 1])
        elif colony.state.best_cost == np.inf:
            colony.state.best_cost = evaluate(colony, costs, colony.best)
        improve_best(local, colony, guide, params)
        trace[iteration] = colony.state.best_cost
