"""Every number is backed by a tour: the checks on what an algorithm reports."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from antjam.core.environments import Landscape
from antjam.core.environments.costs import tour_cost
from antjam.core.errors import ProtocolError
from antjam.core.jit import kernel

TOLERANCE = 1e-9


def require_falling(trace: NDArray[np.float64], place: str) -> None:
    if (at := _first_rise(trace)) >= 0:
        raise ProtocolError(
            f"{place}: trace[{at}] is {trace[at]}; search must write each iteration's best cost "
            "since the last change, which is finite and never rises"
        )


def verified(tour: ArrayLike, cost: float, landscape: Landscape, place: str) -> NDArray[np.uint32]:
    """Return the tour if it visits each city once and has the cost that was claimed."""
    cities = as_tour(tour, landscape.size, place)
    true_cost = tour_cost(landscape.costs, cities)
    if not math.isclose(cost, true_cost, rel_tol=TOLERANCE):
        raise ProtocolError(
            f"{place}: false cost: the trace ends at {cost}, but the tour that search "
            f"returned costs {true_cost}; cost tours in float64, and anew after a change"
        )
    return cities


def as_tour(tour: ArrayLike, size: int, place: str) -> NDArray[np.uint32]:
    """Return a copy of the tour for kernels, if it visits each city once."""
    given = np.asarray(tour)
    if given.shape != (size,) or given.dtype.kind not in "iu":
        what = "None" if tour is None else f"an array of {given.dtype} and shape {given.shape}"
        raise ProtocolError(f"{place}: invalid tour: it is {what}, not {size} whole numbers")
    if (missing := _first_missing(given.astype(np.int64))) >= 0:
        raise ProtocolError(
            f"{place}: invalid tour: it lacks city {missing}; "
            f"a tour visits each of the cities 0 to {size - 1} once"
        )
    return given.astype(np.uint32)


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


@kernel
def _first_rise(trace: NDArray[np.float64]) -> int:
    for at in range(len(trace)):
        if not np.isfinite(trace[at]) or (at > 0 and trace[at] > trace[at - 1]):
            return at
    return -1
