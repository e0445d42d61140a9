"""All that an algorithm may see of a period."""

import copy
import hashlib
import json
from collections.abc import Callable, Hashable
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.costs.costs import Costs, fill_costs
from antjam.core.costs.neighbours import Neighbours, cheapest_neighbours
from antjam.core.environments.cache import PREPARED
from antjam.core.errors import InputError
from antjam.core.instances import Instance
from antjam.core.instances.distances import city_count, from_matrix, frozen
from antjam.core.parameters import Parameter
from antjam.core.problems import PLAIN_TOUR, Problem, problem_of

Value = TypeVar("Value")

NOBODY = frozen(np.empty(0, np.int64))
_COUNT = Parameter(1, (int,), bounds={"at_least": 1})


class Landscape:
    """The costs of one period.

    `costs` is for kernels, `matrix()` for NumPy. `symmetric` tells whether both directions of every
    edge cost the same. `replaced` lists the slots whose cities are new since the last period.
    With vehicles, city 0 is the depot, and `demands` and `capacity` are not None.
    """

    problem: Problem = PLAIN_TOUR

    def __init__(
        self, costs: Costs, key: Hashable = None, replaced: NDArray[np.int64] = NOBODY
    ) -> None:
        self.costs, self.replaced = costs, replaced
        self.size, self.symmetric = city_count(costs.geometry), costs.symmetric
        self._key = key
        self._own: dict[Hashable, object] = {}

    @classmethod
    def of_matrix(cls, matrix: ArrayLike, key: Hashable = None) -> "Landscape":
        """Wrap a copy of n x n costs. The diagonal may hold anything."""
        if len(shape := np.shape(matrix)) != 2 or not 0 < shape[0] == shape[1]:
            raise InputError(f"the costs have the shape {shape}; give a square matrix")
        geometry = from_matrix(matrix)
        if not (usable := np.isfinite(geometry.matrix) & (geometry.matrix >= 0)).all():
            i, j = np.argwhere(~usable)[0]
            raise InputError(
                f"the cost from {i} to {j} is {geometry.matrix[i, j]:g}; "
                "costs must be finite and not negative"
            )
        return cls(Costs(geometry, bool(np.array_equal(geometry.matrix, geometry.matrix.T))), key)

    @classmethod
    def of_instance(cls, instance: Instance) -> "Landscape":
        """Return an instance as it is before any change."""
        return cls(Costs(instance.geometry, instance.symmetric)).posing(problem_of(instance))

    @property
    def demands(self) -> NDArray[np.float64] | None:
        return self.problem.fleet.demands if self.problem.fleet else None

    @property
    def capacity(self) -> float | None:
        return self.problem.fleet.capacity if self.problem.fleet else None

    @property
    def state(self) -> Hashable:
        """Equal for the periods in which an environment comes back to the same costs."""
        if self._key is not None:
            return self._key
        return hashlib.sha256(self.matrix().data).digest(), self.problem.digest

    @property
    def digest(self) -> str:
        """A hash of the costs and the problem, the same in every process and environment."""
        (rule, points, matrix), symmetric, traffic, *_ = self.costs
        about = (rule, points.shape, (symmetric, *traffic) if traffic.m else ())
        digest = hashlib.sha256(json.dumps(about).encode() + points.tobytes())
        digest.update(matrix.data if matrix.size else b"")
        digest.update(self.problem.digest.encode())
        return digest.hexdigest()[:32]

    def matrix(self) -> NDArray[np.float64]:
        """Return the read-only n x n costs. Entry [i, j] is the cost from i to j."""
        if len(self.costs.geometry.matrix) and not self.costs.traffic.m:
            return self.costs.geometry.matrix
        return self.prepared(Landscape._tabulate)

    def neighbours(self, count: int) -> Neighbours:
        """Return each city's `count` cheapest neighbours in order, as arrays `city` and `cost`."""
        return self.prepared(_neighbours, count)

    def tour_cost(self, tour: ArrayLike) -> float:
        """Return the cost of a closed tour."""
        cities = np.asarray(tour)
        if cities.ndim != 1 or cities.min(initial=0) < 0 or cities.max(initial=0) >= self.size:
            raise ValueError(f"a tour must be a flat list of cities from 0 to {self.size - 1}")
        return self.problem.cost(self.costs, cities.astype(np.uint32))

    def posing(self, problem: Problem) -> "Landscape":
        """Return the same costs with another problem."""
        if problem is self.problem:
            return self
        other = self.unshared()
        other.problem = problem
        other._key = None if self._key is None else (self._key, problem.digest)
        return other

    def prepared(self, prepare: Callable[..., Value], *arguments: Hashable) -> Value:
        """Return `prepare(self, *arguments)`, computed once for all runs that meet this state."""
        if self._key is not None:
            key = (self._key, prepare, arguments)
            return PREPARED.get(key, lambda: prepare(self, *arguments))
        if (prepare, arguments) not in self._own:
            self._own[prepare, arguments] = prepare(self, *arguments)
        return self._own[prepare, arguments]  # type: ignore[return-value]

    def unshared(self) -> "Landscape":
        """Return the same period, with nothing prepared by other runs or kept for them."""
        other = copy.copy(self)
        other._key, other._own = None, {}
        return other

    def with_replaced(self, replaced: NDArray[np.int64]) -> "Landscape":
        other = copy.copy(self)
        other.replaced = frozen(replaced)
        return other

    def _tabulate(self) -> NDArray[np.float64]:
        matrix = np.empty((self.size, self.size))
        fill_costs(self.costs, matrix)
        return frozen(matrix)


def _neighbours(landscape: Landscape, count: int) -> Neighbours:
    return cheapest_neighbours(landscape.costs, _COUNT.check("the number of neighbours", count))
