"""A run's stream of random numbers: a record whose field `position` counts through SplitMix64."""

from typing import Any

import numpy as np

from antjam.core.colony.records import Record, record
from antjam.core.draws import STRIDE, bits_at, key_of, scrambled, two_uniforms
from antjam.core.jit import inlined, int64
from antjam.core.simd import fractions, load8

# Keeps a rounded draw below the total that it is a share of.
ALMOST_ONE = 1 - 2.0**-22

_EIGHT_STRIDES = np.arange(8, dtype=np.uint64) * STRIDE


def new_random(seed: int) -> Record:
    return record(position=key_of("colony", seed))


@inlined
def uniform(random: Record) -> float:
    """Draw a number in [0, 1)."""
    return two_uniforms(bits_at(skip(random, 1), 0))[0]


@inlined
def below(random: Record, count: int) -> int:
    """Draw a whole number in [0, count)."""
    return int(uniform(random) * count)


@inlined
def uniform16(random: Record) -> Any:
    """Draw a vector of 16 numbers in [0, 1)."""
    return fractions(scrambled(load8(_EIGHT_STRIDES, 0) + skip(random, 8)))


@inlined
def skip(random: Record, count: int) -> np.uint64:
    """Move on by so many draws, and return the position before."""
    start = np.uint64(random.position)
    random.position = int64(start + np.uint64(count) * STRIDE)
    return start
