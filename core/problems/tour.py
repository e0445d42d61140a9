"""The travelling salesman's tour: it visits each city once, and costs the sum of its legs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import kernel
from antjam.core.costs.tree import Tree, tree_of
from antjam.core.problems.problem import Period, Problem, Walk
from antjam.core.tours.insertion import insert_anew
from antjam.core.tours.operations import GONE


class PlainTour(Problem):
    name = "tour"
    noun = "plain tours"

    def fault_of(self, walk: NDArray[Any], size: int) -> str | None:
        if walk.shape != (size,) or walk.dtype.kind not in "iu":
            return f"it has {walk.dtype} in the shape {walk.shape}, not {size} whole numbers"
        if (missing := _first_missing(walk.astype(np.int64))) >= 0:
            return f"it lacks city {missing}; a tour visits each of the cities 0 to {size - 1} once"
        return None

    def width(self, size: int) -> int:
        return size

    def row_of(self, cities: NDArray[np.integer]) -> Walk:
        return cities.astype(np.uint32)

    def walk_of(self, row: NDArray[np.integer]) -> Walk:
        return row.astype(np.uint32)

    def renumbered(self, rows: NDArray[np.integer], now: NDArray[np.int64], size: int) -> Walk:
        new, kept = np.setdiff1d(np.arange(size), now), now[rows]
        result = np.empty((len(rows), size), np.uint32)
        result[:, : size - len(new)] = kept[kept != GONE].reshape(len(rows), size - len(new))
        result[:, size - len(new) :] = new
        return result

    def mend(self, rows: Walk, period: Period) -> int:
        if not len(period.replaced):
            return 0
        insert_anew(rows, period.replaced, period.costs, period.prepared(_tree))
        return len(rows)

    @staticmethod
    def start_of(walk: NDArray[Any]) -> int:
        return int(walk.argmin())  # the file's first city is mostly the depot

    @staticmethod
    def starts(stored: NDArray[Any], count: int) -> NDArray[np.int64]:
        return np.arange(count) * (len(stored) // count)


def _tree(period: Period) -> Tree:
    return tree_of(period.costs.geometry)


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
