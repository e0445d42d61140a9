"""A run's stream of random numbers: a record whose field `position` counts through SplitMix64."""

import numpy as np
from numpy.typing import NDArray

from antjam.core.colony.records import Record, record
from antjam.core.draws import STRIDE, bits_at, key_of, two_uniforms
from antjam.core.jit import inlined
from antjam.core.simd import store


def new_random(seed: int) -> Record:
    return record(position=key_of("colony", seed))


@inlined
def uniform(random: Record) -> float:
    """Draw a number in [0, 1)."""
    return two_uniforms(bits_at(_advance(random, 1), 0))[0]


@inlined
def below(random: Record, count: int) -> int:
    """Draw a whole number in [0, count)."""
    return int(uniform(random) * count)


@inlined
def draw_32(random: Record, out: NDArray[np.float32]) -> None:
    """Draw 32 numbers in [0, 1). No draw waits for another, so the loop runs in vector lanes."""
    start = _advance(random, 16)
    for pair in range(16):
        both = bits_at(start, pair)
        store(out, pair, np.float32(np.int32(both >> np.uint64(40))) * np.float32(2**-24))
        store(
            out, pair + 16, np.float32(np.int32(both & np.uint64(2**24 - 1))) * np.float32(2**-24)
        )


@inlined
def _advance(random: Record, count: int) -> np.uint64:
    start = np.uint64(random.position)
    random.position = np.int64(start + np.uint64(count) * STRIDE)
    return start
