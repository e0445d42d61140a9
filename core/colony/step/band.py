"""The working memory of the ants that walk at one time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.candidates import HEAD
from antjam.core.environments.tree import leaves_for
from antjam.core.jit import inlined
from antjam.core.simd import aligned, item, look_up4, look_up16, store

BAND = 32
VISITED = 0xFF

# One ant's row of bytes, which are 0 for its unvisited cities.
Unvisited = NDArray[np.uint8]


class Band(NamedTuple):
    """A row or an item for each ant."""

    visited: NDArray[np.uint8]  # a byte for each city, VISITED ones, and one for each tree node
    at: NDArray[np.uint32]
    weights: NDArray[np.float32]  # of the head where it is; 0 for a visited city
    draw: NDArray[np.float32]
    pick: NDArray[np.uint32]


def new_band(size: int, ants: int) -> Band:
    # Ants that step in turn need a row each.
    visited = new_visited(max(BAND, ants), size)
    at, pick = aligned((2, BAND), "u4")
    return Band(visited, at, aligned((BAND, HEAD), "f4"), aligned((BAND,), "f4"), pick)


def new_visited(rows: int, size: int) -> NDArray[np.uint8]:
    # An odd number of cache lines to a row keeps the rows from evicting one another.
    visited = aligned((rows, (padded(size + 1) + padded(2 * leaves_for(size))) | 64), "u1")
    visited[:, size : padded(size + 1)] = VISITED
    return visited


@inlined
def forget_visits(visited: Unvisited, size: int) -> None:
    for city in range(size):
        store(visited, city, 0)
    for node in range(padded(size + 1), len(visited)):
        store(visited, node, 0)


@inlined
def padded(size: int) -> int:
    """Round up to whole vectors of bytes."""
    return (size + 63) // 64 * 64


@inlined
def is_open(unvisited: Unvisited, city: int) -> bool:
    return item(unvisited, city) == 0


@inlined
def open4(unvisited: Unvisited, cities: NDArray[np.uint32], index: int) -> Any:
    """Mark which of four cities, listed from `index` on, are unvisited."""
    return look_up4(unvisited, cities, index) == 0


@inlined
def open16(unvisited: Unvisited, cities: NDArray[np.uint32], index: int) -> Any:
    return look_up16(unvisited, cities, index) == 0
