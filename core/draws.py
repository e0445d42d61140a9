"""Random numbers as pure functions of a key and a counter (SplitMix64)."""

import functools
import hashlib
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from antjam.core.jit import inlined, kernel

STRIDE = np.uint64(0x9E3779B97F4A7C15)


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
