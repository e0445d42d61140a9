"""What a process has prepared for recurring states, up to a fixed number of bytes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np

Value = TypeVar("Value")

BUDGET_BYTES = 64 * 2**20


class Cache:
    """Keeps the most recently used values whose arrays fit in `budget` bytes."""

    def __init__(self, budget: int) -> None:
        self.budget, self.used = budget, 0
        self._entries: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()
        self._lock = threading.RLock()

    def get(self, key: Hashable, prepare: Callable[[], Value]) -> Value:
        """Return the value under `key`, and prepare it first if it is not kept."""
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key][0]
        value = prepare()
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, _bytes(value)
                self.used += _bytes(value)
            while self.used > self.budget and len(self._entries) > 1:
                self.used -= self._entries.popitem(last=False)[1][1]
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used = 0


def _bytes(value: object) -> int:
    overhead = 256
    if isinstance(value, tuple):
        return overhead + sum(map(_bytes, value))
    return overhead + value.nbytes if isinstance(value, np.ndarray) else 0


PREPARED = Cache(BUDGET_BYTES)
