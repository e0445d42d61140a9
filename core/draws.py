"""Random numbers (SplitMix64): as pure functions of a key and a counter, and as a run's stream."""

import functools
import hashlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.compiling.jit import inlined, int64, kernel
from antjam.core.compiling.records import Record, record
from antjam.core.compiling.simd import fractions, load8

STRIDE = np.uint64(0x9E3779B97F4A7C15)
_EIGHT_STRIDES = np.arange(8, dtype=np.uint64) * STRIDE

# Keeps a rounded draw below the total that it is a share of.
ALMOST_ONE = 1 - 2.0**-22


@functools.lru_cache(maxsize=256, typed=True)  # a recurring state asks at each change
def key_of(*parts: object) -> int:
    """Turn a purpose and some whole numbers, such as a seed and a state, into a key."""
    digest = hashlib.blake2b(" ".join(map(str, parts)).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


@inlined
def bits_at(key: Any, counter: Any) -> np.uint64:
    """Return the 64 random bits that `key` has at position `counter`."""
    return scrambled(np.uint64(key) + np.uint64(counter) * STRIDE)


@inlined
def scrambled(z: Any) -> Any:
    """Mix the bits of one unsigned number, or of each lane of a vector."""
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@inlined
def two_uniforms(bits: np.uint64) -> tuple[float, float]:
    """Split 64 bits into two independent numbers in [0, 1)."""
    return np.uint32(bits >> np.uint64(32)) * 2.0**-32, np.uint32(bits) * 2.0**-32


@kernel
def uniforms(key: int, count: int) -> NDArray[np.float64]:
    values = np.empty(count)
    for counter in range(count):
        values[counter] = two_uniforms(bits_at(key, counter))[0]
    return values


def some_of(size: int, share: float, key: int) -> NDArray[np.int64]:
    """Return the first floor(share * size) numbers of a random permutation."""
    count = math.floor(share * size + 1e-9)  # 0.29 * 100 is just below 29
    return uniforms(key, size).argsort(kind="stable")[:count]


def new_random(seed: int) -> Record:
    """Begin a stream: a record whose `position` counts the draws."""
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
