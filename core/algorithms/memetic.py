"""antjam's own algorithm: MIACO finds a start, and a local search does the rest."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.miaco import MIACO
from antjam.core.colony.parts.improvers import IMPROVERS, Pace
from antjam.core.colony.parts.memory import Memory, cost_those_in_date, offer_stored
from antjam.core.colony.parts.trails import reset_trails
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, Later, parameter

_NEAR = 20  # neighbours, among which nearly all edges of a good tour lie


class Memetic(MIACO):
    """Our own, and the one for a real problem: ants, Lin-Kernighan search and crossover (EAX).

    After each change it goes through four phases. Every tour that it evaluates counts.

    1. Ants: MIACO gives a start, which is the cheapest tour of k_long or an ant's.
    2. Descent: 3-opt moves, single and then chained, until none is left.
    3. Kicks: double bridges. Gains earn more of them, so the effort follows a change's damage.
    4. Breeding: edge assembly crossover among local optima, once the kicks stop paying.

    With vehicles, ruin and recreate under simulated annealing takes the place of phases 2 to 4.
    Under the clock, annealing on the true cost follows phase 3.
    It sees costs only, never which state it is in.
    """

    revision = 3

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
        100, "the most tours that breed; 0 for none", at_least=0, at_most=1000
    )

    ruins: Later[float] = parameter(
        0.5, "the annealing's steps in an iteration, for each city", above=0, at_most=1e6
    )
    removals: Later[float] = parameter(
        10.0, "with vehicles, the customers that a step moves on average", at_least=1, at_most=1e4
    )
    heat: Later[float] = parameter(
        1.0, "scales the losses that the annealing accepts", at_least=0, at_most=1e6
    )

    def start(self, landscape: Landscape, seed: int) -> None:
        super().start(landscape, seed)
        self._improver = IMPROVERS[landscape.problem.name](landscape, self._our)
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

    def _carry_over(self, memory: Memory, landscape: Landscape) -> None:
        """Where no state comes back, the past must cost next to nothing, and mislead no ant."""
        if landscape.problem.depots or len(landscape.replaced) or landscape.size <= _NEAR:
            super()._carry_over(memory, landscape)
            return
        reset_trails(self.trails, self.params.tau_init)
        far = landscape.neighbours(_NEAR).cost
        self.evaluations_used += cost_those_in_date(memory, self.costs, far)
        if self._our.count_stored:
            offer_stored(self.colony, memory)

    def _overlook(self, landscape: Landscape) -> None:
        """No phase begins anew. It goes on from its best tour, whatever that costs now."""
        super()._overlook(landscape)
        self._improver.meet(landscape)
        cost = self.colony.state.best_cost = self._evaluate(self.colony.best, landscape)
        if self._improver.state.cost < np.inf:
            self._improver.state.cost = cost

    def _begin(self, landscape: Landscape) -> None:
        self._improver.meet(landscape)
        self._changed_at, self._improver.state.cost = self.colony.state.iteration, np.inf
        self._plan_ants()

    def _plan_ants(self) -> None:
        state, our = self.colony.state, self._our
        done = state.iteration - self._changed_at
        self._with_ants = max(our.ant_iterations - done, 0) if our.construct else 0
        if not our.construct and state.best_cost == np.inf:
            state.best_cost = self._evaluate(self.colony.best, self._improver.landscape)

    def _improve(self, trace: NDArray[np.float64]) -> None:
        pace = Pace(self._is_metered, self._is_hurried)
        self._improver.improve(self.colony, self._our, self.params, pace, trace)

    def _follow_parameter(self, name: str) -> None:
        super()._follow_parameter(name)
        if name == "neighbours":
            self._improver.meet(self._improver.landscape)
        elif name == "construct":
            self._plan_ants()

    def _unread(self, problem: str) -> set[str]:
        read = {name for kind in IMPROVERS.values() for name in kind.reads}
        return read - {*IMPROVERS[problem].reads} - self._own_names

    def _is_steady(self) -> bool:
        return False
