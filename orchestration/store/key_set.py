"""Keys by the million: a sorted array of bytes, in a third of the memory of Python's strings."""

from collections.abc import Iterable, Iterator, Set
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

Packed = NDArray[np.bytes_]

_AT_A_TIME = 1 << 16


class KeySet(Set[str]):
    """It never changes. Ask for many keys at once with `holds`, as `in` is slow."""

    def __init__(self, keys: Iterable[str] | Packed = ()) -> None:
        if isinstance(keys, KeySet):
            self.sorted: Packed = keys.sorted
        else:
            every = np.sort(packed(keys), kind="stable")  # which is quick for sorted stretches
            is_new = every[1:] != every[:-1]
            self.sorted = every if is_new.all() else every[np.r_[True, is_new]]

    @classmethod
    def union(cls, sets: Iterable["KeySet"]) -> "KeySet":
        return cls(np.concatenate([packed(()), *(own.sorted for own in sets)]))

    def holds(self, keys: Iterable[str] | Packed) -> NDArray[np.bool_]:
        asked = packed(keys)
        if not len(self):
            return np.zeros(asked.shape, np.bool_)
        return self.sorted.take(self.sorted.searchsorted(asked), mode="clip") == asked

    def __and__(self, other: Iterable[Any]) -> "KeySet":
        return KeySet(self.sorted[KeySet(other).holds(self)])

    def __sub__(self, other: Iterable[Any]) -> "KeySet":
        return KeySet(self.sorted[~KeySet(other).holds(self)])

    def __contains__(self, key: object) -> bool:
        return isinstance(key, str) and bool(self.holds(np.array([key.encode()]))[0])

    def __iter__(self) -> Iterator[str]:
        return (key.decode() for key in self.sorted)

    def __len__(self) -> int:
        return len(self.sorted)

    def __repr__(self) -> str:
        return f"KeySet({list(islice(self, 3))} of {len(self)})"


def packed(keys: Any) -> Packed:
    """Return the keys of a column, or of any iterable, in their order."""
    if isinstance(keys, KeySet | np.ndarray):
        return keys.sorted if isinstance(keys, KeySet) else keys
    keys = pa.array(keys) if hasattr(keys, "iloc") and len(keys) else keys  # pandas keeps Arrow's
    if isinstance(keys, pa.Array | pa.ChunkedArray):
        pieces = (keys[at : at + _AT_A_TIME] for at in range(0, len(keys), _AT_A_TIME))
        arrays = [_of_arrow(piece) for piece in pieces]
    else:
        left = iter(keys)
        lists = iter(lambda: [key.encode() for key in islice(left, _AT_A_TIME)], [])
        arrays = [np.array(own) for own in lists]
    return np.concatenate([np.empty(0, "S1"), *arrays])


def _of_arrow(keys: pa.Array | pa.ChunkedArray) -> Packed:
    width = max(pc.max(pc.binary_length(keys)).as_py(), 1)
    even = pc.ascii_rpad(keys, width, "\0").cast(pa.binary(width))
    even = even.combine_chunks() if isinstance(even, pa.ChunkedArray) else even
    return np.frombuffer(even.buffers()[1], f"S{width}", len(even), even.offset * width)
