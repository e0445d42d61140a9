"""What all our algorithms share: ants that build tours by the paper's Eq. 1."""

from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.algorithm import Algorithm
from antjam.core.colony.parts.local_search.descent import MOVES, new_local_search
from antjam.core.colony.parts.nearest import nearest_neighbour_cost
from antjam.core.colony.parts.repair import repair
from antjam.core.colony.records import record
from antjam.core.colony.step.candidates import Candidates, candidates_of
from antjam.core.colony.step.colony import new_colony
from antjam.core.colony.step.sieve import with_sieve
from antjam.core.colony.step.trail_rows import change_candidates, new_trails
from antjam.core.environments import Landscape
from antjam.core.environments.costs import Costs
from antjam.core.parameters import parameter


class AntAlgorithm(Algorithm):
    """Keeps a `colony`, its `trails` and the current `costs`, for a subclass's `search` kernel.

    `params` holds all numeric parameters as one record that a kernel can take.
    """

    _added: ClassVar[tuple[str, ...]] = ("local_search", "restart")

    ants: int = parameter(25, "mu, the number of ants", at_least=1, at_most=10_000)
    alpha: float = parameter(1.0, "the power of the trail in Eq. 1", at_least=0, at_most=100)
    beta: float = parameter(5.0, "the power of 1 / cost in Eq. 1", at_least=0, at_most=100)
    q0: float = parameter(0.0, "the chance of taking the heaviest edge", at_least=0, at_most=1)
    candidates: int = parameter(20, "the length of a candidate list", at_least=1, at_most=10_000)
    zero_cost: float = parameter(
        0.5, "a zero cost counts as this share of the smallest positive one", above=0, at_most=1
    )
    count_last_best: bool = parameter(False, "after a change, the last best tour counts again")
    local_search: str = parameter(
        "none", "improves an ant that beats the best since the change", choices=("none", *MOVES)
    )
    restart: bool = parameter(False, "forget everything at each change")

    def start(self, landscape: Landscape, seed: int) -> None:
        candidates = self._candidates(landscape)
        self.costs = self._sieved(landscape)
        self.trails = new_trails(candidates, landscape.symmetric)
        rows = candidates.city.shape
        self.colony = new_colony(rows, self.ants, self.alpha, self.beta, self.q0, seed)
        numbers = {k: v for k, v in self.parameters().items() if isinstance(v, int | float)}
        self._renew_search(landscape)
        self.params = record(**numbers | self._derived(landscape))

    def change(self, landscape: Landscape) -> None:
        is_new = np.zeros(landscape.size, np.bool_)
        is_new[landscape.replaced] = True
        change_candidates(self.trails, self._candidates(landscape), landscape.symmetric, is_new)
        self.costs = self._sieved(landscape)
        self._renew_search(landscape)
        self.colony.state.best_cost = np.inf
        if self.count_last_best:
            self._repair(self.colony.best[None], landscape)
            self.colony.state.best_cost = self._evaluate(self.colony.best, landscape)

    def population(self) -> NDArray[np.uint32]:
        return self.colony.tours

    @property
    def evaluations_used(self) -> float:
        """The count that kernels keep as `colony.state.evaluations`."""
        return self._evaluations()

    @evaluations_used.setter
    def evaluations_used(self, count: float) -> None:
        if "colony" in vars(self):
            self.colony.state.evaluations = count

    def _evaluations(self) -> float:
        return float(self.colony.state["evaluations"]) if "colony" in vars(self) else 0.0

    def _is_steady(self) -> bool:
        return self._option("local_search") == "none"

    def _restarts(self) -> bool:
        return self._option("restart")

    def _renew_search(self, landscape: Landscape) -> None:
        if (moves := self._option("local_search")) != "none":
            self.colony = self.colony._replace(search=new_local_search(landscape, moves))

    def _evaluate(self, tour: NDArray[np.uint32], landscape: Landscape) -> float:
        self.evaluations_used += 1
        return landscape.tour_cost(tour)

    def _repair(self, tours: NDArray[np.uint32], landscape: Landscape) -> None:
        """A repair looks up all of a tour's edges, so it counts as an evaluation."""
        if len(landscape.replaced):
            repair(tours, landscape)
            self.evaluations_used += len(tours)

    def _derived(self, landscape: Landscape) -> dict[str, float]:
        """Return further entries of `params`, which depend on the instance."""
        return {}

    def _candidates(self, landscape: Landscape) -> Candidates:
        count = min(self.candidates, landscape.size - 1)
        return landscape.prepared(candidates_of, count, self.beta, self.zero_cost)

    def _sieved(self, landscape: Landscape) -> Costs:
        return landscape.prepared(with_sieve, min(self.candidates, landscape.size - 1))

    def _nearest_neighbour_cost(self, landscape: Landscape) -> float:
        cost = landscape.prepared(nearest_neighbour_cost, min(self.candidates, landscape.size - 1))
        return max(cost, self.trails.state.least_cost)
