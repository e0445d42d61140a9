"""A tour that knows each city's position, and can take back its last reversals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.parts.tours import after, before
from antjam.core.colony.records import Record, record
from antjam.core.jit import inlined, int64, part
from antjam.core.simd import item, store


class Ring(NamedTuple):
    city: NDArray[np.uint32]
    position: NDArray[np.uint32]
    journal: NDArray[np.int64]  # the first position and the length of `state.logged` reversals
    state: Record


def new_ring(size: int, reversals: int) -> Ring:
    city, position = np.zeros((2, size), np.uint32)
    return Ring(city, position, np.zeros(2 * reversals, np.int64), record(logged=0, looked_up=0))


@inlined
def beside(ring: Ring, city: int, way: int) -> int:
    """Return the city after this one if `way` is 1, or the one before if it is -1."""
    return int64(item(ring.city, wrapped(item(ring.position, city) + way, len(ring.city))))


@inlined
def steps(ring: Ring, start: int, end: int, way: int) -> int:
    """Count the steps from one city to another, going one way."""
    gap = int64(item(ring.position, end)) - int64(item(ring.position, start))
    return wrapped(gap * way, len(ring.city))


@inlined
def wrapped(position: int, size: int) -> int:
    """Bring a position that is less than a lap off back into the ring."""
    return position + size * ((position < 0) - (position >= size))


@part
def flip(ring: Ring, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges a-b and c-d, which point the same way, by a-c and b-d."""
    if beside(ring, a, 1) != b:
        a, b, c, d = b, a, d, c
    inside = steps(ring, b, d, 1)
    if 2 * inside <= len(ring.city):
        _log_and_reverse(ring, item(ring.position, b), inside)
    else:
        _log_and_reverse(ring, item(ring.position, d), len(ring.city) - inside)


@part
def reorder(ring: Ring, first: int, a: int, b: int, c: int) -> None:
    """Turn the stretches A B C of these lengths into C B A. Each keeps its direction."""
    start = first
    for length in (a, b, c):
        _log_and_reverse(ring, start, length)
        start = wrapped(start + length, len(ring.city))
    _log_and_reverse(ring, first, a + b + c)


@inlined
def swap_stretches(ring: Ring, a: int, b: int, c: int) -> None:
    """Cut before three cities that come in this order, and swap two of the three stretches.

    Any two give the same tour, so the longest stays.
    """
    ab, bc, ca = steps(ring, a, b, 1), steps(ring, b, c, 1), steps(ring, c, a, 1)
    first, one, other = (
        (a, ab, bc) if ca >= max(ab, bc) else (b, bc, ca) if ab >= bc else (c, ca, ab)
    )
    reorder(ring, int64(item(ring.position, first)), one, other, int64(0))


@inlined
def take_back(ring: Ring) -> None:
    """Undo the reversals since `state.logged` was last set to 0."""
    for entry in range(ring.state.logged - 1, -1, -1):
        reverse_stretch(ring, item(ring.journal, 2 * entry), item(ring.journal, 2 * entry + 1))


@inlined
def _log_and_reverse(ring: Ring, first: int, length: int) -> None:
    store(ring.journal, 2 * ring.state.logged, first)
    store(ring.journal, 2 * ring.state.logged + 1, length)
    ring.state.logged += 1
    reverse_stretch(ring, int64(first), length)


@inlined
def reverse_stretch(ring: Ring, first: int, length: int) -> None:
    size = len(ring.city)
    last = wrapped(first + length - 1, size)
    for _ in range(length // 2):
        left, right = item(ring.city, first), item(ring.city, last)
        store(ring.city, first, right)
        store(ring.city, last, left)
        store(ring.position, right, first)
        store(ring.position, left, last)
        first, last = after(first, size), before(last, size)
