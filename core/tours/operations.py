"""Small operations on tours."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, kernel
from antjam.core.compiling.records import Record
from antjam.core.compiling.simd import bits, item, load16, lowest_bit, store
from antjam.core.draws import below, scrambled, uniform

Tour = NDArray[np.uint32]

# One tour, summed from two starting cities, can differ by rounding. That is no improvement.
ROUNDING = 1e-12
GONE = -1  # the number of a city that has left


@inlined
def copy_tour(source: Tour, target: Tour) -> None:
    if len(source) != len(target):
        raise ValueError("a tour does not fit its place; make rows as long as colony.best")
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
    """With this chance, swap the city at each position with that at a uniform one of its route."""
    has_routes, last = tour[0] == tour[-1], 0
    while last < len(tour):
        first = last = last + has_routes
        while last < len(tour) and (tour[last] or not has_routes):
            last += 1
        for position in range(first, last):
            if uniform(random) < chance:
                other = first + below(random, last - first)
                tour[position], tour[other] = tour[other], tour[position]


@inlined
def edge_hash(tour: Tour, symmetric: bool) -> np.uint64:
    """Return 64 bits that depend on a walk's edges alone, and not on their order."""
    total, i = np.uint64(0), np.uint64(tour[-1])
    for city in tour:
        j = np.uint64(city)
        first, second = (min(i, j), max(i, j)) if symmetric else (i, j)
        total, i = total + scrambled(first << np.uint64(32) | second), j
    return total


@kernel
def common_edges(tours: NDArray[np.uint32], other: Tour, symmetric: bool) -> NDArray[np.int64]:
    """Count each tour's edges that `other` has too; in the same direction, unless symmetric.

    Each is counted at both ends. City 0 may be a depot, so its edges count twice at the other.
    """
    beside, size = np.empty((len(other), 2), np.uint32), len(other)
    for step in range(size):
        beside[other[step], 0], beside[other[step], 1] = other[step - 1], other[after(step, size)]
    counts = np.zeros(len(tours), np.int64)
    for index, tour in enumerate(tours):
        ends = 0
        for step in range(size):
            i, j, k = tour[step - 2], tour[step - 1], tour[step]
            p, q, at_i, at_k = beside[j, 0], beside[j, 1], 1 + (i == 0), 1 + (k == 0)
            forward, backward = at_i * (i == p) + at_k * (k == q), at_i * (i == q) + at_k * (k == p)
            ends += (j != 0) * max(forward, symmetric * backward)
        counts[index] = ends // 2
    return counts
