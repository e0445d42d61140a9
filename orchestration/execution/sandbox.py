"""A child process for replicates that may hang or crash, so that the blame is certain.

Ray cannot tell a replicate that kills its worker from a worker that was killed, and nothing
inside a process can stop a jitted loop.
"""

import os
import pickle
import signal
import subprocess
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing.connection import Connection
from typing import Any

from antjam.core.compiling.numba_internals import around_compiling
from antjam.orchestration.execution import processes
from antjam.orchestration.grid.task import Job

# The longest alarm that every platform accepts: three years.
_LONGEST_ALARM = 1e8


class Sandbox:
    """Calls `attempt` in one child for as long as that lives, and with it the loaded kernels."""

    def __init__(self, attempt: Callable[[Job, int], Any]) -> None:
        self._attempt = attempt
        self._child: tuple[subprocess.Popen[bytes], Connection] | None = None
        self._loaded: object = None

    def run(self, setup: Job, seed: int, time_limit: float | None) -> Any:
        """Return the replicate's outcome, or the text of how it ended the child."""
        result = self._ask(setup, seed, time_limit)
        if result in (-signal.SIGKILL, -signal.SIGTERM):
            result = self._ask(setup, seed, time_limit)  # that came from outside
        if not isinstance(result, int):
            return result
        if result == -signal.SIGALRM:
            return f"TimeoutError: passed executor.time_limit={time_limit:g} seconds"
        if result >= 0:
            return f"Crash: the replicate ended its process with exit status {result}"
        hint = "; did memory run out?" if result == -signal.SIGKILL else ""
        return f"Crash: signal {-result} ({signal.strsignal(-result)}) ended the replicate{hint}"

    def close(self) -> None:
        if self._child:
            process, channel = self._child
            self._child = self._loaded = None
            with process, channel:
                process.kill()

    def _ask(self, setup: Job, seed: int, time_limit: float | None) -> Any:
        """Return the child's answer, or its exit status."""
        self._child = process, channel = self._child or processes.spawn(__name__, env=os.environ)
        wanted = setup.stamp
        try:
            pickled = wanted != self._loaded and pickle.dumps((self._attempt, setup), protocol=5)
            channel.send((pickled, seed, time_limit))
            self._loaded = wanted
            return channel.recv()
        except (EOFError, OSError):
            status = process.wait()
            self.close()
            return status
        except BaseException:
            self.close()  # or its late answer would pass for the next replicate's
            raise


def _serve() -> None:
    channel = processes.channel_to_parent()
    processes.when_dismissed(lambda: os._exit(0))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # The operating system enforces the limit, whatever this process is doing.
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
    while True:
        try:
            pickled, seed, time_limit = channel.recv()
        except EOFError:
            return
        if pickled:
            attempt, setup = pickle.loads(pickled)
        with _alarm(min(time_limit or 0, _LONGEST_ALARM)), around_compiling(lambda: _alarm(0)):
            outcome = attempt(setup, seed)
        channel.send(outcome)


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Set the alarm for a block, where 0 is none, and then put back the time that it had left."""
    left, _ = signal.setitimer(signal.ITIMER_REAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, left)


if __name__ == "__main__":
    _serve()
