"""Streams rows into a store from background threads, so that a slow disk never holds up a run."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Self

from antjam.orchestration.store.parts import PART_BYTES
from antjam.orchestration.store.store import Row, Store

FLUSH_SECONDS = 0.75
_TIDY_AFTER_PARTS = 64
_ROW_BYTES = 1000  # all but the lists


class Writer:
    """A context that stores what it is given within `FLUSH_SECONDS`, and the rest on leaving.

    Rows go to `add`, a method of the store; by default they are runs.
    If the store fails for good, the next call, or leaving the context, raises its error.
    """

    def __init__(self, store: Store, add: Callable[[list[Row]], None] | None = None) -> None:
        self.saved = 0
        self._store, self._add = store, add or store.add_runs
        self._rows: list[Row] = []
        self._failures: list[Row] = []
        self._bytes = 0
        self._closing = False
        self._changed = threading.Condition()
        self._threads = ThreadPoolExecutor(2, thread_name_prefix="antjam-store")
        self._tidying: Future[None] | None = None

    def __enter__(self) -> Self:
        self._flushing = self._threads.submit(self._flush_until_closed)
        return self

    def __exit__(self, kind: type[BaseException] | None, *_: object) -> None:
        if kind is not None:
            self._store.hurry()
        with self._changed:
            self._closing = True
            self._changed.notify_all()
        try:
            self._flushing.result()
        except BaseException:
            self._store.hurry()
            raise
        finally:
            self._threads.shutdown()

    def add_row(self, row: Row) -> None:
        with self._changed:
            self._rows.append(row)
            self._bytes += _ROW_BYTES + sum(
                map(_array_bytes, [row, row.get("tours", {}), *row.get("series", ())])
            )
            # While the store is slow or away, hold the run back rather than fill the memory.
            while self._bytes >= PART_BYTES and not self._flushing.done():
                self._changed.notify_all()
                self._changed.wait(FLUSH_SECONDS)
        self._raise_if_stopped()

    def add_failure(self, record: Row) -> None:
        with self._changed:
            self._failures.append(record)
        self._raise_if_stopped()

    def _raise_if_stopped(self) -> None:
        if self._flushing.done():
            self._flushing.result()

    def _flush_until_closed(self) -> None:
        parts, closing = 0, False
        while not closing:
            with self._changed:
                self._changed.wait_for(
                    lambda: self._closing or self._bytes >= PART_BYTES, FLUSH_SECONDS
                )
                rows, failures, closing = self._rows, self._failures, self._closing
                self._rows, self._failures, self._bytes = [], [], 0
                self._changed.notify_all()
            if rows:
                self._add(rows)
                self.saved += len(rows)
            if failures:
                self._store.add_failures(failures)
            parts += bool(rows) + bool(failures)
            idle = self._tidying is None or self._tidying.done()
            if parts >= _TIDY_AFTER_PARTS and idle and not closing:
                # A merge that fails loses nothing, and the one after the run reports the fault.
                parts, self._tidying = 0, self._threads.submit(self._store.tidy)


def _array_bytes(row: Row) -> int:
    return sum(getattr(value, "nbytes", 0) for value in row.values())
