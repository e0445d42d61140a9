"""The weights of Eq. 1, computed once an iteration, with each row's heaviest in its head."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.candidates import CHUNK, HEAD, power
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import float32, inlined, part
from antjam.core.compiling.simd import (
    aligned,
    bits,
    item,
    largest,
    load4,
    load16,
    lowest_bit,
    one_lane,
    running_sum,
    smallest,
    store,
    where,
)

# Lighter weights become 0, as subnormal numbers are slow. They lie 60 decades below a row's scale.
LIGHTEST = float32(2.0**-100)
# Below this, a share of a weight can round up to all of it, and a draw would pass the row's end.
_LEAST_NORMAL = float32(2.0**-126)

# A head takes one cache line of 16 words: four edges, each a city and its cost, and then their
# weights in units of the row's `rest`.
LINE, EDGE_WORDS, WEIGHTS = 16, 3, 12


class Weights(NamedTuple):
    of_slot: NDArray[np.float32]  # tau^alpha * eta^beta, in the rows of the trails
    rest: NDArray[np.float32]  # at least the total weight of each row beyond its head
    heads: NDArray[np.uint32]  # a packed copy of the heads


def new_weights(rows: tuple[int, ...]) -> Weights:
    size = rows[0]
    return Weights(aligned(rows, "f4"), np.zeros(size, "f4"), aligned((size, LINE), "u4"))


@part
def weigh(trails: Trails, weights: Weights, alpha: float, in_order: bool) -> None:
    """Fill `weights`. With `in_order`, each head has its row's heaviest, and in order."""
    weight, width, heads = weights.of_slot, trails.city.shape[1], weights.heads
    scale = _inverse_of_largest(trails)
    if alpha == 1:
        for slot in range(weight.size):
            product = item(trails.trail, slot) * scale * item(trails.heuristic, slot)
            store(weight, slot, product if product > LIGHTEST else float32(0))
    else:
        for slot in range(weight.size):
            exact = power(item(trails.trail, slot) * float(scale), alpha)
            exact *= item(trails.heuristic, slot)
            store(weight, slot, exact if exact > LIGHTEST else 0.0)

    for city in range(len(weight)):
        row = city * width
        if in_order:
            _order_head(trails, weight, row)
        else:
            _refresh_head(trails, weight, row)

    for city in range(len(weight)):
        row = city * width
        head, others = load4(weight, row), load16(weight, row + HEAD)
        for start in range(row + HEAD + CHUNK, row + width, CHUNK):
            others = others + load16(weight, start)
        rest = max(running_sum(others)[CHUNK - 1], largest(head) * float32(2**-60), LIGHTEST)
        store(weights.rest, city, rest)
        store(heads, city * LINE + WEIGHTS, head * (float32(1) / rest))
        for slot in range(HEAD):
            edge = city * LINE + EDGE_WORDS * slot
            store(heads, edge, item(trails.city, row + slot))
            store(heads, edge + 1, one_lane(item(trails.cost, row + slot)))


@inlined
def weigh_row(trails: Trails, weights: Weights, city: int, alpha: float) -> None:
    """Fill one row of `weights.of_slot`, and leave its order as it is."""
    row, end = city * trails.city.shape[1], (city + 1) * trails.city.shape[1]
    top = max(largest(load4(trails.trail, row)), LIGHTEST)
    for start in range(row + HEAD, end, CHUNK):
        top = max(top, largest(load16(trails.trail, start)))
    scale, weight = float32(1) / top, weights.of_slot
    if alpha == 1:
        head = load4(trails.trail, row) * scale * load4(trails.heuristic, row)
        store(weight, row, where(head > _LEAST_NORMAL, head, 0))
        for start in range(row + HEAD, end, CHUNK):
            chunk = load16(trails.trail, start) * scale * load16(trails.heuristic, start)
            store(weight, start, where(chunk > _LEAST_NORMAL, chunk, 0))
    else:
        for slot in range(row, end):
            exact = power(item(trails.trail, slot) * float(scale), alpha)
            exact *= item(trails.heuristic, slot)
            store(weight, slot, exact if exact > LIGHTEST else 0.0)


@inlined
def _inverse_of_largest(trails: Trails) -> float:
    """Return the factor that brings all trails into [0, 1], so that no weight overflows."""
    tops = load16(trails.trail, trails.trail.size - CHUNK)
    for start in range(0, trails.trail.size - CHUNK, CHUNK):
        tops = where(tops > load16(trails.trail, start), tops, load16(trails.trail, start))
    return float32(1) / max(largest(tops), LIGHTEST)


@inlined
def _refresh_head(trails: Trails, weight: NDArray[np.float32], row: int) -> None:
    """Let a much heavier slot replace the head's lightest. Any head gives exact draws."""
    for start in range(row + HEAD, row + trails.city.shape[1], CHUNK):
        while True:
            lightest = smallest(load4(weight, row))
            heavier = bits(load16(weight, start) > lightest * float32(2))
            if not heavier:
                break
            leaving = row + lowest_bit(bits(load4(weight, row) == lightest))
            _swap(trails, weight, leaving, start + lowest_bit(heavier))


@inlined
def _order_head(trails: Trails, weight: NDArray[np.float32], row: int) -> None:
    if bits(load4(weight, row + 1) > load4(weight, row)):
        for slot in range(row + 1, row + HEAD):
            _raise(trails, weight, row, slot)
    for start in range(row + HEAD, row + trails.city.shape[1], CHUNK):
        while True:
            heavier = bits(load16(weight, start) > item(weight, row + HEAD - 1))
            if not heavier:
                break
            _swap(trails, weight, row + HEAD - 1, start + lowest_bit(heavier))
            _raise(trails, weight, row, row + HEAD - 1)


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
