"""Ctrl-C and SIGTERM, held back while a result is being handed over."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Interruption:
    """Notes a signal, and raises KeyboardInterrupt when the block ends or at a second one.

    Only the main thread gets signals; in another, this does nothing.
    """

    def __init__(self) -> None:
        self.requested = False
        self._at_once = False
        self._previous: dict[int, Any] = {}

    def __enter__(self) -> "Interruption":
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                # None is a handler set outside Python, which could not be put back.
                if signal.getsignal(number) not in (signal.SIG_IGN, None):
                    self._previous[number] = signal.signal(number, self._note)
        return self

    def __exit__(self, *_: object) -> None:
        for number, handler in self._previous.items():
            signal.signal(number, handler)
        # This outranks any error: a signal to all our processes also makes Ray fail.
        if self.requested:
            raise KeyboardInterrupt from None

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """Let a signal break off the block, which must leave nothing half done."""
        self._at_once = True
        try:
            if self.requested:
                raise KeyboardInterrupt
            yield
        finally:
            self._at_once = False
        # numba and users' code can swallow the exception, or turn it into a failure.
        if self.requested:
            raise KeyboardInterrupt

    def _note(self, *_: object) -> None:
        again, self.requested = self.requested, True
        if again or self._at_once:
            raise KeyboardInterrupt
