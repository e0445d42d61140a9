"""What all our algorithms share: ants that build tours by the paper's Eq. 1."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.adaptable import Adaptable
from antjam.core.algorithms.algorithm import Gauges
from antjam.core.colony.parts.gauges import branching, entropy
from antjam.core.colony.parts.memory import Memory, new_memory, take_tours
from antjam.core.colony.parts.nearest import nearest_neighbour_cost
from antjam.core.colony.step.candidates import candidates_of
from antjam.core.colony.step.colony import new_colony
from antjam.core.colony.step.depot import depot_of
from antjam.core.colony.step.sieve import with_sieve
from antjam.core.colony.step.trail_rows import change_candidates, new_trails, take_trails
from antjam.core.compiling.fingerprint import is_ours
from antjam.core.compiling.records import is_number, record, updated
from antjam.core.costs.costs import Costs
from antjam.core.environments import Landscape
from antjam.core.errors import InputError
from antjam.core.instances.limits import check_size
from antjam.core.parameters import Fixed, Later, parameter
from antjam.core.problems import PROBLEMS
from antjam.core.search.local import MOVES, new_local_search


class AntAlgorithm(Adaptable):
    """Keeps a `colony`, its `trails` and the current `costs`, for a subclass's `search` kernel.

    `params` holds all numeric parameters as one record that a kernel can take.
    """

    problems = tuple(PROBLEMS)

    ants: Fixed[int] = parameter(25, "mu, the number of ants", at_least=1, at_most=10_000)
    alpha: float = parameter(1.0, "the power of the pheromone in a choice", at_least=0, at_most=100)
    beta: float = parameter(5.0, "the power of 1 / cost in a choice", at_least=0, at_most=100)
    q0: float = parameter(0.0, "the chance of taking the heaviest edge", at_least=0, at_most=1)
    candidates: Fixed[int] = parameter(
        20, "the length of a candidate list", at_least=1, at_most=10_000
    )
    zero_cost: float = parameter(
        0.5, "a zero cost counts as this share of the smallest positive one", above=0, at_most=1
    )
    count_last_best: bool = parameter(False, "after a change, the last best tour counts again")
    local_search: Later[str] = parameter(
        "none", "improves an ant that beats the best since the change", choices=("none", *MOVES)
    )
    restart: Later[bool] = parameter(False, "forget everything at each change")
    detectors: Later[int | None] = parameter(
        None, "tours with which it must notice a change itself; null if it is told", at_least=0
    )

    def validate(self) -> None:
        if (self._our.detectors or 0) > self.ants:
            self._require_at_most("detectors", "ants")

    def start(self, landscape: Landscape, seed: int) -> None:
        check_size(self.name, landscape.size, matrix=False)
        self._take_parameters()
        self.__landscape, self.__unit, our = landscape, 0.0, self._our
        candidates = landscape.prepared(candidates_of, *self.__heuristic())
        self.costs = self._sieved(landscape)
        self.trails = new_trails(candidates, landscape.symmetric)
        first = landscape.problem.row_of(np.arange(landscape.size))
        rule = (our.alpha, our.beta, our.q0)
        self.colony = new_colony(candidates.city.shape, first, our.ants, *rule, seed)
        self._equip(landscape)
        self.__derived = self._derived(landscape)
        numbers = {name: value for name, value in self.parameters().items() if is_number(value)}
        self.params = record(**numbers | self.__derived)

    def change(self, landscape: Landscape) -> None:
        if landscape.size != (size := len(self.trails.city)):
            raise InputError(
                f"{self.name} was started on {size} cities, and change got {landscape.size}; call "
                "start for a landscape of another size"
            )
        self._take_costs(landscape)
        if self._our.count_last_best:
            self._repair(self.colony.best[None], landscape)
            self.colony.state.best_cost = self._evaluate(self.colony.best, landscape)

    def population(self) -> NDArray[np.uint32]:
        return self.colony.tours

    @property
    def costs(self) -> Costs:
        """This period's. A plug-in's `search` reads them too, so it cannot get past the check."""
        self._require_usable()
        return self.__costs

    @costs.setter
    def costs(self, costs: Costs) -> None:
        self.__costs = costs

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

    def _take_costs(self, landscape: Landscape) -> None:
        self.__landscape, is_new = landscape, np.zeros(landscape.size, np.bool_)
        is_new[landscape.replaced] = True
        candidates = landscape.prepared(candidates_of, *self.__heuristic())
        change_candidates(self.trails, candidates, landscape.symmetric, is_new)
        self.__costs = self._sieved(landscape)
        self._equip(landscape)
        self.colony.state["best_cost"] = np.inf

    def _overlook(self, landscape: Landscape) -> None:
        self._take_costs(landscape)

    def _detector_count(self) -> int | None:
        return self._our.detectors

    def _gauges(self) -> Gauges:
        return {
            "branching": lambda: branching(self.trails),
            "entropy": lambda: entropy(self.trails),
        }

    def _adopt(self, name: str) -> None:
        """Take the value that our kernel has given a parameter."""
        vars(self)[name] = vars(self._our)[name] = self.params[name].item()

    def _follow_parameter(self, name: str) -> None:
        landscape, rule, value = self.__landscape, self.colony.state, getattr(self, name)
        if name == "zero_cost" or (name == "beta" and value != rule.beta):
            candidates = candidates_of(landscape, *self.__heuristic())  # too many values to keep
            nobody = np.zeros(landscape.size, np.bool_)
            change_candidates(self.trails, candidates, landscape.symmetric, nobody)
        if name in ("alpha", "beta", "q0"):
            rule[name] = value
        # The rest of `params` stays, as a plug-in's kernel may have written to it.
        before, self.__derived = self.__derived, self._derived(landscape)
        derived = {k: v for k, v in self.__derived.items() if k == name or v != before[k]}
        self.params = updated(self.params, {name: value} | derived)

    def _take_over(
        self,
        landscape: Landscape,
        best: NDArray[np.uint32],
        old: Self | None,
        now: NDArray[np.int64],
    ) -> None:
        """Renumber the trails and all memories. The rest is as after any change of cities."""
        if not is_ours(type(self)):  # a plug-in's `change` may count on a search before it
            self.search(np.empty(1))
        self.colony.best[:] = landscape.problem.row_of(best)
        self.colony.state.best_cost = landscape.tour_cost(best)
        if old:
            take_trails(self.trails, old.trails, now)
            for name, memory in vars(old).items():
                if isinstance(memory, Memory) and isinstance(own := vars(self).get(name), Memory):
                    take_tours(own, memory, landscape.problem, now)
            landscape = landscape.with_replaced(np.setdiff1d(best, now).astype(np.int64))
        self.change(landscape)

    def _settle(self) -> None:
        """A memory for n cities needs longer rows if there are vehicles."""
        for name, memory in vars(self).items() if "colony" in vars(self) else ():
            is_short = isinstance(memory, Memory) and memory.tours.shape[1] == len(self.trails.city)
            if is_short and self.colony.depot and not memory.state.count:
                vars(self)[name] = self._new_memory(len(memory.tours))

    def _new_memory(self, capacity: int) -> Memory:
        return new_memory(capacity, len(self.trails.city), len(self.colony.best))

    def _is_steady(self) -> bool:
        return self._our.local_search == "none"

    def _restarts(self) -> bool:
        return self._our.restart

    def _equip(self, landscape: Landscape) -> None:
        """Give the colony those of its parts that are made for one period."""
        if depot := depot_of(landscape, len(self.colony.tours)):
            self.colony = self.colony._replace(depot=depot)
        if (moves := self._our.local_search) != "none":
            self.colony = self.colony._replace(search=new_local_search(landscape, moves))

    def _evaluate(self, tour: NDArray[np.uint32], landscape: Landscape) -> float:
        self.evaluations_used += 1
        tour[:] = landscape.problem.row_of(tour)
        return landscape.tour_cost(tour)

    def _repair(self, tours: NDArray[np.uint32], landscape: Landscape) -> None:
        """A repair looks up all of a tour's edges, so it counts as an evaluation."""
        if repairs := landscape.problem.mend(tours, landscape):
            self.evaluations_used += repairs

    def _derived(self, landscape: Landscape) -> dict[str, float]:
        """Return further entries of `params`, which depend on the instance."""
        return {}

    def _candidate_count(self, landscape: Landscape) -> int:
        return min(self._our.candidates, landscape.size - 1)

    def _sieved(self, landscape: Landscape) -> Costs:
        costs = landscape.prepared(with_sieve, self.__neighbour_count(landscape))
        clock = landscape.problem.clock
        return costs._replace(clock=clock) if clock else costs

    def _nearest_neighbour_cost(self, landscape: Landscape) -> float:
        """The unit of the trails, which stays for the rest of the run."""
        if not self.__unit:
            cost = landscape.prepared(nearest_neighbour_cost, self.__neighbour_count(landscape))
            self.__unit = max(cost, self.trails.state.least_cost)
        return self.__unit

    def __neighbour_count(self, landscape: Landscape) -> int:
        """A depot is no candidate, but may be among a city's neighbours."""
        return min(self._our.candidates + landscape.problem.depots, landscape.size - 1)

    def __heuristic(self) -> tuple[int, float, float]:
        return self._candidate_count(self.__landscape), self._our.beta, self._our.zero_cost
