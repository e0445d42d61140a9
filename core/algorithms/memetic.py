"""antjam's own algorithm: MIACO finds a start, and a local search does the rest."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.miaco import MIACO
from antjam.core.colony.parts.ants import evaluate, offer
from antjam.core.colony.step.colony import Colony
from antjam.core.compiling.jit import inlined, part
from antjam.core.compiling.records import Record
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, Later, parameter
from antjam.core.search import phases
from antjam.core.search.crossover import tour_of
from antjam.core.search.guide import Guide, guide_of
from antjam.core.search.phases import Progress
from antjam.core.tours.operations import ROUNDING


class Memetic(MIACO):
    """After each change it goes through four phases. Every tour that it evaluates counts.

    1. Ants: MIACO gives a start, which is the cheapest tour of k_long or an ant's.
    2. Descent: 3-opt moves, single and then chained, until none is left.
    3. Kicks: double bridges. Gains earn more of them, so the effort follows a change's damage.
    4. Breeding: on one-way costs, crossover among local optima, once the kicks stop paying.

    It sees costs only, never which state it is in.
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
        self._phases = phases.new_progress(landscape.size, our.depth, our.bridges, our.mates)
        self._guide: Guide | None = None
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

    def _overlook(self, landscape: Landscape) -> None:
        """No phase begins anew. It goes on from its best tour, whatever that costs now."""
        super()._overlook(landscape)
        self._landscape, self._guide = landscape, None
        cost = self.colony.state.best_cost = self._evaluate(self.colony.best, landscape)
        if self._phases.state.cost < np.inf:
            self._phases.state.cost = cost

    def _begin(self, landscape: Landscape) -> None:
        self._landscape, self._changed_at = landscape, self.colony.state.iteration
        self._guide, self._phases.state.cost = None, np.inf
        self._plan_ants()

    def _plan_ants(self) -> None:
        state, our = self.colony.state, self._our
        done = state.iteration - self._changed_at
        self._with_ants = max(our.ant_iterations - done, 0) if our.construct else 0
        if not our.construct and state.best_cost == np.inf:
            state.best_cost = self._evaluate(self.colony.best, self._landscape)

    def _improve(self, trace: NDArray[np.float64]) -> None:
        our, landscape = self._our, self._landscape
        self._guide = self._guide or landscape.prepared(guide_of, our.neighbours, our.candidates)
        # Where effort is metered, iterations are short, so that finds count early.
        steps = 4 + landscape.size // 100 if self._is_metered else 5 * landscape.size
        steps = 2 if self._is_hurried else steps
        _search(self._phases, self.colony, self._guide, self.params, steps, self._is_hurried, trace)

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
    progress: Progress,
    colony: Colony,
    guide: Guide,
    params: Record,
    steps: int,
    is_hurried: bool,
    trace: NDArray[np.float64],
) -> None:
    """An iteration takes up to so many `steps` of phases 2 to 4, beside the kicks that it earns."""
    state, best, size = progress.state, colony.state, len(colony.best)
    for iteration in range(len(trace)):
        state.least, has_gained = 4 * ROUNDING * best.best_cost, False
        state.earned += params.kicks * state.bridges
        if best.best_cost < state.cost:
            phases.begin_descent(progress, colony.best)

        for _ in range(steps + int(params.kicks * state.bridges)):
            if state.descents:
                has_gained |= phases.go_on_descending(progress, guide, params)
            elif phases.is_breeding(progress):
                _breed(progress, colony, guide, params)
                if is_hurried:  # one such step can take milliseconds
                    break
            elif state.earned >= 1 and size > 3:
                has_gained |= phases.kick(progress, guide, colony.random, params, best.best_cost)
            else:
                break

        if has_gained:
            offer(colony, progress.found, evaluate(colony, guide.costs, progress.found))
        trace[iteration] = state.cost = best.best_cost
        moves, matings = progress.chains.splice.state, progress.mates.state
        colony.state.evaluations += (moves.looked_up + matings.looked_up) / size
        moves.looked_up = matings.looked_up = 0


@inlined
def _breed(progress: Progress, colony: Colony, guide: Guide, params: Record) -> None:
    mates, state = progress.mates, progress.state
    colony.state.evaluations += state.bred < len(mates.costs)  # a new mate is costed
    number = phases.breed(progress, guide, colony.random, params.depth)
    if mates.costs[number] < colony.state.best_cost - state.least:
        tour_of(mates, number, mates.chosen)
        offer(colony, mates.chosen, evaluate(colony, guide.costs, mates.chosen))
    phases.end_idle_breeding(progress, colony.best)
