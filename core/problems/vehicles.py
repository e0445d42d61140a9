"""The capacitated vehicle routing problem. The depot, city 0, begins each route: 0 4 2 0 1 3."""

from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from antjam.core.instances.fleet import Fleet
from antjam.core.problems.problem import Period, Problem, Walk
from antjam.core.tours.cutting import cut
from antjam.core.tours.operations import GONE
from antjam.core.tours.routes import NEIGHBOURS, insert_anew, new_routes


class Vehicles(Problem):
    name = noun = "vehicles"
    depots = 1
    fleet: Fleet

    def __init__(self, fleet: Fleet) -> None:
        self.fleet = fleet

    @property
    def digest(self) -> str:
        return self.fleet.digest

    def fault_of(self, walk: NDArray[Any], size: int) -> str | None:
        return self.fleet.fault_of(walk)

    def demands(self, walk: Walk) -> NDArray[np.float64]:
        return self.fleet.demands[walk]

    def reordered(self, cities: NDArray[np.int64]) -> Self:
        return type(self)(self.fleet.reordered(cities))

    def width(self, size: int) -> int:
        return 2 * size

    def row_of(self, cities: NDArray[np.integer]) -> Walk:
        row = np.zeros(self.width(len(self.fleet.demands)), np.uint32)
        row[: len(cities)] = cities
        cut(self.fleet, row)
        return row

    def walk_of(self, row: NDArray[np.integer]) -> Walk:
        is_kept = row != 0
        is_kept[:-1] |= is_kept[1:]
        return row[is_kept].astype(np.uint32)

    def renumbered(self, rows: NDArray[np.integer], now: NDArray[np.int64], size: int) -> Walk:
        new = np.setdiff1d(np.arange(1, size), now)
        result = np.zeros((len(rows), self.width(size)), np.uint32)
        for row, old in zip(result, now[rows], strict=True):
            walk = self.walk_of(np.r_[0, old[old != GONE], 0, new])
            row[: len(walk)] = walk
        return result

    def mend(self, rows: Walk, period: Period) -> int:
        """A route that has become too heavy is cut where the next customer no longer fits."""
        if not len(period.replaced):
            return sum(cut(self.fleet, row) for row in rows)
        routes, near = new_routes(self.fleet), period.neighbours(NEIGHBOURS)
        for row in rows:
            row[np.isin(row, period.replaced)] = len(row)  # no city, so `cut` drops it
            cut(self.fleet, row)
            insert_anew(routes, period.costs, near, row)
        return len(rows)

    @staticmethod
    def start_of(walk: NDArray[Any]) -> int:
        return 0

    @staticmethod
    def starts(stored: NDArray[Any], count: int) -> NDArray[np.int64]:
        return np.flatnonzero(stored).reshape(count, -1)[:, 0] - 1
