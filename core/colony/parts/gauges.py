"""What can be read off the pheromone. Nothing here changes it."""

import math

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.step.candidates import CHUNK, HEAD
from antjam.core.colony.step.trail_rows import Trails
from antjam.core.compiling.jit import float32, part
from antjam.core.compiling.simd import bit_count, bits, largest, load4, load16, smallest, where

_LAMBDA = 0.05


@part
def branching(trails: Trails) -> float:
    """Return the lambda-branching factor, which is 1 once the trails show a single tour.

    Each city counts its candidates whose trail is at least low + 0.05 (high - low), with low and
    high its least and greatest. The sum is divided by 2 n.
    """
    (size, width), count = trails.city.shape, 0
    for i in range(size):
        row, end = i * width, (i + 1) * width
        # A row's spare slots name its own city.
        head, in_head = load4(trails.trail, row), load4(trails.city, row) != i
        low, high = smallest(where(in_head, head, np.inf)), largest(where(in_head, head, 0))
        for start in range(row + HEAD, end, CHUNK):
            chunk, is_edge = load16(trails.trail, start), load16(trails.city, start) != i
            low = min(low, smallest(where(is_edge, chunk, np.inf)))
            high = max(high, largest(where(is_edge, chunk, 0)))
        level = low + float32(_LAMBDA) * (high - low)
        count += bit_count(bits(head >= level) & bits(in_head))
        for start in range(row + HEAD, end, CHUNK):
            is_high = bits(load16(trails.trail, start) >= level)
            count += bit_count(is_high & bits(load16(trails.city, start) != i))
    return count / (2 * size)


@part
def entropy(trails: Trails) -> float:
    """Return the mean over cities of Shannon's entropy of the candidates' trails, from 0 to 1."""
    total = 0.0
    for i in range(len(trails.city)):
        edges, mass, weighted = 0, 0.0, 0.0
        for slot, trail in enumerate(trails.trail[i]):
            if trails.city[i, slot] != i:
                edges, mass = edges + 1, mass + trail
                weighted += trail * math.log(max(np.float64(trail), 1e-300))
        if edges > 1:
            nats = math.log(mass) - weighted / mass if mass else math.log(edges)
            total += min(max(nats / math.log(edges), 0.0), 1.0)
    return total / len(trails.city)


def trail_matrix(trails: Trails) -> NDArray[np.float64]:
    """Return a copy of all n x n trails, from row to column, with 0 on the diagonal."""
    size, listed = len(trails.city), trails.off_list[: trails.state.used]
    matrix = np.full((size, size), float(trails.state["base"]))
    matrix[listed["source"], listed["target"]] = listed["trail"]
    np.put_along_axis(matrix, trails.city.astype(np.intp), trails.trail, axis=1)
    np.fill_diagonal(matrix, 0)
    return matrix
