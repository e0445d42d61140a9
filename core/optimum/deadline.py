"""A limit on this thread's CPU time, less compilation."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Self

from antjam.core.compiling.numba_internals import around_compiling


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __enter__(self) -> Self:
        self._started = time.thread_time()
        self._listening = around_compiling(self._paused)
        self._listening.__enter__()
        return self

    def __exit__(self, *_: object) -> None:
        self._listening.__exit__(None, None, None)

    @property
    def left(self) -> float:
        return self._seconds - (time.thread_time() - self._started)

    def has_passed(self, share: float = 1.0) -> bool:
        return self.left <= (1 - share) * self._seconds

    @contextmanager
    def _paused(self) -> Iterator[None]:
        before = time.thread_time()
        yield
        self._started += time.thread_time() - before
