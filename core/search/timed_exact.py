"""The best timed tour of a few cities, by the dynamic program of Held and Karp (1962).

Leaving later never arrives earlier, so of all ways through a set of cities to one of them, only
the earliest counts. Bit i - 1 of a set stands for city i.
"""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import int64, part
from antjam.core.costs.clock import Clock, drive, stay
from antjam.core.tours.operations import Tour

_MOST_CITIES = 14

_WAY = np.dtype([("elapsed", "f8"), ("slot", "i8"), ("left", "f8"), ("before", "i8")])


def new_ways(size: int) -> NDArray[np.void]:
    """Return a row for each set, and none if the cities are too many."""
    return np.empty((2 ** (size - 1) if size <= _MOST_CITIES else 0, size), _WAY)


@part
def reach(clock: Clock, ways: NDArray[np.void], cities: int) -> int:
    """Fill the row of a set from those before it, and return the trips that were driven.

    Column 0 is for the way through all of them and home.
    """
    size, trips = ways.shape[1], 0
    for j in range(size - 1, -1, -1):
        rest, way = cities ^ (1 << j >> 1), ways[cities, j]
        way.elapsed = np.inf
        if rest > cities or (j == 0 and cities < len(ways) - 1):
            continue
        for i in range(size):
            if rest & (1 << i >> 1) or i == rest == 0:
                last = ways[rest, i]
                now = (last.elapsed, last.slot, last.left) if i else clock.departure
                now, trips = stay(clock, j, drive(clock, int64(i), j, now)), trips + 1
                if now[0] < way.elapsed:
                    way.elapsed, way.slot, way.left = now
                    way.before = i
    return trips


@part
def best_way(ways: NDArray[np.void], tour: Tour) -> float:
    """Write the best tour, once all rows are filled, and return its cost."""
    cities, j = len(ways) - 1, int64(0)
    for at in range(len(tour) - 1, -1, -1):
        cities, j = cities ^ (1 << j >> 1), ways[cities, j].before
        tour[at] = j
    return ways[len(ways) - 1, 0].elapsed
