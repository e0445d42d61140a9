"""The working memory of the ants that walk at one time."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.candidates import HEAD
from antjam.core.compiling.jit import inlined
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import aligned, item, look_up4, look_up16, store
from antjam.core.costs.tree import leaves_for

BAND = 32
VISITED = 0xFF

# One ant's row of bytes, which are 0 for its unvisited cities.
Unvisited = NDArray[np.uint8]

# One record, so that the step needs one register to find it all.
_ANTS = np.dtype(
    [
        ("at", "u4", BAND),
        ("weights", "f4", BAND * HEAD),  # of the head where each is; 0 for a visited city
        ("was", "u4", BAND),  # before its pick
        ("draw", "f4", BAND),
        ("pick", "u4", BAND),  # a place in the heads
        ("price", "f8", BAND),  # of the last step
        ("total", "f8", BAND),  # of the steps before it
    ],
    align=True,
)


class Band(NamedTuple):
    """A row of `visited` has a byte for each city, VISITED ones, and notes on the tree.

    The notes are a cache line that counts the steps noted, and what those left of `Tree.filled`.
    """

    visited: NDArray[np.uint8]
    ants: Record


def new_band(size: int, ants: int) -> Band:
    # Ants that step in turn need a row each.
    return Band(new_visited(max(BAND, ants), size), aligned((1,), _ANTS)[0])


def new_visited(rows: int, size: int) -> NDArray[np.uint8]:
    # An odd number of cache lines to a row keeps the rows from evicting one another.
    visited = aligned((rows, (padded(size + 1) + 64 + padded(4 * leaves_for(size))) | 64), "u1")
    visited[:, size : padded(size + 1)] = VISITED
    return visited


@inlined
def forget_visits(visited: Unvisited, size: int) -> None:
    for city in range(size):
        store(visited, city, 0)
    for byte in range(8):
        store(visited, padded(size + 1) + byte, 0)


@inlined
def padded(size: int) -> int:
    """Round up to whole vectors of bytes."""
    return (size + 63) // 64 * 64


@inlined
def is_open(unvisited: Unvisited, city: int) -> bool:
    return item(unvisited, city) == 0


@inlined
def open4(unvisited: Unvisited, cities: NDArray[np.uint32], index: int, stride: int) -> Any:
    """Mark which of four cities, listed from `index` on, are unvisited."""
    return look_up4(unvisited, cities, index, stride) == 0


@inlined
def open16(unvisited: Unvisited, cities: NDArray[np.uint32], index: int) -> Any:
    return look_up16(unvisited, cities, index, 1) == 0
