"""Cities that leave, and others that take their slots."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.costs import Costs
from antjam.core.draws import key_of, uniforms
from antjam.core.environments.drift import DriftingEnvironment
from antjam.core.environments.landscape import NOBODY, Landscape
from antjam.core.errors import InputError
from antjam.core.instances.distances import Rule, frozen
from antjam.core.parameters import Later, parameter


class NodeChanges(DriftingEnvironment):
    """At each change, new cities replace a share m of the old ones.

    It swaps floor(m n) cities with a spare pool of n, uniform in the bounding box.
    A state is 2n points: the cities in their slots, then the pool. With vehicles the depot stays,
    and a new customer has the demand of its slot.
    """

    name = "node_changes"

    announce: Later[bool] = parameter(True, "algorithms hear which cities were replaced")
    change_first: Later[bool] = parameter(
        False, "the first change comes before the first iteration"
    )

    def validate(self) -> None:
        if not len(self.instance.geometry.points):
            raise InputError(
                f"node_changes needs coordinates to place new cities, and {self.instance.label} "
                "has only a cost matrix; choose another environment for it"
            )

    def positions(self, period: int) -> NDArray[np.float64]:
        # On the globe a point is latitude first, and a map has it second.
        on_globe = self.instance.geometry.rule in (Rule.GEO, Rule.GREAT_CIRCLE)
        return self._cities(period)[:, [1, 0] if on_globe else [0, 1]]

    def _landscape(self, period: int) -> Landscape:
        costs = Costs(self.instance.geometry._replace(points=self._cities(period)), True)
        replaced = NOBODY
        if period and self._our.announce:
            replaced = np.sort(self._choose("slots", period + self._our.change_first))
        return Landscape(costs, self._key(period), frozen(replaced))

    def _cities(self, period: int) -> NDArray[np.float64]:
        return self._state(period + self._our.change_first)[: self.instance.size]

    def _first_state(self) -> NDArray[np.float64]:
        points = self.instance.geometry.points
        shares = uniforms(key_of("spare cities", self.seed), points.size).reshape(points.shape)
        return frozen(np.vstack([points, points.min(axis=0) + shares * np.ptp(points, axis=0)]))

    def _next_state(self, state: NDArray[np.float64], period: int) -> NDArray[np.float64]:
        slots = self._choose("slots", period)
        spares = self._choose("spares", period) + self.instance.size
        points = state.copy()
        points[slots], points[spares] = state[spares], state[slots]
        return frozen(points)

    def _choose(self, purpose: str, period: int) -> NDArray[np.int64]:
        return self._some_customers(self.m, key_of(purpose, self.seed, period))
