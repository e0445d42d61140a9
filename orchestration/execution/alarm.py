"""A time limit that the operating system enforces, whatever the process is doing."""

import signal

from numba.core import event

from antjam.core.stopwatch import COMPILING


class Alarm(event.Listener):
    """Kills this process with SIGALRM after some seconds, compilation aside. 0 is no limit."""

    def __init__(self, seconds: float) -> None:
        self._left = seconds
        self._depth = 0

    def __enter__(self) -> None:
        signal.signal(signal.SIGALRM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
        event.register(COMPILING, self)
        signal.setitimer(signal.ITIMER_REAL, self._left)

    def __exit__(self, *_: object) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        event.unregister(COMPILING, self)

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._left, _ = signal.setitimer(signal.ITIMER_REAL, 0)

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            signal.setitimer(signal.ITIMER_REAL, self._left)
