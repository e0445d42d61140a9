"""A child process for replicates that may hang or crash, so that the blame is certain.

Ray cannot tell a replicate that kills its worker from a worker that was killed, and nothing
inside a process can stop a jitted loop.
"""

import os
import pickle
import signal
import subprocess
import threading
from multiprocessing.connection import Connection
from typing import Any

from antjam.orchestration.execution import child
from antjam.orchestration.execution.alarm import Alarm
from antjam.orchestration.execution.outcome import Outcome, attempt
from antjam.orchestration.grid import Setup

# The longest alarm that every platform accepts: three years.
_LONGEST_ALARM = 1e8


class Sandbox:
    """Keeps one child for as long as it lives, and with it the loaded kernels."""

    def __init__(self) -> None:
        self._child: tuple[subprocess.Popen[bytes], Connection] | None = None
        self._loaded: tuple[dict[str, Any], bool] | None = None

    def attempt(self, setup: Setup, seed: int, time_limit: float | None) -> Outcome:
        """Run one replicate in the child."""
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

    def _ask(self, setup: Setup, seed: int, time_limit: float | None) -> Outcome | int:
        """Return the child's answer, or its exit status."""
        self._child = process, channel = self._child or child.spawn(__name__, env=os.environ)
        try:
            is_loaded = (setup.columns, setup.tours) == self._loaded
            channel.send((b"" if is_loaded else pickle.dumps(setup, protocol=5), seed, time_limit))
            self._loaded = setup.columns, setup.tours
            return channel.recv()
        except (EOFError, OSError):
            status = process.wait()
            self.close()
            return status
        except BaseException:
            self.close()  # or its late answer would pass for the next replicate's
            raise


def _serve() -> None:
    channel = child.channel_to_parent()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_follow_parent, daemon=True).start()
    while True:
        try:
            pickled, seed, time_limit = channel.recv()
        except EOFError:
            return
        if pickled:
            setup = pickle.loads(pickled)
        with Alarm(min(time_limit or 0, _LONGEST_ALARM)):
            outcome = attempt(setup, seed)
        channel.send(outcome)


def _follow_parent() -> None:
    child.wait_for_dismissal()
    os._exit(0)


if __name__ == "__main__":
    _serve()
