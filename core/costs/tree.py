"""A k-d tree of the cities, for searches that may skip whatever is too far away.

Only every fourth level is kept, so node k has the children 16 k to 16 k + 15, which are tried in
one vector. The top ones are in the group from 0. A search needs no more stack than one number:

    group = tried = 0
    while group >= 0:
        gaps = box_gaps(tree, i, group)
        group, tried, leaf = advance(tree, group, tried, gaps, bits(gaps <= reach(tree, bound)))
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import float32, inlined, int64, part
from antjam.core.compiling.simd import (
    aligned,
    bits,
    item,
    load16,
    lowest_bit,
    prefetch,
    smallest,
    where,
)
from antjam.core.instances.distances import Geometry, Rule, flattened, frozen

WIDTH = 16
FAR = 100.0  # the cities lie in the unit square, so no search reaches this


class Tree(NamedTuple):
    """A leaf's row in `cities` ends in n where it has room left. A distance of 1 is `unit` long.

    A group of `boxes` has its nodes' least and greatest x and y. `spots` has x and y of each leaf's
    cities, and `axes` of all by their numbers. `slots` has each city's flat place in `cities`.
    `filled` has a bit for each city of a leaf's node, and is 1 for the nodes above.
    """

    cities: NDArray[np.uint32]
    boxes: NDArray[np.float32]
    spots: NDArray[np.float32]
    axes: NDArray[np.float32]
    slots: NDArray[np.uint32]
    filled: NDArray[np.uint16]
    unit: float
    slack: float


_NONE = frozen(np.empty((0, 0), np.float32))
NO_TREE = Tree(
    frozen(np.empty((0, 0), np.uint32)),
    _NONE,
    _NONE,
    _NONE,
    frozen(np.empty(0, np.uint32)),
    frozen(np.empty(0, np.uint16)),
    1.0,
    0.0,
)


def leaves_for(size: int) -> int:
    return 1 << ((size - 1) // WIDTH).bit_length()


def tree_of(geometry: Geometry) -> Tree:
    """A matrix has all its cities in one spot, so there a search skips nothing."""
    given, slack = flattened(geometry)
    given -= given.min(axis=1, keepdims=True)
    size, leaves, unit = given.shape[1], leaves_for(given.shape[1]), float(given.max()) or 1.0
    axes, cities = (given / unit).astype(np.float32), aligned((leaves, WIDTH), "u4")
    boxes = aligned((max(1, 2 * leaves // WIDTH), 4 * WIDTH), "f4")
    spots = aligned((leaves, 2 * WIDTH), "f4")
    cities[:], boxes[:], spots[:] = size, FAR, FAR
    _grow(axes, np.arange(size), cities, boxes, spots)
    slots, filled = np.empty(size + 1, np.uint32), np.ones(len(boxes) * WIDTH, np.uint16)
    slots[cities.ravel()] = np.arange(cities.size)
    filled[leaves : 2 * leaves] = (1 << (cities < size).sum(axis=1)) - 1
    unit /= math.sqrt(2) if geometry.rule == Rule.MAX else 1
    arrays = cities, boxes, spots, axes.T.copy(), slots, filled
    return Tree._make([*map(frozen, arrays), unit, slack])


@inlined
def reach(tree: Tree, bound: float) -> float:
    """Return the greatest squared gap at which a city may be within a distance."""
    length = float32(min((bound + tree.slack) / tree.unit + 2e-6, 2.0))
    return length * length


@inlined
def box_gaps(tree: Tree, i: int, group: int) -> Any:
    """Return the squared gaps between city `i` and the boxes of a group of nodes."""
    dx = _gap(tree.boxes, 4 * group, item(tree.axes, 2 * i))
    dy = _gap(tree.boxes, 4 * group + 2 * WIDTH, item(tree.axes, 2 * i + 1))
    return dx * dx + dy * dy


@inlined
def city_gaps(tree: Tree, i: int, leaf: int) -> Any:
    dx = load16(tree.spots, 2 * WIDTH * leaf) - item(tree.axes, 2 * i)
    dy = load16(tree.spots, 2 * WIDTH * leaf + WIDTH) - item(tree.axes, 2 * i + 1)
    return dx * dx + dy * dy


@inlined
def advance(tree: Tree, group: int, tried: int, gaps: Any, wanted: int) -> tuple[int, int, int]:
    """Take a `wanted` node that is not yet `tried`, the nearest first, or else go back up.

    Return the new group, or -1 at the end; the new `tried`; and the leaf to look into, or -1.
    """
    left = wanted & ~tried & 0xFFFF
    if not left:
        return (group >> 4) & -WIDTH if group else -1, tried >> WIDTH, int64(-1)
    lane = nearest_of(gaps, left)
    node, tried = group + lane, tried | 1 << lane
    if node >= len(tree.cities):
        leaf = node - len(tree.cities)
        _fetch_leaves(tree, leaf)
        return group, tried, leaf
    return node * WIDTH, tried << WIDTH, int64(-1)


@inlined
def fetch_around(tree: Tree, i: int) -> None:
    """Ask for the memory that a search from city `i` will come to first."""
    leaf = int64(item(tree.slots, i)) // WIDTH
    for side in range(4):
        prefetch(tree.boxes, 4 * ((len(tree.cities) + leaf) & -WIDTH) + side * WIDTH)
    _fetch_leaves(tree, leaf)


@inlined
def _fetch_leaves(tree: Tree, leaf: int) -> None:
    for other in range(leaf & -4, (leaf & -4) + 4):  # its neighbours are likely to be next
        prefetch(tree.cities, other * WIDTH)
        prefetch(tree.spots, 2 * other * WIDTH)
        prefetch(tree.spots, (2 * other + 1) * WIDTH)


@inlined
def nearest_of(gaps: Any, lanes: int) -> int:
    """Return the nearest of all lanes if it is among these, or else the first of them."""
    return lowest_bit(bits(gaps == smallest(gaps)) & lanes or lanes)


@inlined
def _gap(boxes: NDArray[np.float32], start: int, value: float) -> Any:
    below, above = load16(boxes, start) - value, load16(boxes, start + WIDTH) - value
    return where(below > 0, below, where(above <= 0, above, 0))


@part
def _grow(
    axes: NDArray[np.float32],
    order: NDArray[np.int64],
    cities: NDArray[np.uint32],
    boxes: NDArray[np.float32],
    spots: NDArray[np.float32],
) -> None:
    """Halve each node of a binary tree across its longer side. A level starts at a power of 2."""
    size, level = len(order), 1
    for node in range(1, 2 * len(cities)):
        level <<= node == 2 * level
        low, high = (node - level) * size // level, (node - level + 1) * size // level
        longest, across = -1.0, 0
        for axis in range(2):
            least, most = float32(1), float32(0)
            for at in range(low, high):
                value = item(axes, axis * size + item(order, at))
                least, most = min(least, value), max(most, value)
                if level == len(cities):
                    cities[node - level, at - low] = item(order, at)
                    spots[node - level, axis * WIDTH + at - low] = value
            if lowest_bit(len(cities) // level) % 4 == 0:
                column = 2 * WIDTH * axis + node % WIDTH
                boxes[node // WIDTH, column], boxes[node // WIDTH, column + WIDTH] = least, most
            if most - least > longest:
                longest, across = most - least, axis
        if level < len(cities):
            middle = (2 * (node - level) + 1) * size // (2 * level)
            _select(axes[across], order, low, high - 1, middle)


@inlined
def _select(
    keys: NDArray[np.float32], order: NDArray[np.int64], low: int, high: int, k: int
) -> None:
    """Hoare's selection: put the k-th least key in its place, with no greater one before it."""
    while low < high:
        pivot, i, j = item(keys, item(order, k)), low, high
        while i <= j:
            while item(keys, item(order, i)) < pivot:
                i += 1
            while item(keys, item(order, j)) > pivot:
                j -= 1
            if i <= j:
                order[i], order[j] = order[j], order[i]
                i, j = i + 1, j - 1
        low, high = i if j < k else low, j if k < i else high
