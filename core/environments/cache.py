"""What a process has prepared for recurring states, up to a fixed number of bytes."""

import gc
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from types import FunctionType, ModuleType
from typing import Any, TypeVar

import numpy as np
from numba.extending import is_jitted

Value = TypeVar("Value")

BUDGET_BYTES = 64 * 2**20
_PLAIN, _CODE = (tuple, str, bytes, int, float), (type, ModuleType)  # `is_jitted` is slow


class Cache:
    """Keeps the most recently used values that fit in `budget` bytes."""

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
        size = _bytes((key, value))
        with self._lock:
            if key not in self._entries:
                self._entries[key] = value, size
                self.used += size
            while self.used > self.budget and len(self._entries) > 1:
                self.used -= self._entries.popitem(last=False)[1][1]
        return value

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
            self.used = 0


def _bytes(root: object) -> int:
    """Add up all that an object keeps alive, but for code, which stays anyway."""
    total, seen, waiting = 0, set(), [root]
    while waiting:
        if id(thing := waiting.pop()) in seen:
            continue
        seen.add(id(thing))
        if isinstance(thing, np.ndarray):
            # A view keeps all of its base. Ours are read-only, and their base is kept elsewhere.
            if thing.flags.writeable and isinstance(thing.base, np.ndarray):
                waiting.append(thing.base)
            else:
                total += thing.nbytes
                waiting += thing.flat if thing.dtype.hasobject else ()
        elif isinstance(thing, FunctionType):
            waiting += thing.__closure__, thing.__defaults__
        elif isinstance(thing, _PLAIN) or not (isinstance(thing, _CODE) or is_jitted(thing)):
            total += sys.getsizeof(thing)
            waiting += gc.get_referents(thing)
    return total


PREPARED = Cache(BUDGET_BYTES)
