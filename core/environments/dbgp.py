"""The dynamic benchmark generator DBGP (Mavrovouniotis, Yang and Yao, 2012)."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.costs.costs import Costs
from antjam.core.draws import key_of, some_of
from antjam.core.environments.environment import Environment
from antjam.core.environments.landscape import Landscape
from antjam.core.instances.distances import reordered
from antjam.core.instances.load import proven_optimum
from antjam.core.parameters import parameter
from antjam.core.problems import Problem, problem_of


class DBGP(Environment):
    """The dynamic benchmark generator (DBGP): a share m of the cities trade places.

    So the optimal tour changes, and its cost does not.
    Each period starts from the instance, and the first has a change too. A customer moves with its
    demand, and the depot stays.
    """

    name = "dbgp"

    mode: str = parameter(
        "random",
        "new swaps in each period, a ring of them, or a ring with noise",
        choices=("random", "cyclic", "noisy"),
    )
    states: int = parameter(4, "the length of the ring", at_least=1)
    noise: float = parameter(0.05, "the further swaps, as a share of n", at_least=0, at_most=1)

    def known_optimum(self, period: int) -> float | None:
        return None if self._has_own_costs() else proven_optimum(self.instance)

    def positions(self, period: int) -> NDArray[np.float64] | None:
        positions = self.instance.positions
        return None if positions is None else positions[self._places(period)]

    def memory_bytes(self) -> int:
        return super().memory_bytes() + 2 * self.instance.geometry.matrix.nbytes

    def _landscape(self, period: int) -> Landscape:
        places = self._places(period)
        geometry = reordered(self.instance.geometry, places)
        key = self.name, self.instance.digest, places.tobytes()
        problem = problem_of(self.instance).reordered(places)
        return Landscape(Costs(geometry, self.instance.symmetric), key).posing(problem)

    def _reference(self, period: int) -> Landscape:
        if self._has_own_costs():
            return self._posed(period)
        return Landscape.of_instance(self.instance)

    def _problem(self, period: int) -> Problem:
        return super()._problem(period).reordered(self._places(period))

    def _places(self, period: int) -> NDArray[np.int64]:
        """Return, for each city, whose place in the instance it has."""
        size, state = self.instance.size, period if self.mode == "random" else period % self.states
        v = self._some_customers(self.m, key_of("dbgp V", self.seed, state))
        u = v[some_of(len(v), 1, key_of("dbgp U", self.seed, state))]
        swaps = [(v, u)]
        if self.mode == "noisy" and self.m:
            v, u = (
                self._some_customers(self.noise, key_of("noise", self.seed, period, k))
                for k in "VU"
            )
            swaps.append((v, u))
        places = list(range(size))
        for i, j in np.hstack(swaps).T.tolist():
            places[i], places[j] = places[j], places[i]
        return np.array(places)
