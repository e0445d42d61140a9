"""Small operations on tours."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, kernel
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import bits, item, load16, lowest_bit, store
from antjam.core.draws import below, uniform

Tour = NDArray[np.uint32]

# One tour, summed from two starting cities, can differ by rounding. That is no improvement.
ROUNDING = 1e-12
GONE = -1  # the number of a city that has left


def renumbered(
    tours: NDArray[np.integer], now: NDArray[np.int64], size: int
) -> tuple[NDArray[np.uint32], NDArray[np.int64]]:
    """Give each row's cities the numbers `now`, and put the new ones last. Return these too."""
    new, rows = np.setdiff1d(np.arange(size), now), now[tours]
    result = np.empty((len(tours), size), np.uint32)
    result[:, : size - len(new)] = rows[rows != GONE].reshape(len(tours), size - len(new))
    result[:, size - len(new) :] = new
    return result, new


@inlined
def copy_tour(source: Tour, target: Tour) -> None:
    for step in range(len(source)):
        store(target, step, item(source, step))


@inlined
def position_of(tour: Tour, city: int) -> int:
    whole = len(tour) // 16 * 16
    for start in range(0, whole, 16):
        found = bits(load16(tour, start) == city)
        if found:
            return start + lowest_bit(found)
    for position in range(whole, len(tour)):
        if tour[position] == city:
            return position
    raise ValueError("a tour lacks a city")


@inlined
def after(position: int, size: int) -> int:
    """Return the next position, which after the last is the first."""
    return position + 1 if position + 1 < size else 0


@inlined
def before(position: int, size: int) -> int:
    return position - 1 if position else size - 1


@inlined
def reverse(tour: Tour, first: int, last: int) -> None:
    """Reverse the stretch from position `first` forward to position `last`, maybe wrapping."""
    size = len(tour)
    swaps = (last - first + (size if last < first else 0) + 1) // 2
    while swaps:
        run = min(swaps, size - first, last + 1)  # as far as neither end wraps
        for k in range(run):
            left, right = item(tour, first + k), item(tour, last - k)
            store(tour, first + k, right)
            store(tour, last - k, left)
        first, last = after(first + run - 1, size), before(last - run + 1, size)
        swaps -= run


@inlined
def shuffle(tour: Tour, random: Record) -> None:
    """Make `tour` a uniformly random one."""
    for city in range(len(tour)):
        place = below(random, city + 1)
        tour[city] = tour[place]
        tour[place] = city


@inlined
def swap_cities(tour: Tour, random: Record, chance: float) -> None:
    """With this chance, swap the city at each position with that at a uniform one."""
    for position in range(len(tour)):
        if uniform(random) < chance:
            other = below(random, len(tour))
            tour[position], tour[other] = tour[other], tour[position]


@inlined
def is_same_tour(first: Tour, second: Tour, symmetric: bool) -> bool:
    size = len(first)
    ahead = behind = position_of(second, first[0])
    forward, backward = True, symmetric
    for city in first:
        forward &= second[ahead] == city
        backward &= second[behind] == city
        ahead, behind = after(ahead, size), before(behind, size)
    return forward or backward


@kernel
def common_edges(tours: NDArray[np.uint32], other: Tour, symmetric: bool) -> NDArray[np.int64]:
    """Count each tour's edges that `other` has too; in the same direction, unless symmetric."""
    following = np.empty(len(other), np.uint32)
    for step in range(len(other)):
        following[other[step - 1]] = other[step]
    counts = np.zeros(len(tours), np.int64)
    for index, tour in enumerate(tours):
        i, count = tour[-1], 0
        for j in tour:
            count += (following[i] == j) | (symmetric & (following[j] == i))
            i = j
        counts[index] = count
    return counts
