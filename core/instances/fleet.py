"""Equal vehicles that serve their customers from one depot, city 0, and what they may drive."""

import hashlib
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import part
from antjam.core.errors import InputError
from antjam.core.instances.distances import frozen
from antjam.core.instances.limits import MAX_VALUE, Floats, quoted, warn
from antjam.core.parameters import Parameter, show

CAPACITY = Parameter(1.0, (float,), bounds={"above": 0, "at_most": MAX_VALUE})
_ROUNDING = 1e-10  # of a sum of demands that are not whole, as a share of the capacity


class Demands(NamedTuple):
    """As a file has them. For a city, `locate` says where its value stands, and how it reads."""

    values: Floats
    locate: Callable[[int], tuple[str, str]]
    marked: int | None = None  # the stop that a table calls its depot


class Fleet(NamedTuple):
    """A kernel fills a vehicle up to `limit`, so that 0.1 and 0.2 fit into 0.3."""

    demands: Floats
    capacity: float
    limit: float

    @classmethod
    def checked(cls, demands: Demands, capacity: float, order: NDArray[np.int64]) -> "Fleet":
        """Take the cities of a file in this order, of which the first is the depot."""
        values = demands.values[order] + 0.0
        place, text = demands.locate(order[0])
        if not any(map(str.isdigit, text)):  # a depot's is often left empty
            values[0] = 0
        elif values[0] > 0:
            note = f"is the depot, so its demand of {text} is not delivered"
            warn(place + " " + note, "if another stop is the depot, name it with vehicles.depot")
            values[0] = 0
        limit = capacity * (1 if np.array_equal(values, values.round()) else 1 + _ROUNDING)
        for city in np.flatnonzero(~((values >= 0) & (values <= limit)))[:1]:
            raise _unusable(*demands.locate(order[city]), values[city], capacity)
        return cls(frozen(values), capacity, limit)

    @property
    def digest(self) -> str:
        return hashlib.sha256(np.append(self.demands, self.capacity).tobytes()).hexdigest()[:32]

    def reordered(self, cities: NDArray[np.int64]) -> "Fleet":
        """Return the fleet for which city i is what `cities[i]` was."""
        return self._replace(demands=frozen(self.demands[cities]))

    def fault_of(self, walk: NDArray[Any]) -> str | None:
        """Say why an array is no solution, if it is none. A route may be empty."""
        size = len(self.demands)
        if walk.ndim != 1 or walk.dtype.kind not in "iu" or not len(walk):
            return f"it has {walk.dtype} in the shape {walk.shape}, not a list of whole numbers"
        if walk[0] != 0:
            return f"it starts at city {walk[0]}; each vehicle's route starts at the depot, city 0"
        visits = np.zeros(size, np.int64)
        route, load = _survey(self.demands, walk.astype(np.int64), visits)
        if not route:
            return f"it has cities outside 0 to {size - 1}"
        if np.count_nonzero(visits) < size or len(walk) - visits[0] != size - 1:
            city = np.flatnonzero(visits[1:] != 1)[0] + 1
            return f"it has {visits[city]} visits of customer {city}, who needs exactly one"
        if load > 2 * self.limit - self.capacity:  # a search may have summed it in another order
            capacity = show(self.capacity)
            return f"route {route} carries {show(load)}, more than the capacity of {capacity}"
        return None


def loads_of(walk: NDArray[Any], demands: Floats) -> Floats:
    """Sum up each route, given the demand at each step of a walk."""
    return np.add.reduceat(demands, np.flatnonzero(walk == 0))


@part
def _survey(
    demands: Floats, walk: NDArray[np.int64], visits: NDArray[np.int64]
) -> tuple[int, float]:
    """Count each city's visits. Return the fullest route and its load, or 0 if a city is none."""
    fullest, most, load = 1, 0.0, 0.0
    for city in walk:
        if not 0 <= city < len(demands):
            return 0, 0.0
        visits[city], load = visits[city] + 1, load + demands[city] if city else 0.0
        if load > most:
            fullest, most = visits[0], load
    return fullest, most


def _unusable(place: str, text: str, value: float, capacity: float) -> InputError:
    if capacity < value < np.inf:
        return InputError(
            f"{place} has the demand {text}, more than the capacity of {show(capacity)}; one "
            "vehicle must bring all of it, so raise vehicles.capacity, or give the stop two rows"
        )
    if value < 0:
        return InputError(f"{place} has the negative demand {quoted(text)}; it must be 0 or more")
    fault = f"has the demand {quoted(text)}" if text else "has its demand missing"
    return InputError(f"{place} {fault}; give each customer a plain number, or 0 for nothing")
