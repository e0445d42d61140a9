"""The weights of Eq. 1, computed once an iteration, with each row's heaviest in its head."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.ants import Scratch
from antjam.core.colony.candidates import CHUNK, HEAD, power
from antjam.core.colony.trails import Trails
from antjam.core.jit import inlined, part
from antjam.core.simd import bits, item, largest, load4, load16, lowest_bit, running_sum, store

# Lighter weights become 0, as subnormal numbers are slow. They lie 60 decades below a row's scale.
LIGHTEST = np.float32(2.0**-100)


@part
def weigh(trails: Trails, scratch: Scratch, alpha: float) -> None:
    """Fill `scratch.weight` and `scratch.rest`. A head holds its row's heaviest, in order."""
    weight, width = scratch.weight, trails.city.shape[1]
    scale = _inverse_of_largest(trails)
    if alpha == 1:
        for slot in range(weight.size):
            product = item(trails.trail, slot) * scale * item(trails.heuristic, slot)
            store(weight, slot, product if product > LIGHTEST else np.float32(0))
    else:
        for slot in range(weight.size):
            exact = power(item(trails.trail, slot) * float(scale), alpha)
            exact *= item(trails.heuristic, slot)
            store(weight, slot, exact if exact > LIGHTEST else 0.0)

    for city in range(len(weight)):
        row = city * width
        if bits(load4(weight, row + 1) > load4(weight, row)):
            for slot in range(row + 1, row + HEAD):
                _raise(trails, weight, row, slot)
        rest = np.float32(0)
        for start in range(row + HEAD, row + width, CHUNK):
            while True:
                heavier = bits(load16(weight, start) > item(weight, row + HEAD - 1))
                if not heavier:
                    break
                _swap(trails, weight, row + HEAD - 1, start + lowest_bit(heavier))
                _raise(trails, weight, row, row + HEAD - 1)
            rest += running_sum(load16(weight, start))[CHUNK - 1]
        scratch.rest[city] = rest


@inlined
def _inverse_of_largest(trails: Trails) -> np.float32:
    """Return the factor that brings all trails into [0, 1], so that no weight overflows."""
    top = largest(load16(trails.trail, trails.trail.size - CHUNK))
    for start in range(0, trails.trail.size - CHUNK, CHUNK):
        if bits(load16(trails.trail, start) > top):
            top = largest(load16(trails.trail, start))
    return np.float32(1) / max(top, LIGHTEST)


@inlined
def _raise(trails: Trails, weight: NDArray[np.float32], row: int, slot: int) -> None:
    """Move a slot toward the front of its row, past all lighter ones."""
    while slot > row and item(weight, slot) > item(weight, slot - 1):
        _swap(trails, weight, slot - 1, slot)
        slot -= 1


@inlined
def _swap(trails: Trails, weight: NDArray[np.float32], a: int, b: int) -> None:
    _exchange(weight, a, b)
    _exchange(trails.city, a, b)
    _exchange(trails.cost, a, b)
    _exchange(trails.heuristic, a, b)
    _exchange(trails.trail, a, b)


@inlined
def _exchange(array: NDArray[np.generic], a: int, b: int) -> None:
    first, second = item(array, a), item(array, b)
    store(array, a, second)
    store(array, b, first)
