"""MAX-MIN colonies that share their best tour (Mavrovouniotis, Yang and Yao, 2014)."""

from functools import partial
from typing import Self

import numpy as np
from numpy.typing import NDArray

from antjam.core.algorithms.algorithm import Gauges
from antjam.core.algorithms.saco import SACO
from antjam.core.colony.parts.ants import construct_tours, update_best
from antjam.core.colony.parts.max_min import lay_trails, limit_trails
from antjam.core.colony.parts.trails import deposit
from antjam.core.colony.step.colony import Colony
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import part
from antjam.core.compiling.records import Record
from antjam.core.costs.costs import Costs
from antjam.core.draws import key_of
from antjam.core.environments import Landscape
from antjam.core.parameters import Fixed, parameter
from antjam.core.tours.operations import Tour, copy_tour


class MultiColony(SACO):
    """Multi-colony MMAS: several colonies, which share their best tour.

    Each is an S-ACO with so many `ants`. The best tour of all deposits in each.
    """

    name = "multi_colony"

    colonies: Fixed[int] = parameter(2, "the number of colonies", at_least=1, at_most=32)
    share: str = parameter(
        "always",
        "the best of all deposits in each iteration, or only when it has improved",
        choices=("always", "improved"),
    )

    def start(self, landscape: Landscape, seed: int) -> None:
        self._take_parameters()
        settings = {name: getattr(self._our, name) for name in SACO.declared()}
        self.members = [SACO(**settings) for _ in range(self._our.colonies)]
        for number, member in enumerate(self.members):
            member.start(landscape, key_of("member", seed, number))
        self.best = self.members[0].colony.best.copy()

    def change(self, landscape: Landscape) -> None:
        for member in self.members:
            member.change(landscape)

    def search(self, trace: NDArray[np.float64]) -> Tour:
        self._require_usable()
        colonies, first = tuple((m.colony, m.trails) for m in self.members), self.members[0]
        always = self._our.share == "always"
        _search(colonies, self.best, first.costs, first.params, always, trace)
        return self.best

    def population(self) -> NDArray[np.uint32]:
        return np.vstack([member.population() for member in self.members])

    def _overlook(self, landscape: Landscape) -> None:
        for member in self.members:
            member._overlook(landscape)

    def _gauges(self) -> Gauges:
        def mean(name: str) -> float:
            return sum(member._gauges()[name]() for member in self.members) / len(self.members)

        return {name: partial(mean, name) for name in super()._gauges()}

    def _follow_parameter(self, name: str) -> None:
        if name in SACO.declared() and name not in self._own_names:
            for member in self.members:
                setattr(member, name, getattr(self._our, name))

    def _take_over(
        self, landscape: Landscape, best: Tour, old: Self | None, now: NDArray[np.int64]
    ) -> None:
        for number, member in enumerate(self.members):
            member._take_over(landscape, best, old.members[number] if old else None, now)

    def _evaluations(self) -> float:
        return sum(member.evaluations_used for member in vars(self).get("members", ()))


@part
def _search(
    colonies: tuple[tuple[Colony, Trails], ...],
    best: Tour,
    costs: Costs,
    params: Record,
    always: bool,
    trace: NDArray[np.float64],
) -> None:
    for iteration in range(len(trace)):
        before = least = np.inf
        for colony, trails in colonies:
            before = min(before, colony.state.best_cost)
            construct_tours(colony, trails, costs)
            if update_best(colony) < least:
                least = colony.state.best_cost
                copy_tour(colony.best, best)
            lay_trails(colony, trails, params)
        trace[iteration] = least

        for colony, trails in colonies:
            if always or least < before:
                deposit(trails, best, params.unit / max(least, trails.state.least_cost))
            limit_trails(colony, trails, params)
