"""The travelling salesman's tour: it visits each city once, and costs the sum of its legs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import kernel
from antjam.core.costs.costs import leg_costs, tour_cost
from antjam.core.problems.problem import Problem
from antjam.core.tours.insertion import insert_anew


class PlainTour(Problem):
    name = "tour"

    legs = staticmethod(leg_costs)
    cost = staticmethod(tour_cost)
    mend = staticmethod(insert_anew)

    def fault_of(self, walk: NDArray[Any], size: int) -> str | None:
        if walk.shape != (size,) or walk.dtype.kind not in "iu":
            return f"it has {walk.dtype} in the shape {walk.shape}, not {size} whole numbers"
        if (missing := _first_missing(walk.astype(np.int64))) >= 0:
            return f"it lacks city {missing}; a tour visits each of the cities 0 to {size - 1} once"
        return None

    def start_of(self, walk: NDArray[Any]) -> int:
        return int(walk.argmin())  # the file's first city is mostly the depot

    def routes(self, walk: NDArray[Any]) -> list[NDArray[Any]]:
        return [np.append(walk, walk[0])]

    def starts(self, stored: NDArray[Any], count: int) -> NDArray[np.int64]:
        return np.arange(count) * (len(stored) // count)


@kernel
def _first_missing(tour: NDArray[np.int64]) -> int:
    seen = np.zeros(len(tour), np.bool_)
    for city in tour:
        if 0 <= city < len(tour):
            seen[city] = True
    for city in range(len(tour)):
        if not seen[city]:
            return city
    return -1
