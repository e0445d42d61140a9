"""antjam's own algorithm: MIACO finds a start, and a local search does the rest."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.miaco import MIACO
from antjam.core.colony.parts.effort import Search, improve_best, new_search
from antjam.core.colony.parts.local_search.guide import Guide, guide_of
from antjam.core.colony.records import Record
from antjam.core.colony.step.colony import Colony
from antjam.core.environments import Landscape
from antjam.core.jit import part
from antjam.core.parameters import Fixed, Later, parameter


class Memetic(MIACO):
    """Chained 3-opt with kicks, and crossover on one-way costs, from MIACO's first best tour.

    It sees costs only, never which state it is in. After a change it starts from the cheapest tour
    of k_long, or from an ant's if that is cheaper. Every tour that it evaluates counts.
    """

    revision = 2

    ants: int = 5
    short_memory: int = 3
    immigrants: int = 1
    long_memory: int = 24
    count_stored: bool = True
    count_immigrants: bool = True
    follow_best: bool = True

    construct: bool = parameter(True, "ants and immigrants take part")
    ant_iterations: Later[int] = parameter(1, "they do so in so many after each change", at_least=1)
    neighbours: int = parameter(7, "the new edges tried at a city", at_least=1, at_most=1000)
    depth: Fixed[int] = parameter(15, "the most 3-opt moves in a chain", at_least=1, at_most=1000)
    kicks: float = parameter(0.25, "kicks for each iteration", at_least=0, at_most=1e9)
    kicks_per_gain: float = parameter(
        3.0, "each improvement earns so many more kicks", at_least=0, at_most=1e9
    )
    bridges: Later[int] = parameter(
        10, "a kick tries so many double bridges", at_least=1, at_most=1000
    )
    kick_reach: int = parameter(50, "the most steps between a bridge's cuts", at_least=1)
    mates: Later[int] = parameter(
        100, "tours that breed on one-way costs; 0 for none", at_least=0, at_most=1000
    )

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        our = self._our
        self._local = new_search(
            landscape.size, our.depth, our.bridges, our.mates, is_metered=self._is_metered
        )
        self._begin(landscape)

    def change(self, landscape: Landscape) -> None:
        super().change(landscape)
        self._begin(landscape)

    def search(self, trace: NDArray[np.float64]) -> NDArray[np.uint32]:
        self._require_usable()
        with_ants = min(self._with_ants, len(trace))
        self._with_ants -= with_ants
        for iteration in trace[:with_ants, None]:
            is_first = self.colony.state.iteration == self._changed_at
            super().search(iteration)
            if not (is_first and self._is_metered):  # there, the ants' tour counts sooner
                self._improve(iteration)
        if with_ants < len(trace):
            self._improve(trace[with_ants:])
        return self.colony.best

    def population(self) -> NDArray[np.uint32]:
        return self.colony.tours if self._our.construct else self.colony.best[None]

    def _begin(self, landscape: Landscape) -> None:
        state = self.colony.state
        self._landscape, self._changed_at = landscape, state.iteration
        self._guide: Guide | None = None
        self._local.state.cost = np.inf
        self._plan_ants()

    def _plan_ants(self) -> None:
        state, our = self.colony.state, self._our
        done = state.iteration - self._changed_at
        self._with_ants = max(our.ant_iterations - done, 0) if our.construct else 0
        if not our.construct and state.best_cost == np.inf:
            state.best_cost = self._evaluate(self.colony.best, self._landscape)

    def _improve(self, trace: NDArray[np.float64]) -> None:
        our = self._our
        guide = self._guide or self._landscape.prepared(guide_of, our.neighbours, our.candidates)
        self._guide = guide
        _search(self._local, self.colony, guide, self.params, trace)

    def _follow_parameter(self, name: str) -> None:
        super()._follow_parameter(name)
        if name == "neighbours":
            self._guide = None
        elif name == "construct":
            self._plan_ants()

    def _is_steady(self) -> bool:
        return False


@part
def _search(
    local: Search, colony: Colony, guide: Guide, params: Record, trace: NDArray[np.float64]
) -> None:
    for iteration in range(len(trace)):
        improve_best(local, colony, guide, params)
        trace[iteration] = colony.state.best_cost
